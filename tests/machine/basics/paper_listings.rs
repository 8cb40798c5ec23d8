//! The rewriting paper's two listings, and the first example of the Lua paper.

use crate::support::*;

#[coro::coroutine(yield = u64)]
fn fib() {
    let mut a = 0;
    let mut b = 1;
    loop {
        yield_!(a);
        let c = a;
        a = b;
        b += c;
    }
}

#[coro::coroutine(yield = i32)]
fn f(n: i32, #[resume] _: i32) {
    let x = yield_!(n);
    yield_!(n + x);
}

#[coro::coroutine(yield = i32)]
fn double(#[resume] a: i32) -> i32 {
    let c = yield_!(a + 2);
    c * 2
}

#[test]
fn works() {
    assert_eq!(
        fib().take(10).collect::<Vec<_>>(),
        [0, 1, 1, 2, 3, 5, 8, 13, 21, 34]
    );
    feed(&mut f(5), [0, 7, 0]);
    expect("Y(5) Y(12) Done(())");
    feed(&mut double(), [20, 23]);
    expect("Y(22) Done(46)");
}
