//! A value with a destructor whose last use only goes through a field lives to the end of its scope.

use std::cell::Cell;

struct Session<'a> {
    state: &'a Cell<u8>,
}
impl Drop for Session<'_> {
    fn drop(&mut self) {
        self.state.set(2);
    }
}

#[coro::coroutine]
fn open(session: Session<'_>) {
    session.state.set(1);
    yield_!();
}

#[test]
fn works() {
    let state = Cell::new(0);
    for () in open(Session { state: &state }) {
        assert_eq!(state.get(), 1);
    }
    assert_eq!(state.get(), 2);
}
