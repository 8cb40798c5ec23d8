//! Temporaries and dead borrows are dropped before what they borrow is saved.
#![allow(clippy::single_match, clippy::needless_range_loop)]

use crate::support::{expect, feed};
use std::{
    cell::RefCell,
    collections::HashMap,
    rc::Rc,
    sync::{Arc, Mutex},
};

#[coro::coroutine(yield = i32)]
fn a(q: Rc<RefCell<Vec<i32>>>) {
    while let Some(x) = q.borrow_mut().pop() {
        yield_!(x);
    }
}

#[coro::coroutine(yield = i32)]
fn b(q: Arc<Mutex<Vec<i32>>>) {
    match q.lock().unwrap().pop() {
        Some(x) => {
            yield_!(x);
        }
        None => {}
    }
    yield_!(q.lock().unwrap().len() as i32);
}

#[coro::coroutine(yield = usize)]
fn c(words: Vec<&'static str>) {
    let mut m = HashMap::new();
    for w in words {
        let n = m.entry(w).or_insert(0);
        *n += 1;
        let k = *n;
        yield_!(k);
    }
    yield_!(m.len());
}

#[coro::coroutine(yield = i32)]
fn d() {
    let mut v = vec![1, 2, 3];
    let mut dr = v.drain(..2);
    let f = dr.next().unwrap();
    yield_!(f);
}

#[coro::coroutine(yield = usize)]
fn e(s: String) {
    for w in s.split(' ') {
        if w.len() > 1 {
            yield_!(w.len());
            break;
        }
    }
    yield_!(s.len());
}

#[coro::coroutine(yield = i32)]
fn f(#[resume] _: i32) -> Vec<Vec<i32>> {
    let mut g = vec![vec![], vec![]];
    for i in 0..2 {
        g[i].push(yield_!(i as i32));
    }
    g
}

#[test]
fn works() {
    assert_eq!(
        a(Rc::new(RefCell::new(vec![1, 2]))).collect::<Vec<_>>(),
        [2, 1]
    );
    assert_eq!(
        b(Arc::new(Mutex::new(vec![1, 2]))).collect::<Vec<_>>(),
        [2, 1]
    );
    assert_eq!(c(vec!["a", "a"]).collect::<Vec<_>>(), [1, 2, 1]);
    assert_eq!(d().count(), 1);
    assert_eq!(e("a bb c".into()).collect::<Vec<_>>(), [2, 6]);
    feed(&mut f(), [0, 5, 6]);
    expect("Y(0) Y(1) Done([[5], [6]])");
}
