// A temporary that a `let` keeps alive is not dropped early.
use std::sync::Mutex;

#[coro::coroutine]
fn locked(mutex: &Mutex<u8>) {
    let _lock = &mutex.lock().unwrap();
    yield_!();
}

fn main() {}
