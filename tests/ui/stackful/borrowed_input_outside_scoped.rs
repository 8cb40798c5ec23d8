// An input stays on the stack, so it is a borrow like any other.
use coro::Coroutine;

fn main() {
    let text = String::new();
    let mut co = coro::Stackful::new(|yielder, first: &str| yielder.suspend(first.len()).len());
    co.resume(&text);
    std::mem::forget(co);
}
