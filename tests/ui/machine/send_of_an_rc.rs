// A coroutine that holds an `Rc` across a yield cannot go to another thread.
use std::rc::Rc;

#[coro::coroutine(yield = i32)]
fn holder() {
    let shared = Rc::new(1);
    yield_!(1);
    drop(shared);
}

fn spawn(_: impl Send) {}

fn main() {
    spawn(holder());
}
