//! A guard that yields sees the bindings of its pattern, and moves none of them.

use crate::support::{expect, feed};

#[derive(Debug)]
enum E {
    A(String),
    B(i32),
    C,
}

#[coro::coroutine(yield = usize)]
fn a(e: E, #[resume] _: usize) -> String {
    match e {
        E::A(s) if yield_!(s.len()) > s.len() => s,
        E::B(n) if (n as usize) < yield_!(0) => format!("{n}"),
        E::C | E::B(_) if yield_!(9) == 1 => "c".into(),
        o => format!("{o:?}"),
    }
}

#[coro::coroutine(yield = String)]
fn b(v: &[i32], #[resume] _: bool) -> i32 {
    for x in v {
        match x {
            &n if yield_!(format!("{n}")) => return n,
            _ => continue,
        }
    }
    0
}

#[coro::coroutine(yield = i32)]
fn c(x: i32, #[resume] _: bool) -> i32 {
    match x {
        1 | 2 if yield_!(1) => 1,
        3..=5 | 9 if yield_!(2) => 2,
        n if n > 0 && yield_!(n) => 3,
        _ => 4,
    }
}

#[test]
fn works() {
    feed(&mut a(E::A("ab".into())), [0, 3]);
    expect("Y(2) Done(\"ab\")");
    feed(&mut a(E::A("ab".into())), [0, 1]);
    expect("Y(2) Done(\"A(\\\"ab\\\")\")");
    feed(&mut a(E::B(2)), [0, 1, 1]);
    expect("Y(0) Y(9) Done(\"c\")");
    let _ = E::C;
    feed(&mut b(&[1, 2]), [false, false, true]);
    expect("Y(\"1\") Y(\"2\") Done(2)");
    feed(&mut c(4), [false, false, true]);
    expect("Y(2) Y(4) Done(3)");
}
