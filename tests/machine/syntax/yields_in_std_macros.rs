//! Yields may stand in the arguments of `vec!`, `format!`, `write!`, `matches!` and the assertions.

use crate::support::*;
use std::fmt::{self, Write};

#[coro::coroutine(yield = usize)]
fn vectors(#[resume] _: usize) -> (Vec<usize>, Vec<usize>) {
    let listed = vec![tick("a", 1), yield_!(1), tick("b", 3), yield_!(2)];
    (listed, vec![yield_!(3); yield_!(4)])
}

#[coro::coroutine(yield = usize)]
fn text(out: &mut String, #[resume] _: usize) -> fmt::Result {
    let unit = "kg";
    let first = format!("{:03}{}", yield_!(1), tick("after", unit));
    write!(out, "{n} {first}", n = yield_!(2))
}

#[coro::coroutine(yield = usize)]
fn checks(#[resume] _: usize) -> bool {
    let limit = 5;
    assert_eq!(yield_!(1), limit);
    assert_ne!(yield_!(2), limit, "saw {limit}");
    assert!(yield_!(3) < limit && yield_!(4) < limit);
    matches!(yield_!(5), n @ 1..=9 if n > limit)
}

#[test]
fn works() {
    feed(&mut vectors(), [0, 2, 4, 7, 2]);
    expect("a Y(1) b Y(2) Y(3) Y(4) Done(([1, 2, 3, 4], [7, 7]))");
    let mut out = String::new();
    feed(&mut text(&mut out), [0, 8, 2]);
    expect("Y(1) after Y(2) Done(Ok(()))");
    assert_eq!(out, "2 008kg");
    feed(&mut checks(), [0, 5, 6, 1, 2, 7]);
    expect("Y(1) Y(2) Y(3) Y(4) Y(5) Done(true)");
}
