//! A coroutine that is never resumed runs none of its body and drops each argument once, with
//! itself.

use crate::support::*;
use std::rc::Rc;

#[coro::coroutine(yield = i32)]
fn one(arg: Noisy) {
    let _local = tick("started", Noisy("local"));
    yield_!(1);
    drop(arg);
}

#[coro::coroutine(yield = i32)]
fn several(used: Rc<()>, _unused: Rc<()>, _: Rc<()>, (_, _half): (Rc<()>, Rc<()>)) {
    log("started");
    yield_!(1);
    drop(used);
}

#[test]
fn works() {
    let co = one(Noisy("arg"));
    expect("");
    drop(co);
    expect("~arg");

    let rc = Rc::new(());
    let co = several(rc.clone(), rc.clone(), rc.clone(), (rc.clone(), rc.clone()));
    assert_eq!(Rc::strong_count(&rc), 6);
    drop(co);
    assert_eq!(Rc::strong_count(&rc), 1);
    expect("");
}
