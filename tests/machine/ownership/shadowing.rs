//! A shadowed value lives on, out of sight, until its own scope ends.

use crate::support::*;

#[coro::coroutine(yield = i32)]
fn same_block(_x: Noisy) {
    let _x = Noisy("first");
    yield_!(1);
    let _x = Noisy("second");
    yield_!(2);
    log("end");
}

#[coro::coroutine(yield = i32)]
fn inner_block() {
    let x = Noisy("outer");
    {
        let x = Noisy("inner");
        yield_!(1);
        log(x.0);
    }
    yield_!(2);
    log(x.0);
}

#[test]
fn works() {
    run(same_block(Noisy("arg")));
    expect("Y(1) Y(2) end ~second ~first ~arg Done(())");
    feed(&mut same_block(Noisy("arg")), [(); 2]);
    expect("Y(1) Y(2) ~second ~first ~arg");
    run(inner_block());
    expect("Y(1) inner ~inner Y(2) outer ~outer Done(())");
    feed(&mut inner_block(), [()]);
    expect("Y(1) ~inner ~outer");
}
