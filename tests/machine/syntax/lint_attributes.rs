//! An `allow` on a statement still covers it after the split, and clean code stays clean.

#![forbid(unsafe_code)]
#![deny(unused_qualifications, unused_lifetimes)]
use crate::support::*;

#[deprecated]
fn old() -> i32 {
    7
}

#[coro::coroutine(yield = i32)]
fn allowed(#[resume] _: i32) -> i32 {
    #[allow(unused_variables)]
    let ignored = yield_!(1);
    #[allow(non_snake_case)]
    let runningTotal = yield_!(2);
    #[allow(deprecated)]
    for _ in 0..2 {
        yield_!(old());
        log(old());
    }
    runningTotal
}

#[coro::coroutine(yield = i32)]
fn changed_in_one_stretch_only(mut n: i32) {
    yield_!(n);
    n += 1;
    yield_!(n);
    yield_!(0);
    yield_!(n);
}

#[test]
fn works() {
    feed(&mut allowed(), [0, 0, 5, 0, 0]);
    expect("Y(1) Y(2) Y(7) 7 Y(7) 7 Done(5)");
    assert_eq!(
        changed_in_one_stretch_only(1).collect::<Vec<_>>(),
        [1, 2, 0, 2]
    );
}
