//! `Send` and `Sync` follow the values held across yields, not those that come and go between them.

use std::{cell::Cell, rc::Rc, thread};

#[coro::coroutine(yield = usize)]
fn rc_between_yields(text: String) {
    yield_!(0);
    let owners = {
        let first = Rc::new(1);
        let second = Rc::clone(&first);
        Rc::strong_count(&second)
    };
    yield_!(owners);
    yield_!(text.len());
}

#[coro::coroutine(yield = u8)]
fn holds_a_cell() {
    let cell = Cell::new(4);
    yield_!(1);
    let n = cell.get();
    yield_!(n);
}

fn sync(_: &impl Sync) {}

#[test]
fn works() {
    let mut co = rc_between_yields("hello".to_string());
    sync(&co);
    assert_eq!(co.next(), Some(0));
    let rest = thread::spawn(move || co.collect::<Vec<_>>());
    assert_eq!(rest.join().unwrap(), [2, 5]);

    let mut co = holds_a_cell();
    assert_eq!(co.next(), Some(1));
    assert_eq!(thread::spawn(move || co.next()).join().unwrap(), Some(4));
}
