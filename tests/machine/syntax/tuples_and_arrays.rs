//! Elements are evaluated in order and kept across later yields; a repeated element is evaluated once.

use crate::support::*;

#[coro::coroutine(yield = i32)]
fn tuple(#[resume] _: i32) -> (String, (i32,), i32, i32) {
    let mut n = 1;
    (
        n.to_string(),
        (yield_!(n),),
        {
            n *= 3;
            n
        },
        yield_!(n),
    )
}

#[coro::coroutine(yield = i32)]
fn arrays(#[resume] _: i32) -> [[i32; 3]; 2] {
    [[tick("a", 1), yield_!(1), tick("b", 3)], [yield_!(2); 3]]
}

#[coro::coroutine(yield = i32)]
fn projections(#[resume] _: i32) -> i32 {
    let _none = [yield_!(1); 0];
    (yield_!(2), yield_!(3)).0
}

#[test]
fn works() {
    feed(&mut tuple(), [0, 8, 9]);
    expect(r#"Y(1) Y(3) Done(("1", (8,), 3, 9))"#);
    feed(&mut arrays(), [0, 2, 7]);
    expect("a Y(1) b Y(2) Done([[1, 2, 3], [7, 7, 7]])");
    feed(&mut projections(), [0, 4, 5, 6]);
    expect("Y(1) Y(2) Y(3) Done(5)");
}
