//! A `for` head is evaluated once and may yield; its iterator advances only after the body resumes.

use crate::support::*;

#[coro::coroutine(yield = usize)]
fn bounded(#[resume] _: usize) {
    for i in (tick("from", 1)..yield_!(100)).step_by(yield_!(200)) {
        yield_!(i);
    }
}

#[coro::coroutine(yield = i32)]
fn lazy() {
    for (index, mut n) in [5, 6].into_iter().map(|n| tick("next", n)).enumerate() {
        n *= 10;
        yield_!(n);
        log(n + index as i32);
    }
}

#[coro::coroutine(yield = i32)]
fn head_only(#[resume] _: Vec<i32>) -> i32 {
    let mut n = 0;
    for digit in yield_!(n) {
        n = n * 10 + digit;
    }
    for n in n..n + 2 {
        yield_!(n);
    }
    n
}

#[test]
fn works() {
    feed(&mut bounded(), [0, 6, 2, 0, 0, 0]);
    expect("from Y(100) Y(200) Y(1) Y(3) Y(5) Done(())");
    run(lazy());
    expect("next Y(50) 50 next Y(60) 61 Done(())");
    feed(&mut head_only(), [vec![], vec![4, 2], vec![], vec![]]);
    expect("Y(0) Y(42) Y(43) Done(42)");
}
