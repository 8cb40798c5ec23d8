//! Guards held across yields drop where their blocks end, the latest first.

use crate::support::*;

#[coro::coroutine(yield = i32)]
fn nested() {
    let _a = Noisy("a");
    {
        let _b = Noisy("b");
        let _c = Noisy("c");
        yield_!(1);
        log("inner");
    }
    yield_!(2);
    let _d = Noisy("d");
    {
        let _e = Noisy("e");
    }
    yield_!(3);
    log("end");
}

#[coro::coroutine(yield = i32)]
fn block_value() -> i32 {
    let kept = {
        let _scratch = Noisy("scratch");
        yield_!(1);
        tick("value", Noisy("kept"))
    };
    let _later = Noisy("later");
    yield_!(2);
    tick(kept.0, 7)
}

#[test]
fn works() {
    run(nested());
    expect("Y(1) inner ~c ~b Y(2) ~e Y(3) end ~d ~a Done(())");
    run(block_value());
    expect("Y(1) value ~scratch Y(2) kept ~later ~kept Done(7)");
}
