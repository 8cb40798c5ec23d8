// A coroutine that holds an `Rc` across a yield cannot go to another thread.
use std::{rc::Rc, thread};

#[coro::coroutine(yield = i32)]
fn holder() {
    let shared = Rc::new(1);
    yield_!(1);
    drop(shared);
}

fn main() {
    let mut co = holder();
    assert_eq!(co.next(), Some(1));
    assert_eq!(thread::spawn(move || co.next()).join().unwrap(), None);
}
