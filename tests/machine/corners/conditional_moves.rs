//! A value with a destructor is dropped on time, whichever kind of branch moves it.

use crate::support::{Noisy, expect, log, run};
fn consume(_d: Noisy) -> bool {
    log("consume");
    true
}

#[coro::coroutine(yield = i32)]
fn a(k: u8) {
    let v = Noisy("v");
    match k {
        0 => {
            consume(v);
        }
        1 => log("one"),
        _ => {}
    }
    yield_!(1);
    log("end");
}

#[coro::coroutine(yield = i32)]
fn b(k: bool) {
    let v = Noisy("v");
    let r = k && consume(v);
    yield_!(r as i32);
    log("end");
}

#[coro::coroutine(yield = i32)]
fn c(k: u8) {
    let v = Noisy("v");
    for i in 0..2 {
        if i == k {
            consume(v);
            break;
        }
    }
    yield_!(1);
    log("end");
}

#[coro::coroutine(yield = i32)]
fn d(k: u8) {
    let v = Noisy("v");
    let mut i = 0;
    while i < 2 {
        yield_!(0);
        if i == k {
            drop(v);
            break;
        }
        i += 1;
    }
    yield_!(1);
    log("end");
}

#[coro::coroutine(yield = i32)]
fn e(k: bool) {
    let v = Noisy("v");
    let name = &v.0;
    let mut out = vec![];
    if k {
        out.push(v)
    } else {
        log(name)
    }
    yield_!(1);
    log("end");
    drop(out);
}

#[coro::coroutine(yield = i32)]
fn f(k: bool) {
    let v = Noisy("v");
    if k {
        let c = move || drop(v);
        c();
    }
    for i in 0..2 {
        yield_!(i);
    }
    log("end");
}

#[coro::coroutine(yield = i32)]
fn g(o: Option<Noisy>) {
    if let Some(d) = o {
        log(d.0);
    }
    yield_!(1);
}

#[coro::coroutine(yield = i32)]
fn h(k: bool) {
    let _g;
    if k {
        _g = Noisy("g");
    }
    yield_!(1);
    log("end");
}

#[coro::coroutine(yield = Noisy)]
fn i(k: bool, v: Noisy) {
    if k {
        yield_!(v);
    }
    yield_!(Noisy("w"));
    log("end");
}

#[test]
fn works() {
    run(a(0));
    expect("consume ~v Y(1) end Done(())");
    run(a(1));
    expect("one Y(1) end ~v Done(())");
    run(a(2));
    expect("Y(1) end ~v Done(())");
    run(b(true));
    expect("consume ~v Y(1) end Done(())");
    run(b(false));
    expect("Y(0) end ~v Done(())");
    run(c(1));
    expect("consume ~v Y(1) end Done(())");
    run(c(5));
    expect("Y(1) end ~v Done(())");
    run(d(0));
    expect("Y(0) ~v Y(1) end Done(())");
    run(d(5));
    expect("Y(0) Y(0) Y(1) end ~v Done(())");
    run(e(true));
    expect("Y(1) end ~v Done(())");
    run(e(false));
    expect("v Y(1) end ~v Done(())");
    run(f(true));
    expect("~v Y(0) Y(1) end Done(())");
    run(f(false));
    expect("Y(0) Y(1) end ~v Done(())");
    run(g(Some(Noisy("d"))));
    expect("d ~d Y(1) Done(())");
    run(h(true));
    expect("Y(1) end ~g Done(())");
    run(h(false));
    expect("Y(1) end Done(())");
    run(i(false, Noisy("v")));
    expect("Y(Noisy(\"w\")) ~w end ~v Done(())");
}
