//! Channels, files, locks and linked lists, used as they usually are.

use std::{
    cell::RefCell,
    fs::File,
    io::{BufRead, BufReader},
    path::PathBuf,
    rc::Rc,
    sync::{Arc, Mutex, mpsc},
    thread,
};

#[coro::coroutine(yield = i32)]
fn a() {
    let (tx, rx) = mpsc::channel();
    let h = thread::spawn(move || {
        for i in 0..2 {
            tx.send(i).unwrap()
        }
    });
    while let Ok(v) = rx.recv() {
        yield_!(v);
    }
    h.join().unwrap();
    yield_!(9);
}

#[coro::coroutine(yield = std::io::Result<String>)]
fn b(p: PathBuf) {
    let f = File::open(&p)?;
    for l in BufReader::new(f).lines() {
        yield_!(l);
    }
}

#[coro::coroutine(yield = i32)]
fn c(m: Arc<Mutex<i32>>) {
    for _ in 0..2 {
        let v = {
            let mut g = m.lock().unwrap();
            *g += 1;
            *g
        };
        yield_!(v);
    }
}

struct N {
    v: i32,
    next: Option<Rc<RefCell<N>>>,
}

#[coro::coroutine(yield = i32)]
fn d(mut cur: Option<Rc<RefCell<N>>>) {
    while let Some(n) = cur {
        let v = n.borrow().v;
        yield_!(v);
        cur = n.borrow().next.clone();
    }
}

#[coro::coroutine(yield = i32)]
fn e(rx: mpsc::Receiver<i32>) {
    loop {
        match rx.try_recv() {
            Ok(v) => yield_!(v),
            Err(mpsc::TryRecvError::Empty) => yield_!(-1),
            Err(_) => break,
        }
    }
    yield_!(0);
}

#[coro::coroutine(yield = ())]
fn f(tx: mpsc::Sender<i32>) {
    for i in 0..2 {
        tx.send(i).unwrap();
        yield_!();
    }
}

enum T {
    L(i32),
    B(Box<T>, Box<T>),
}

#[coro::coroutine(yield = i32)]
fn g(t: T) {
    let mut st = vec![t];
    while let Some(t) = st.pop() {
        match t {
            T::L(v) => yield_!(v),
            T::B(l, r) => {
                st.push(*r);
                st.push(*l);
            }
        }
    }
}

struct L {
    v: String,
    next: Option<Box<L>>,
}

#[coro::coroutine(yield = String)]
fn h(mut cur: Option<Box<L>>) {
    while let Some(n) = cur {
        yield_!(n.v);
        cur = n.next;
    }
}

#[test]
fn works() {
    assert_eq!(a().count(), 3);
    assert_eq!(b("/nonexistent".into()).count(), 1);
    assert_eq!(c(Arc::default()).sum::<i32>(), 3);
    assert_eq!(
        d(Some(Rc::new(RefCell::new(N { v: 1, next: None })))).count(),
        1
    );
    let (tx, rx) = mpsc::channel();
    f(tx).count();
    assert_eq!(e(rx).count(), 3);
    assert_eq!(g(T::B(Box::new(T::L(1)), Box::new(T::L(2)))).count(), 2);
    assert_eq!(
        h(Some(Box::new(L {
            v: "a".into(),
            next: None
        })))
        .count(),
        1
    );
}
