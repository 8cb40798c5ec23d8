//! Holding a variable for its destructor does not prolong a borrow.

use crate::support::{Noisy, expect, log, run};

struct Cur<'a> {
    s: &'a str,
}
fn see(_: &Cur) {}
fn take(_: Option<&i32>) {}

#[coro::coroutine(yield = usize)]
fn a() {
    let mut v = vec![1];
    let f = v.first();
    if f == Some(&1) {
        log("one")
    }
    v.push(2);
    yield_!(v.len());
}

#[coro::coroutine(yield = usize)]
fn b() {
    let mut t = String::new();
    let c = Cur { s: &t };
    see(&c);
    t.push('a');
    yield_!(t.len());
}

#[coro::coroutine(yield = usize)]
fn c(k: bool) {
    let mut v = vec![1];
    for _ in 0..2 {
        let f = v.last();
        if k {
            take(f);
            continue;
        }
        v.push(2);
        yield_!(v.len());
    }
}

#[coro::coroutine(yield = usize)]
fn d(k: bool) {
    let mut v = vec![1];
    let f = v.last();
    if k {
        take(f);
    } else {
        v.push(2);
        yield_!(v.len());
    }
    yield_!(0);
}

#[coro::coroutine(yield = usize)]
fn e(items: Vec<Option<Noisy>>) {
    for item in items {
        if let Some(d) = item.as_ref() {
            let n = d.0.len();
            yield_!(n);
        } else {
            drop(item);
        }
    }
}

#[coro::coroutine(yield = usize)]
fn f(items: Vec<Noisy>, k: bool) {
    for item in items {
        if k {
            drop(item);
        } else {
            log("else");
            yield_!(1);
        }
        yield_!(2);
    }
}

#[test]
fn works() {
    run(a());
    expect("one Y(2) Done(())");
    assert_eq!(Cur { s: "" }.s, "");
    run(b());
    expect("Y(1) Done(())");
    run(c(false));
    expect("Y(2) Y(3) Done(())");
    run(d(false));
    expect("Y(2) Y(0) Done(())");
    run(e(vec![Some(Noisy("a"))]));
    expect("Y(1) ~a Done(())");
    run(f(vec![Noisy("a")], false));
    expect("else Y(1) Y(2) ~a Done(())");
}
