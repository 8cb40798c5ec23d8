//! An `Rc` that is dropped before the yield is not held, so the coroutine is `Send`.

use std::{rc::Rc, thread};

#[coro::coroutine(yield = i32)]
fn copy_out() {
    let shared = Rc::new(20);
    let n = *shared;
    drop(shared);
    yield_!(n);
    yield_!(n + 1);
}

#[test]
fn works() {
    let mut co = copy_out();
    assert_eq!(co.next(), Some(20));
    assert_eq!(thread::spawn(move || co.next()).join().unwrap(), Some(21));
}
