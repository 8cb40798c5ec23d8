//! `return` and `?` in a closure or an async block leave only that closure or block.

use crate::support::*;
use std::future::Future;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

fn finish<T>(future: impl Future<Output = T>) -> Poll<T> {
    pin!(future).poll(&mut Context::from_waker(Waker::noop()))
}

#[coro::coroutine(yield = Option<u32>)]
fn first_digits(words: &[&str]) -> Result<usize, ()> {
    let first_digit = |word: &str| {
        if word == "ten" {
            return Some(10);
        }
        word.chars().next()?.to_digit(10)
    };
    for word in words {
        yield_!(first_digit(word));
    }
    Ok(words.iter().copied().filter_map(first_digit).count())
}

#[coro::coroutine(yield = Poll<Option<i32>>)]
fn asynchronous(value: Option<i32>) -> &'static str {
    yield_!(finish(async move {
        if value? < 0 {
            return Some(0);
        }
        async { value }.await
    }));
    "end"
}

#[test]
fn works() {
    run(first_digits(&["7up", "", "ten"]));
    expect("Y(Some(7)) Y(None) Y(Some(10)) Done(Ok(2))");
    run(asynchronous(None));
    expect(r#"Y(Ready(None)) Done("end")"#);
    run(asynchronous(Some(-4)));
    expect(r#"Y(Ready(Some(0))) Done("end")"#);
}
