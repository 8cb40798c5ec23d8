//! A method may take any receiver, and use `self` and `Self` on both sides of a yield.

use crate::support::*;
use std::rc::Rc;

#[derive(Debug)]
struct Shelf {
    books: Vec<u32>,
}

impl Shelf {
    const SPARE: u32 = 99;

    #[coro::coroutine(yield = &u32)]
    fn each(&self) -> usize {
        for book in &self.books {
            yield_!(book);
        }
        self.books.len()
    }

    #[coro::coroutine(yield = u32)]
    fn take_big(&mut self) {
        while let Some(book @ 2..) = self.books.pop() {
            yield_!(book);
        }
        self.books.push(Self::SPARE);
    }

    #[coro::coroutine(yield = usize)]
    fn doubled(mut self) -> Self {
        yield_!(self.books.len());
        self.books.extend_from_within(..);
        yield_!(self.books.len());
        Self { books: self.books }
    }

    #[coro::coroutine(yield = usize)]
    fn owners(self: Rc<Self>) -> String {
        yield_!(Rc::strong_count(&self));
        format!("{:?}", self.books)
    }
}

#[test]
fn works() {
    let mut shelf = Shelf {
        books: vec![1, 2, 3],
    };
    run(shelf.each());
    expect("Y(1) Y(2) Y(3) Done(3)");
    run(shelf.take_big());
    expect("Y(3) Y(2) Done(())");
    run(shelf.doubled());
    expect("Y(1) Y(2) Done(Shelf { books: [99, 99] })");
    let shared = Rc::new(Shelf { books: vec![7] });
    run(Rc::clone(&shared).owners());
    expect(r#"Y(2) Done("[7]")"#);
}
