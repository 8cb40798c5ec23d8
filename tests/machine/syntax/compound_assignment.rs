//! A compound assignment to a number reads its target after the right side has run.

use crate::support::*;

#[coro::coroutine(yield = i32)]
fn every_kind(#[resume] _: i32) -> i32 {
    let mut n = 10;
    n += yield_!(n);
    n -= yield_!(n);
    n *= yield_!(n);
    n %= yield_!(n);
    n <<= yield_!(n);
    n ^= yield_!(n);
    n
}

#[coro::coroutine(yield = i32)]
fn target_changed_by_the_right_side(#[resume] _: i32) -> i32 {
    let mut n = 1;
    n += {
        n *= 100;
        yield_!(n)
    };
    n
}

#[coro::coroutine(yield = i32)]
fn field_and_pointee(sum: &mut i32, #[resume] _: i32) {
    let mut pair = (1, 2);
    pair.1 += yield_!(pair.0);
    *sum += pair.1 * yield_!(pair.1);
    *sum += 1;
}

#[test]
fn works() {
    feed(&mut every_kind(), [0, 5, 3, 2, 7, 2, 5]);
    expect("Y(10) Y(15) Y(12) Y(24) Y(3) Y(12) Done(9)");
    feed(&mut target_changed_by_the_right_side(), [0, 5]);
    expect("Y(100) Done(105)");
    let mut sum = 100;
    feed(&mut field_and_pointee(&mut sum), [0, 4, 5]);
    expect("Y(1) Y(6) Done(())");
    assert_eq!(sum, 131);
}
