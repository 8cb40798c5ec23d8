//! `break` and `continue` drop the scopes that they leave, and no others.

use crate::support::*;

#[coro::coroutine(yield = i32)]
fn rounds() {
    let _outside = Noisy("outside");
    for i in 0..5 {
        let _head = Noisy("head");
        yield_!(i);
        if i == 0 {
            continue;
        }
        let _tail = Noisy("tail");
        if i == 2 {
            let _leaving = Noisy("leaving");
            yield_!(-1);
            break;
        }
    }
    yield_!(9);
}

#[coro::coroutine(yield = i32)]
fn break_with_value() {
    let found = loop {
        let _skipped = Noisy("skipped");
        let candidate = Noisy("candidate");
        yield_!(1);
        if tick("test", true) {
            break candidate;
        }
    };
    yield_!(2);
    log(found.0);
}

#[test]
fn works() {
    run(rounds());
    expect("Y(0) ~head Y(1) ~tail ~head Y(2) Y(-1) ~leaving ~tail ~head Y(9) ~outside Done(())");
    run(break_with_value());
    expect("Y(1) test ~skipped Y(2) candidate ~candidate Done(())");
}
