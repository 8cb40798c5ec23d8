//! Values drop in the order of a plain function, also in a panic.

use crate::support::{Noisy, expect, feed, log, run};
use std::panic::*;

#[coro::coroutine(yield = i32)]
fn a(k: i32) {
    let _a = Noisy("a");
    let mut b = Noisy("b");
    let c = Noisy("c");
    for i in 0..3 {
        let _e = Noisy("e");
        log(c.0);
        yield_!(i);
        if i == k {
            panic!()
        }
        drop(b);
        b = Noisy("b2");
    }
    drop(c);
    drop(b);
}

#[coro::coroutine(yield = i32)]
fn b() {
    let mut s = Noisy("old");
    yield_!(1);
    s = Noisy("new");
    yield_!(2);
    log("end");
    let _ = &s;
}

#[coro::coroutine(yield = i32)]
fn c((_, x, _): (Noisy, Noisy, Noisy)) {
    yield_!(1);
    drop(x);
    yield_!(2);
}

#[coro::coroutine(yield = i32)]
fn d(#[resume] _: Noisy) {
    yield_!(1);
    log("mid");
    let _ = yield_!(2);
    log("end");
}

#[coro::coroutine(yield = i32)]
fn e() {
    for _ in [Noisy("a"), Noisy("b")] {
        yield_!(1);
        log("body");
    }
}

#[coro::coroutine(yield = i32)]
fn f() {
    match Noisy("s") {
        _x => yield_!(1),
    }
    log("after");
    if let Some(_g) = Some(Noisy("g")) {
        yield_!(2);
    }
    log("end");
}

#[test]
fn works() {
    set_hook(Box::new(|_| {}));
    let _ = catch_unwind(|| run(a(1)));
    let _ = take_hook();
    expect("c Y(0) ~b ~e c Y(1) ~e ~c ~b2 ~a");
    run(b());
    expect("Y(1) ~old Y(2) end ~new Done(())");
    feed(&mut d(), [Noisy("x"), Noisy("y"), Noisy("z")]);
    expect("Y(1) ~y mid Y(2) ~z end ~x Done(())");
    run(f());
    expect("Y(1) ~s after Y(2) ~g end Done(())");
    run(c((Noisy("p"), Noisy("x"), Noisy("q"))));
    expect("Y(1) ~x Y(2) ~p ~q Done(())");
    e().count();
}
