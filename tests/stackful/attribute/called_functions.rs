//! Plain functions yield through `yielder!()` and receive the inputs; using it selects a stack by
//! itself.

use crate::support::{expect, feed, log};
use coro::Yielder;

fn ask(yielder: &Yielder<char, i32>, question: char) -> i32 {
    yielder.suspend(question)
}

fn area(yielder: &Yielder<char, i32>) -> i32 {
    ask(yielder, 'w') * ask(yielder, 'h')
}

#[coro::coroutine(yield = char)]
fn volume(#[resume] offset: i32) -> i32 {
    log("start");
    let base = area(yielder!());
    offset + base * yield_!('d')
}

#[coro::coroutine(yield = u8, stackful)]
fn plain() {
    yield_!(1);
    yield_!(2);
}

#[test]
fn called_functions() {
    let mut co = volume();
    expect("");
    feed(&mut co, [100, 2, 3, 4]);
    expect("start Y('w') Y('h') Y('d') Done(124)");

    let mut co = plain();
    assert_eq!(
        [co.next(), co.next(), co.next(), co.next()],
        [Some(1), Some(2), None, None]
    );
}
