//! A yield passed to a user's macro runs as often as that macro says.

use crate::support::{expect, feed};

macro_rules! twice {
    ($e:expr) => {
        $e * 10 + $e
    };
}

#[coro::coroutine(yield = i32)]
fn asks(#[resume] _: i32) -> i32 {
    twice!(yield_!(0))
}

#[test]
fn works() {
    feed(&mut asks(), [0, 4, 2]);
    expect("Y(0) Y(0) Done(42)");
}
