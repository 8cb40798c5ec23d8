//! Borrows of the coroutine's own locals last across yields, even when the coroutine is moved.

use crate::support::{expect, feed};

#[coro::coroutine(yield = usize, stackful)]
fn word_lengths(text: String) {
    let words: Vec<&str> = text.split(' ').collect();
    for word in &words {
        yield_!(word.len());
    }
}

#[coro::coroutine(yield = i32, stackful)]
fn edit_in_place(#[resume] _: i32) -> [i32; 3] {
    let mut cells = [1, 2, 3];
    for cell in &mut cells {
        *cell = yield_!(*cell);
    }
    cells
}

#[test]
fn borrows_of_locals() {
    let lengths = word_lengths("a bcd ef".to_string());
    assert_eq!(lengths.collect::<Vec<_>>(), [1, 3, 2]);

    let mut co = edit_in_place();
    feed(&mut co, [0, 10]);
    let mut moved = Box::new(co);
    feed(&mut moved, [20, 30]);
    expect("Y(1) Y(2) Y(3) Done([10, 20, 30])");
}
