//! Each link of a let chain sees the earlier bindings, and any failed link goes to the one `else`.

use crate::support::*;

#[coro::coroutine(yield = i32)]
fn both(#[resume] _: Option<i32>) -> i32 {
    if let Some(a) = yield_!(0)
        && tick("test", a > 0)
        && let Some(b) = yield_!(a)
    {
        yield_!(a + b);
        a * b
    } else {
        yield_!(-1);
        0
    }
}

#[coro::coroutine(yield = i32)]
fn zip(items: Vec<i32>, #[resume] _: Option<i32>) -> i32 {
    let mut items = items.into_iter();
    let mut dot = 0;
    while let Some(a) = items.next()
        && let Some(b) = yield_!(a)
    {
        dot += a * b;
    }
    dot
}

#[test]
fn works() {
    feed(&mut both(), [None, Some(2), Some(5), None]);
    expect("Y(0) test Y(2) Y(7) Done(10)");
    feed(&mut both(), [None, None, None]);
    expect("Y(0) Y(-1) Done(0)");
    feed(&mut both(), [None, Some(0), None]);
    expect("Y(0) test Y(-1) Done(0)");
    feed(&mut both(), [None, Some(2), None, None]);
    expect("Y(0) test Y(2) Y(-1) Done(0)");
    feed(&mut zip(vec![2, 3]), [None, Some(10), Some(1)]);
    expect("Y(2) Y(3) Done(23)");
    feed(&mut zip(vec![2, 3]), [None, Some(10), None]);
    expect("Y(2) Y(3) Done(20)");
}
