//! A method's argument may yield while its receiver is a local that the method borrows.

use crate::support::*;

#[coro::coroutine(yield = usize)]
fn gather(#[resume] _: char) -> String {
    let mut word = String::new();
    while word.len() < 3 {
        word.push(yield_!(word.len()));
    }
    word
}

#[test]
fn works() {
    feed(&mut gather(), "-abc".chars());
    expect(r#"Y(0) Y(1) Y(2) Done("abc")"#);
}
