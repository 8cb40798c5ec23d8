//! A local's type may be settled by a use that comes after a yield.

use crate::support::*;
use std::collections::BTreeSet;

#[coro::coroutine(yield = usize)]
fn literal_width() -> u16 {
    let n = 7;
    yield_!(size_of_val(&n));
    n
}

#[coro::coroutine(yield = usize)]
fn filled_later(#[resume] _: char) -> (Vec<char>, Option<char>) {
    let mut seen = Vec::new();
    let mut previous = None;
    loop {
        let letter = yield_!(seen.len());
        if letter == '.' {
            return (seen, previous);
        }
        seen.push(letter);
        previous = Some(letter.to_ascii_uppercase());
    }
}

#[coro::coroutine]
fn chosen_by_the_result() -> (BTreeSet<i32>, f32, String) {
    let unique = [3, 1, 3].into_iter().collect();
    let parsed = "2.5".parse().unwrap();
    yield_!();
    let blank = Default::default();
    yield_!();
    (unique, parsed, blank)
}

#[test]
fn works() {
    run(literal_width());
    expect("Y(2) Done(7)");
    feed(&mut filled_later(), "-ab.".chars());
    expect("Y(0) Y(1) Y(2) Done((['a', 'b'], Some('B')))");
    run(chosen_by_the_result());
    expect(r#"Y(()) Y(()) Done(({1, 3}, 2.5, ""))"#);
}
