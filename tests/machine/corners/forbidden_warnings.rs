//! The output builds, with no warning, where whole groups of lints are forbidden.
#![forbid(unused)]

#[coro::coroutine(yield = u32)]
fn from(mut next: u32) {
    loop {
        yield_!(next);
        next += 1;
    }
}

#[test]
fn works() {
    assert_eq!(from(1).take(2).collect::<Vec<_>>(), [1, 2]);
}
