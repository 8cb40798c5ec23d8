//! A coroutine that borrows its arguments runs inside `scoped`, and is cleaned up before the borrow
//! ends.

use crate::support::{Noisy, expect, log};
use coro::{Coroutine, CoroutineState::Yielded, Yielder};

struct Tree(u32, Vec<Tree>);

fn visit(tree: &Tree, yielder: &Yielder<u32, ()>) {
    yielder.suspend(tree.0);
    tree.1.iter().for_each(|child| visit(child, yielder));
}

#[coro::coroutine(yield = u32)]
fn walk(tree: &Tree) {
    let _guard = Noisy("walk");
    visit(tree, yielder!());
}

#[coro::coroutine(yield = usize, stackful)]
fn append(target: &mut Vec<char>, #[resume] mut next: char) {
    loop {
        target.push(next);
        next = yield_!(target.len());
    }
}

#[test]
fn scoped_borrows() {
    let tree = Tree(1, vec![Tree(2, vec![Tree(3, vec![])]), Tree(4, vec![])]);
    assert_eq!(
        walk(&tree).scoped(|co| co.collect::<Vec<_>>()),
        [1, 2, 3, 4]
    );
    expect("~walk");
    walk(&tree).scoped(|co| log(co.nth(2).unwrap()));
    expect("3 ~walk");

    let mut letters = vec!['a'];
    append(&mut letters).scoped(|co| {
        assert_eq!(co.resume('b'), Yielded(2));
        assert_eq!(co.resume('c'), Yielded(3));
    });
    assert_eq!(letters, ['a', 'b', 'c']);
}
