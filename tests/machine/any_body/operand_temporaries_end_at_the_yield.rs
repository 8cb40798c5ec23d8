//! The temporaries of a yield's own operand are gone before the caller runs, whether or not the body borrows a local.

use std::cell::RefCell;

#[coro::coroutine(yield = usize)]
fn plain(list: &RefCell<Vec<usize>>) {
    for _ in 0..2 {
        yield_!(list.borrow().len());
    }
}

#[coro::coroutine(yield = usize)]
fn borrowing(list: &RefCell<Vec<usize>>) {
    let rounds = vec![(); 2];
    for _ in &rounds {
        yield_!(list.borrow().len());
    }
}

#[test]
fn works() {
    let list = RefCell::new(Vec::new());
    for length in plain(&list).chain(borrowing(&list)) {
        list.borrow_mut().push(length);
    }
    assert_eq!(list.take(), [0, 1, 2, 3]);
}
