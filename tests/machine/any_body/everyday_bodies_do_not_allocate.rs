//! Bodies that look as if they might borrow a local, and do not, stay state machines.

use crate::allocator::allocated;

struct Node(u32, &'static [Node]);

#[derive(Clone, Copy)]
struct Span(usize, usize);

struct Cursor(usize);

impl Cursor {
    fn advance(&mut self) -> Span {
        self.0 += 2;
        Span(self.0 - 2, self.0)
    }
}

#[coro::coroutine(yield = u32)]
fn walk(mut stack: Vec<&Node>) {
    while let Some(node) = stack.pop() {
        yield_!(node.0);
        stack.extend(node.1);
    }
}

#[coro::coroutine(yield = usize)]
fn words(text: &str) {
    let trimmed = text.trim();
    for word in trimmed.split(' ') {
        yield_!(word.len());
        yield_!(word.chars().count());
    }
}

#[coro::coroutine(yield = usize)]
fn edges(cursor: &mut Cursor) {
    while cursor.0 < 4 {
        let span = cursor.advance();
        yield_!(span.0);
        yield_!(span.1);
    }
}

#[coro::coroutine(yield = u8)]
fn terminated(mut bytes: impl Iterator<Item = u8>) {
    while let Some(byte) = bytes.next() {
        yield_!(byte);
    }
    yield_!(0);
}

#[test]
fn works() {
    static TREE: Node = Node(1, &[Node(2, &[]), Node(3, &[])]);
    let mut stack = Vec::with_capacity(8);
    stack.push(&TREE);
    assert_eq!(allocated(|| assert!(walk(stack).eq([1, 3, 2]))).1, 0);
    assert_eq!(allocated(|| assert!(words(" é bc ").eq([2, 1, 2, 2]))).1, 0);
    assert_eq!(
        allocated(|| assert!(edges(&mut Cursor(0)).eq([0, 2, 2, 4]))).1,
        0
    );
    assert_eq!(allocated(|| assert!(terminated(1..3).eq([1, 2, 0]))).1, 0);
}
