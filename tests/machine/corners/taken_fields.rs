//! Fields can be taken one by one on both sides of a yield.

use crate::support::{Noisy, expect, log, run};

pub(super) struct U {
    pub name: String,
    pub email: String,
    pub age: u32,
}
pub(super) fn u() -> U {
    U {
        name: "n".into(),
        email: "e".into(),
        age: 3,
    }
}

#[coro::coroutine(yield = String)]
fn a(u: U) {
    yield_!(u.name);
    yield_!(u.email);
    log(u.age);
}

#[coro::coroutine(yield = i32)]
fn b() {
    let p = (Noisy("a"), Noisy("b"));
    drop(p.0);
    yield_!(1);
    drop(p.1);
    yield_!(2);
}

#[coro::coroutine(yield = String)]
fn c(u: U) {
    let U { name, .. } = u;
    yield_!(name);
    yield_!(u.email);
}

#[test]
fn works() {
    assert_eq!(a(u()).collect::<Vec<_>>(), ["n", "e"]);
    expect("3");
    run(b());
    expect("~a Y(1) ~b Y(2) Done(())");
    assert_eq!(c(u()).count(), 2);
}
