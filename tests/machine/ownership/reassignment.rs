//! Assignment drops the old value once the new one exists; the variable keeps its place in the
//! order.

use crate::support::*;

#[coro::coroutine(yield = i32)]
fn replace() {
    let mut slot = Noisy("old");
    let _guard = Noisy("guard");
    yield_!(1);
    log(slot.0);
    slot = tick("make", Noisy("new"));
    yield_!(2);
    log(slot.0);
}

#[coro::coroutine(yield = i32)]
fn keep_latest(#[resume] mut slot: Noisy) {
    loop {
        let incoming = yield_!(1);
        log(slot.0);
        slot = incoming;
    }
}

#[test]
fn works() {
    run(replace());
    expect("Y(1) old make ~old Y(2) new ~guard ~new Done(())");
    feed(&mut replace(), [(); 2]);
    expect("Y(1) old make ~old Y(2) ~guard ~new");
    feed(&mut keep_latest(), [Noisy("a"), Noisy("b"), Noisy("c")]);
    expect("Y(1) a ~a Y(1) b ~b Y(1) ~c");
}
