//! A condition yields only when it is reached, and a `while` condition yields on every turn.

use crate::support::*;

#[coro::coroutine(yield = &'static str)]
fn ladder(#[resume] _: bool) -> i32 {
    if yield_!("first") {
        1
    } else if tick("between", true) && yield_!("second") {
        yield_!("inside");
        2
    } else {
        3
    }
}

#[coro::coroutine(yield = i32)]
fn until_refused(#[resume] _: bool) -> i32 {
    let mut turns = 0;
    while yield_!(turns) {
        turns += 1;
        if turns == 2 {
            continue;
        }
        log("body");
    }
    while !yield_!(-1) {}
    turns
}

#[test]
fn works() {
    feed(&mut ladder(), [false, true]);
    expect(r#"Y("first") Done(1)"#);
    feed(&mut ladder(), [false, false, true, false]);
    expect(r#"Y("first") between Y("second") Y("inside") Done(2)"#);
    feed(&mut ladder(), [false, false, false]);
    expect(r#"Y("first") between Y("second") Done(3)"#);
    feed(
        &mut until_refused(),
        [false, true, true, true, false, false, true],
    );
    expect("Y(0) body Y(1) Y(2) body Y(3) Y(-1) Y(-1) Done(3)");
}
