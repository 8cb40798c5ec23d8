//! A variable can be used in every way inside a loop, whether or not it stays in the state.

use crate::support::{expect, run};
use coro::Coroutine;

struct Big([u8; 4096], String);

impl Big {
    fn get(&self, i: usize) -> u8 {
        self.0[i]
    }
}
fn big() -> Big {
    Big([1; 4096], "a".into())
}
fn fail(_: String) -> ! {
    panic!()
}

struct S {
    name: String,
    n: i32,
}

#[coro::coroutine(yield = u8)]
fn a() -> String {
    let b = big();
    for i in 0..3 {
        yield_!(b.get(i));
    }
    b.1
}

#[coro::coroutine(yield = i32)]
fn b(mut s: S) -> S {
    for _ in 0..2 {
        s.name = s.name + "x" + "y";
        s = S { n: s.n + 1, ..s };
        yield_!(s.n);
    }
    s
}

#[coro::coroutine(yield = i32)]
fn c(s: String) {
    for i in 0..2 {
        if i > 5 {
            fail(s);
        }
        yield_!(s.len() as i32);
    }
}

#[coro::coroutine(yield = String)]
fn d(n: usize) {
    let w = 3;
    for i in 0..2 {
        let c = move || n + i;
        let p = P { n, w };
        yield_!(format!("{n:w$}{}{}{}", c(), p.n, p.w));
    }
}

struct P {
    n: usize,
    w: usize,
}

#[test]
fn works() {
    run(a());
    expect("Y(1) Y(1) Y(1) Done(\"a\")");
    let _ = b(S {
        name: String::new(),
        n: 0,
    })
    .resume(());
    assert_eq!(c("a".into()).count(), 2);
    assert_eq!(d(1).last().unwrap(), "  1213");
}
