//! Guards yield one after another until one accepts, and the scrutinee is kept for the later arms.

use crate::support::*;

#[coro::coroutine(yield = i32)]
fn choose(#[resume] _: bool) -> &'static str {
    match tick("scrutinee", 4) {
        _ if yield_!(0) => "first",
        _ if tick("plain", false) => "never",
        _ if yield_!(1) && yield_!(2) => "both",
        _ => "last",
    }
}

#[coro::coroutine(yield = i32)]
fn kept(pair: (i32, i32), #[resume] _: bool) -> i32 {
    match (pair.1, pair.0) {
        _ if yield_!(0) => -1,
        (a, b) => {
            yield_!(b);
            a * b
        }
    }
}

#[test]
fn works() {
    feed(&mut choose(), [false, true]);
    expect(r#"scrutinee Y(0) Done("first")"#);
    feed(&mut choose(), [false, false, true, true]);
    expect(r#"scrutinee Y(0) plain Y(1) Y(2) Done("both")"#);
    feed(&mut choose(), [false, false, false]);
    expect(r#"scrutinee Y(0) plain Y(1) Done("last")"#);
    feed(&mut kept((3, 4)), [false, false, false]);
    expect("Y(0) Y(3) Done(12)");
    feed(&mut kept((3, 4)), [false, true]);
    expect("Y(0) Done(-1)");
}
