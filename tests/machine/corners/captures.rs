//! A generator takes or borrows its surroundings as a closure does.
#![allow(clippy::unnecessary_literal_unwrap)]

use crate::support::{Noisy, expect, log, run};
fn twice(n: i32) -> i32 {
    n * 2
}

#[test]
fn works() {
    let mut v = vec![1];
    let g = coro::generator!(move || {
        v.push(2);
        yield v.len();
        yield v.pop().unwrap();
    });
    assert_eq!(g.collect::<Vec<_>>(), [2, 2]);
    let o = Some(String::from("a"));
    let g = coro::generator!(move || {
        yield 0;
        yield o.unwrap().len();
    });
    assert_eq!(g.count(), 2);
    let f = |n: i32| n + 1;
    let g = coro::generator!(move || for i in 0..2 {
        yield f(twice(i))
    });
    assert_eq!(g.collect::<Vec<_>>(), [1, 3]);
    let g = coro::generator!(move || for i in [1, 2].map(twice) {
        yield i
    });
    assert_eq!(g.sum::<i32>(), 6);
    let n = 3;
    let g = coro::generator!(|| {
        for i in 0..n {
            for j in coro::generator!(move || for k in 0..i {
                yield k
            }) {
                yield j
            }
        }
    });
    assert_eq!(g.collect::<Vec<_>>(), [0, 0, 1]);
    let mut out = vec![];
    let g = coro::generator!(|| for i in 0..2 {
        out.push(i);
        yield out.len()
    });
    assert_eq!(g.count(), 2);
    assert_eq!(out, [0, 1]);
    let d = Noisy("d");
    let g = coro::generator!(move || {
        yield 1;
        log(d.0);
    });
    run(g);
    expect("Y(1) d ~d Done(())");
    let s = String::from("x");
    let g = coro::generator!(move || {
        yield format!("{s}");
        yield s;
    });
    assert_eq!(g.count(), 2);
    let mut it = 0..3;
    let g = coro::generator!(move || while let Some(x) = it.next() {
        yield x
    });
    assert_eq!(g.count(), 3);
}
