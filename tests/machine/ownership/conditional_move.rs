//! A value moved on one path only is dropped by its new owner on that path, and at its scope's end
//! on the other.

use crate::support::*;

fn consume(_value: Noisy) {
    log("consume");
}

#[coro::coroutine(yield = i32)]
fn before_the_yield(give: bool) {
    let _first = Noisy("first");
    let value = Noisy("value");
    let _last = Noisy("last");
    if give {
        consume(value);
    }
    yield_!(1);
    log("end");
}

#[coro::coroutine(yield = i32)]
fn into_a_branch(value: Noisy, give: bool) {
    if give {
        let _owner = value;
        yield_!(1);
    } else {
        yield_!(2);
    }
    yield_!(3);
}

#[test]
fn works() {
    run(before_the_yield(true));
    expect("consume ~value Y(1) end ~last ~first Done(())");
    run(before_the_yield(false));
    expect("Y(1) end ~last ~value ~first Done(())");
    feed(&mut before_the_yield(true), [()]);
    expect("consume ~value Y(1) ~last ~first");
    feed(&mut before_the_yield(false), [()]);
    expect("Y(1) ~last ~value ~first");

    run(into_a_branch(Noisy("value"), true));
    expect("Y(1) ~value Y(3) Done(())");
    run(into_a_branch(Noisy("value"), false));
    expect("Y(2) Y(3) ~value Done(())");
}
