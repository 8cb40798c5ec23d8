//! The type written on a `let` coerces every branch, also when the branches yield.

use crate::support::*;
use std::fmt::Display;

#[coro::coroutine(yield = i32)]
fn borrowed(#[resume] number: bool) -> String {
    let shown: &dyn Display = if number {
        yield_!(1);
        &42
    } else {
        &"text"
    };
    yield_!(2);
    shown.to_string()
}

#[coro::coroutine(yield = i32)]
fn boxed(#[resume] kind: i32) -> Vec<i32> {
    let items: Box<dyn Iterator<Item = i32>> = match kind {
        0 => Box::new(std::iter::empty()),
        1 => Box::new(1..yield_!(1)),
        _ => {
            let n = yield_!(2);
            Box::new([n, n].into_iter())
        }
    };
    yield_!(3);
    items.collect()
}

#[test]
fn works() {
    feed(&mut borrowed(), [true; 3]);
    expect(r#"Y(1) Y(2) Done("42")"#);
    feed(&mut borrowed(), [false; 2]);
    expect(r#"Y(2) Done("text")"#);
    feed(&mut boxed(), [0, 0]);
    expect("Y(3) Done([])");
    feed(&mut boxed(), [1, 4, 0]);
    expect("Y(1) Y(3) Done([1, 2, 3])");
    feed(&mut boxed(), [2, 8, 0]);
    expect("Y(2) Y(3) Done([8, 8])");
}
