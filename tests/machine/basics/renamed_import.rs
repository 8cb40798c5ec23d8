//! The attribute works under another name, in a crate that forbids `unsafe`; the first yield is coerced.

#![forbid(unsafe_code)]
use coro::coroutine as resumable;
use std::fmt::Display;

#[resumable(yield = Box<dyn Display>)]
fn mixed() {
    yield_!(Box::new(1));
    coro::yield_!(Box::new("two"));
}

#[test]
fn works() {
    assert_eq!(
        mixed().map(|item| item.to_string()).collect::<Vec<_>>(),
        ["1", "two"]
    );
}
