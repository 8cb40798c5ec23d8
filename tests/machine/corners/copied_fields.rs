//! A struct whose fields are only copied is held whole.

use crate::support::{Noisy, expect, log, run};

struct W {
    id: u32,
    n: u32,
    _g: Noisy,
}

#[coro::coroutine(yield = String)]
fn a() {
    let w = W {
        id: 1,
        n: 2,
        _g: Noisy("g"),
    };
    log(w.id);
    yield_!(String::new());
    log(w.n);
}

struct J {
    id: u32,
    n: u32,
}
impl Drop for J {
    fn drop(&mut self) {
        log("~j")
    }
}

#[coro::coroutine(yield = String)]
fn b() {
    let w = J { id: 1, n: 2 };
    log(w.id);
    yield_!(String::new());
    log(w.n);
}

#[test]
fn works() {
    run(a());
    expect("1 Y(\"\") 2 ~g Done(())");
    run(b());
    expect("1 Y(\"\") 2 ~j Done(())");
}
