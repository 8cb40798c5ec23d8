//! A generic value and a boxed trait object live to the end of their scope.

use crate::support::{Noisy, expect, log, run};
use std::fmt::Debug;

#[coro::coroutine(yield = usize)]
fn describe<T: Debug>(first: T, second: Box<dyn Debug>) {
    let length = format!("{first:?}{second:?}").len();
    yield_!(length);
    log("end");
}

#[test]
fn works() {
    run(describe(Noisy("a"), Box::new(Noisy("b"))));
    expect("Y(20) end ~b ~a Done(())");
}
