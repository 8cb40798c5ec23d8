//! The guards of a `match` that yields.

use crate::support::{Noisy, expect, feed, run};

#[test]
fn a_guard_moves_what_an_earlier_arm_uses() {
    #[coro::coroutine(yield = Noisy)]
    fn body(kind: i32, a: Noisy, #[resume] _: bool) -> &'static str {
        match kind {
            0 => { a }.0,
            _ if yield_!(a) => "accepted",
            _ => "declined",
        }
    }
    feed(&mut body(0, Noisy("a")), [true]);
    expect("~a Done(\"a\")");
    feed(&mut body(1, Noisy("a")), [true, false]);
    expect("Y(Noisy(\"a\")) ~a Done(\"declined\")");
}

#[test]
fn a_guard_copies_its_binding_on_one_path() {
    #[coro::coroutine]
    fn body(value: Option<i32>, is_exact: bool) {
        match value {
            Some(n) if (if is_exact { n } else { 1 }) > 0 => yield_!(),
            _ => {}
        }
    }
    run(body(Some(0), true));
    run(body(Some(0), false));
    expect("Done(()) Y(()) Done(())");
}

#[test]
fn a_closure_in_a_guard_that_yields_borrows_the_binding() {
    #[coro::coroutine(yield = bool)]
    fn body(value: Option<String>, #[resume] _: bool) -> String {
        match value {
            Some(word) if yield_!(["a", "b"].iter().any(|it| *it == word)) => word,
            _ => String::new(),
        }
    }
    feed(&mut body(Some("b".to_owned())), [true; 2]);
    expect("Y(true) Done(\"b\")");
}
