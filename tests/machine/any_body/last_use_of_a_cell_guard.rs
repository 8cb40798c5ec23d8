//! A `RefCell` guard that has been written through is never released before its scope ends.

use std::cell::RefCell;

#[coro::coroutine]
fn record(entries: &RefCell<Vec<u8>>) {
    let mut guard = entries.borrow_mut();
    guard.push(7);
    yield_!();
}

#[test]
fn works() {
    let entries = RefCell::new(Vec::new());
    let mut co = record(&entries);
    assert_eq!(co.next(), Some(()));
    assert!(entries.try_borrow().is_err());
    assert_eq!(co.next(), None);
    assert_eq!(*entries.borrow(), [7]);
}
