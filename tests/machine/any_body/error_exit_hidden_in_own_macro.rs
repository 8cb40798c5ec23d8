//! A `?` or a `return Err(..)` inside the user's own macro yields the error and ends, even if the body shows no other `?`.

use futures::{StreamExt, executor::block_on};
use std::num::ParseIntError;

macro_rules! number {
    ($word:expr) => {
        $word.parse::<u8>()?
    };
}

macro_rules! refuse {
    ($why:expr) => {
        return Err($why)
    };
}

#[coro::coroutine(yield = Result<u8, ParseIntError>)]
fn numbers(text: &str) {
    for word in text.split(' ') {
        let n = number!(word);
        yield_!(Ok(n));
    }
}

#[coro::coroutine(yield = Result<u8, ParseIntError>)]
async fn streamed_numbers(text: &str) {
    for word in text.split(' ') {
        let n = number!(word);
        yield_!(Ok(n));
    }
}

#[coro::coroutine(yield = Result<u8, &'static str>)]
fn small(values: Vec<u8>) {
    for value in values {
        if value > 9 {
            refuse!("too large");
        }
        yield_!(Ok(value));
    }
}

#[test]
fn works() {
    assert_eq!(
        numbers("4 ? 6").map(Result::ok).collect::<Vec<_>>(),
        [Some(4), None]
    );
    assert_eq!(
        block_on(
            streamed_numbers("4 ? 6")
                .map(Result::ok)
                .collect::<Vec<_>>()
        ),
        [Some(4), None]
    );
    assert_eq!(
        small(vec![2, 40, 3]).collect::<Vec<_>>(),
        [Ok(2), Err("too large")]
    );
}
