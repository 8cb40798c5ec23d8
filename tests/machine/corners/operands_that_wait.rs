//! Operands of every kind wait for a later yield.

use crate::support::{expect, feed, log, run};
use std::ops::*;

#[derive(Debug, Clone, Copy, PartialEq)]
struct V(i32);

impl Add for V {
    type Output = V;
    fn add(self, o: V) -> V {
        log("add");
        V(self.0 + o.0)
    }
}

impl AddAssign for V {
    fn add_assign(&mut self, o: V) {
        self.0 += o.0
    }
}
fn ap(f: impl Fn(i32) -> i32, n: i32) -> i32 {
    f(n)
}
fn two(a: &mut Vec<i32>, n: i32) {
    a.push(n)
}

#[coro::coroutine]
fn a(#[resume] _: V) -> V {
    let mut v = V(1);
    v += yield_!();
    v + yield_!() + v
}

#[coro::coroutine]
fn b(out: &mut Vec<i32>, #[resume] _: i32) -> i32 {
    let k = 2;
    let mut l = vec![];
    two(out, yield_!());
    two(&mut l, yield_!());
    let mut m = std::collections::HashMap::new();
    m.insert("a", yield_!());
    *m.entry("a").or_insert(0) += yield_!();
    out.push(1);
    ap(|x| x.pow(k), yield_!()) + m["a"] + l[0]
}

#[coro::coroutine(yield = i32)]
fn c(#[resume] _: i32) -> i32 {
    const { assert!(size_of::<i32>() == 4) };
    let r#ref = [1, 2, 3];
    let [x, .., y] = r#ref;
    let z @ (1 | 2) = yield_!(x) else { return y };
    let w = &&z;
    **w + if let 0 = yield_!(0) { 1 } else { 2 }
}

#[coro::coroutine(yield = i32)]
fn d(#[resume] _: i32) -> String {
    let name = String::from("n");
    let w = 4;
    println!("{}", yield_!(0));
    format!("{name}{:w$}{0}{x}", yield_!(1), x = name.len()) + &format!("{} {}", name, yield_!(2))
}

#[coro::coroutine(yield = i32)]
fn e() {
    let x = 1;
    let f = move || x;
    let x = "s";
    yield_!(f());
    let x = x.len();
    for x in 0..x as i32 {
        let x = x + 1;
        yield_!(x);
    }
    yield_!(x as i32);
}

#[test]
fn works() {
    feed(&mut a(), [V(0), V(2), V(3)]);
    expect("Y(()) Y(()) add add Done(V(9))");
    let mut o = vec![];
    feed(&mut b(&mut o), [0, 1, 2, 3, 4, 5]);
    expect("Y(()) Y(()) Y(()) Y(()) Y(()) Done(34)");
    feed(&mut c(), [0, 1, 0]);
    expect("Y(1) Y(0) Done(2)");
    feed(&mut d(), [0, 0, 7, 8]);
    expect("Y(0) Y(1) Y(2) Done(\"n   771n 8\")");
    run(e());
    expect("Y(1) Y(1) Y(1) Done(())");
}
