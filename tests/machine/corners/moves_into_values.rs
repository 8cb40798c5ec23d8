//! A move into a tuple, a struct, a loop or a closure is evident.

use crate::support::{Noisy, expect, log, run};

#[coro::coroutine(yield = i32)]
fn a(k: bool) {
    let v = Noisy("v");
    let w = Noisy("w");
    let t = if k { (v, 1) } else { (w, 2) };
    yield_!(t.1);
    drop(t);
    yield_!(0);
}

#[coro::coroutine(yield = i32)]
fn b<T>(t: T, k: bool) {
    if k {
        drop(t);
    }
    yield_!(1);
    log("end");
}

#[coro::coroutine(yield = i32)]
fn c(k: bool) {
    let v = vec![Noisy("v")];
    if k {
        for d in v {
            log(d.0)
        }
    }
    yield_!(1);
    log("end");
}

#[coro::coroutine(yield = i32)]
fn d(k: bool) {
    let v = Noisy("v");
    let h;
    if k {
        h = move || log(size_of_val(&v) - 7);
        h();
    }
    yield_!(1);
}

#[coro::coroutine(yield = i32)]
fn e() {
    let v = Noisy("v");
    let f = move || log(v.0);
    yield_!(1);
    f();
}

struct S {
    _d: Noisy,
}

#[coro::coroutine(yield = i32)]
fn f(k: bool) {
    let d = Noisy("d");
    if k {
        let _s = S { _d: d };
    }
    yield_!(1);
    log("end");
}

#[test]
fn works() {
    run(a(true));
    expect("Y(1) ~v Y(0) ~w Done(())");
    run(c(false));
    expect("Y(1) end ~v Done(())");
    run(f(false));
    expect("Y(1) end ~d Done(())");
    d(true).count();
    b(1, true).count();
    expect("9 ~v end");
    run(e());
    expect("Y(1) v ~v Done(())");
}
