//! A guard yields only when its pattern matches, and a refused guard falls through to later arms.

use crate::support::*;

#[coro::coroutine(yield = i32)]
fn choose(value: Option<i32>, #[resume] _: bool) -> i32 {
    match tick("scrutinee", value) {
        Some(0) if yield_!(0) => 100,
        Some(n) if yield_!(n + 1) => n * 2,
        None if yield_!(-1) => 300,
        Some(n) => n,
        None => 500,
    }
}

#[test]
fn works() {
    feed(&mut choose(Some(0)), [false, true]);
    expect("scrutinee Y(0) Done(100)");
    feed(&mut choose(Some(0)), [false, false, false]);
    expect("scrutinee Y(0) Y(1) Done(0)");
    feed(&mut choose(Some(5)), [false, true]);
    expect("scrutinee Y(6) Done(10)");
    feed(&mut choose(None), [false, false]);
    expect("scrutinee Y(-1) Done(500)");
}
