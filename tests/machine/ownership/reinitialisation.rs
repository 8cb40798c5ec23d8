//! A variable may be empty at one yield and full at the next; only a full one is dropped.

use crate::support::*;

#[coro::coroutine(yield = i32)]
fn refill() {
    let mut slot = Noisy("one");
    let _guard = Noisy("guard");
    yield_!(1);
    drop(slot);
    yield_!(2);
    slot = Noisy("two");
    yield_!(3);
    log(slot.0);
}

#[coro::coroutine(yield = i32)]
fn maybe_empty(empty: bool) {
    let mut slot = Noisy("one");
    if empty {
        drop(slot);
    }
    yield_!(1);
    slot = tick("make", Noisy("two"));
    yield_!(2);
    drop(slot);
}

#[test]
fn works() {
    run(refill());
    expect("Y(1) ~one Y(2) Y(3) two ~guard ~two Done(())");
    feed(&mut refill(), [(); 2]);
    expect("Y(1) ~one Y(2) ~guard");
    feed(&mut refill(), [(); 3]);
    expect("Y(1) ~one Y(2) Y(3) ~guard ~two");

    run(maybe_empty(true));
    expect("~one Y(1) make Y(2) ~two Done(())");
    run(maybe_empty(false));
    expect("Y(1) make ~one Y(2) ~two Done(())");
}
