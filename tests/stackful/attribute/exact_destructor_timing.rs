//! On a stack every value drops as in a function: used guards, wrappers, partial moves and
//! temporaries.

use crate::support::{Noisy, expect, log, run};

struct Wrapper {
    inner: Noisy,
}

#[coro::coroutine(yield = usize, stackful)]
fn variables(arg: Noisy) {
    let wrapper = Wrapper {
        inner: Noisy("wrapped"),
    };
    let pair = (Noisy("left"), Noisy("right"));
    drop(pair.0);
    yield_!(arg.0.len());
    yield_!(wrapper.inner.0.len());
    log("end");
}

#[coro::coroutine(yield = usize, stackful)]
fn temporaries() {
    yield_!(Noisy("operand").0.len());
    match Noisy("scrutinee").0.len() {
        0 => log("empty"),
        n => yield_!(n),
    }
    if Noisy("condition").0.len() > 1 {
        yield_!(0);
    }
}

#[test]
fn exact_destructor_timing() {
    run(variables(Noisy("arg")));
    expect("~left Y(3) Y(7) end ~right ~wrapped ~arg Done(())");
    run(temporaries());
    expect("Y(7) ~operand Y(9) ~scrutinee ~condition Y(0) Done(())");
}
