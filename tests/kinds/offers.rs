//! A boxed child may borrow its pinned parent only while the parent is sure to drop it first.

use std::pin::Pin;
use std::task::{Context, Waker};

use coro::__private::{Joiner, Local, Types, returning};

use crate::support::panic_message;

#[coro::coroutine(yield = u8, boxed)]
fn bytes(text: &str) {
    for byte in text.bytes() {
        yield_!(byte);
    }
}

#[test]
fn a_child_that_was_offered_from_the_heap_and_leaked_never_runs() {
    let parent = returning::<u8, (), (), _>(async |handle, ()| {
        let text: String = String::from("gone");
        let types: Types<u8, ()> = Types::of(&handle);
        let mut offer: Pin<Box<_>> =
            Box::pin(Joiner(bytes(&text)).join(types, (), |it| it, handle));
        assert!(
            offer
                .as_mut()
                .poll(&mut Context::from_waker(Waker::noop()))
                .is_pending()
        );
        std::mem::forget(offer);
        drop(text);
        std::future::pending::<()>().await;
    });
    let mut parent = Local::joining(parent.pinned("parent"));
    let message: String = panic_message(|| parent.next());
    assert!(
        message.starts_with("coroutine `parent` is not `async`"),
        "{message}"
    );
}
