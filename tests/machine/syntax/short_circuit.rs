//! `&&` and `||` skip the yields on their right; `&` and `|` do not.

use crate::support::*;

#[coro::coroutine(yield = u8)]
fn lazy(#[resume] _: bool) -> bool {
    yield_!(1) && yield_!(2) || tick("or", true) && !yield_!(3)
}

#[coro::coroutine(yield = u8)]
fn eager(#[resume] _: bool) -> bool {
    yield_!(1) & yield_!(2) | yield_!(3)
}

#[coro::coroutine(yield = u8)]
fn as_statement(quiet: bool, #[resume] _: bool) {
    let _ = quiet || yield_!(1);
    log("end");
}

#[test]
fn works() {
    feed(&mut lazy(), [false, true, true]);
    expect("Y(1) Y(2) Done(true)");
    feed(&mut lazy(), [false, false, true]);
    expect("Y(1) or Y(3) Done(false)");
    feed(&mut lazy(), [false, true, false, false]);
    expect("Y(1) Y(2) or Y(3) Done(true)");
    feed(&mut eager(), [false, false, true, true]);
    expect("Y(1) Y(2) Y(3) Done(true)");
    feed(&mut as_statement(true), [false]);
    expect("end Done(())");
    feed(&mut as_statement(false), [false, false]);
    expect("Y(1) end Done(())");
}
