//! A parameter that is destructured by `ref` bindings and never used stays alive across a yield, like any unused parameter.

use std::sync::{Mutex, MutexGuard};

#[coro::coroutine]
fn hold((ref _guard, _): (MutexGuard<'_, ()>, u8)) {
    yield_!();
}

#[test]
fn works() {
    let lock = Mutex::new(());
    for () in hold((lock.lock().unwrap(), 0)) {
        assert!(
            lock.try_lock().is_err(),
            "the guard was released before the yield"
        );
    }
    assert!(lock.try_lock().is_ok());
}
