//! `if let` and `while let` may yield in the scrutinee and in the body, and bind only in the body.

use crate::support::*;

#[coro::coroutine(yield = i32)]
fn either(#[resume] _: Result<i32, i32>) -> i32 {
    let n = 50;
    if let Ok(n) = yield_!(1) {
        let _ = yield_!(n);
        n
    } else if let Err(code @ 1..) = yield_!(n) {
        code + n
    } else {
        n
    }
}

#[coro::coroutine(yield = i32)]
fn sum(#[resume] _: Option<i32>) -> i32 {
    let mut total = 0;
    while let Some(n) = yield_!(total) {
        total += n;
    }
    total
}

#[coro::coroutine(yield = u32)]
fn halves(start: u32) {
    let mut stack = vec![start];
    while let Some(n) = stack.pop() {
        yield_!(n);
        if n > 1 {
            stack.extend([n / 2, n - n / 2]);
        }
    }
}

#[test]
fn works() {
    feed(&mut either(), [Ok(0), Ok(7), Ok(0)]);
    expect("Y(1) Y(7) Done(7)");
    feed(&mut either(), [Ok(0), Err(7), Err(4)]);
    expect("Y(1) Y(50) Done(54)");
    feed(&mut either(), [Ok(0), Err(7), Err(0)]);
    expect("Y(1) Y(50) Done(50)");
    feed(&mut sum(), [None, Some(2), Some(5), None]);
    expect("Y(0) Y(2) Y(7) Done(7)");
    assert_eq!(halves(3).collect::<Vec<_>>(), [3, 2, 1, 1, 1]);
}
