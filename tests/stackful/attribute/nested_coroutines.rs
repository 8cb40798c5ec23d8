//! A coroutine resumes others from its own stack; each yield goes to the nearest resumer only.

use crate::support::{Noisy, expect, feed, log, run};

#[coro::coroutine(yield = u32, stackful)]
fn count(name: &'static str, limit: u32) {
    let _guard = Noisy(name);
    (1..=limit).for_each(|n| yield_!(n));
}

#[coro::coroutine(yield = u32)]
fn tens() {
    for n in 1.. {
        yield_!(n * 10);
    }
}

#[coro::coroutine(yield = (u32, u32), stackful)]
fn zipped() {
    let _guard = Noisy("zipped");
    count("count", 2).zip(tens()).for_each(|pair| yield_!(pair));
}

#[coro::coroutine(yield = u32, stackful)]
fn sums() {
    for (a, b) in zipped() {
        yield_!(a + b);
    }
    log("end");
}

#[test]
fn nested_coroutines() {
    run(sums());
    expect("Y(11) Y(22) ~count ~zipped end Done(())");
    feed(&mut sums(), [()]);
    expect("Y(11) ~count ~zipped");
}
