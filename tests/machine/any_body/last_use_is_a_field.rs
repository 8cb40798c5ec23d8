//! A value with a destructor, last used through a field, is never dropped early.

use crate::support::{Noisy, expect, log, run};

#[coro::coroutine(yield = usize)]
fn measure() {
    let value = Noisy("value");
    yield_!(value.0.len());
    log("end");
}

#[test]
fn works() {
    run(measure());
    expect("Y(5) end ~value Done(())");
}
