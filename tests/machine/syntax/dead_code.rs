//! Yields that can never run, and bodies with no yield at all, still compile.

use crate::support::*;

#[coro::coroutine(yield = i32)]
#[allow(unreachable_code)]
fn after_return() -> i32 {
    yield_!(1);
    return 2;
    let late = String::from("late");
    yield_!(3);
    late.len() as i32
}

#[coro::coroutine(yield = i32)]
#[allow(unreachable_code)]
fn after_jumps() {
    for n in 0..2 {
        yield_!(n);
        continue;
        yield_!(-1);
    }
    loop {
        break;
        yield_!(-2);
    }
    if false {
        yield_!(-3);
    }
}

#[coro::coroutine(yield = i32)]
fn never_yields() -> i32 {
    tick("body", 5)
}

#[coro::coroutine]
fn empty() {}

#[test]
fn works() {
    run(after_return());
    expect("Y(1) Done(2)");
    run(after_jumps());
    expect("Y(0) Y(1) Done(())");
    let co = never_yields();
    log("called");
    run(co);
    expect("called body Done(5)");
    assert_eq!(empty().count(), 0);
}
