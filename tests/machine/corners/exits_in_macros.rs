//! A `return` that a macro hides leaves the coroutine.

use crate::support::{Noisy, expect, run};
macro_rules! stop_if {
    ($c:expr) => {
        if $c {
            return;
        }
    };
}
macro_rules! tri {
    ($e:expr) => {
        match $e {
            Ok(v) => v,
            Err(e) => return Err(e.into()),
        }
    };
}
macro_rules! some {
    ($e:expr) => {
        match $e {
            Some(v) => v,
            None => return None,
        }
    };
}
macro_rules! add_and_swap {
    ($a:ident, $b:ident) => {
        let t = $a + 10;
        $a = $b;
        $b = t;
    };
}

#[coro::coroutine(yield = i32)]
fn a() {
    let _g = Noisy("g");
    for i in 0.. {
        stop_if!(i == 2);
        yield_!(i);
    }
}

#[coro::coroutine(yield = i32)]
fn b(r: Result<i32, u8>) -> Result<i32, u32> {
    yield_!(0);
    let v = tri!(r);
    yield_!(v);
    Ok(v)
}

#[coro::coroutine(yield = i32)]
fn c(r: Option<i32>) -> Option<i32> {
    yield_!(some!(r));
    Some(1)
}

#[coro::coroutine(yield = i32)]
fn d() {
    let (mut a, mut b) = (1, 2);
    for _ in 0..2 {
        add_and_swap!(a, b);
        yield_!(a);
    }
}

#[coro::coroutine(yield = anyhow::Result<i32>)]
fn e(n: i32) {
    yield_!(Ok(1));
    anyhow::ensure!(n > 0, "neg {n}");
    if n == 1 {
        return;
    }
    yield_!(Ok(2));
}

#[test]
fn works() {
    run(a());
    expect("Y(0) Y(1) ~g Done(())");
    run(b(Err(1)));
    expect("Y(0) Done(Err(1))");
    run(c(None));
    expect("Done(None)");
    run(d());
    expect("Y(2) Y(11) Done(())");
    assert_eq!(e(0).map(|r| r.is_ok()).collect::<Vec<_>>(), [true, false]);
    assert_eq!(e(1).count(), 1);
}
