//! The callee and then the arguments of a call are evaluated left to right, around the yields.

use crate::support::*;

fn digits(a: i32, b: i32, c: i32, d: i32) -> i32 {
    log("digits");
    a * 1000 + b * 100 + c * 10 + d
}

fn repeat(text: String, times: i32) -> String {
    text.repeat(times as usize)
}

#[coro::coroutine(yield = i32)]
fn interleaved(#[resume] _: i32) -> i32 {
    digits(tick("a", 1), yield_!(10), tick("c", 3), yield_!(20))
}

#[coro::coroutine(yield = i32)]
fn computed_callee(#[resume] _: i32) -> String {
    let text = String::from("ab");
    tick("callee", repeat)(text, yield_!(1))
}

#[coro::coroutine]
fn resumed_callee(#[resume] _: fn(i32) -> i32) -> i32 {
    yield_!()(tick("argument", -6))
}

#[test]
fn works() {
    feed(&mut interleaved(), [0, 2, 4]);
    expect("a Y(10) c Y(20) digits Done(1234)");
    feed(&mut computed_callee(), [0, 3]);
    expect(r#"callee Y(1) Done("ababab")"#);
    feed(&mut resumed_callee(), [i32::signum, i32::abs]);
    expect("Y(()) argument Done(6)");
}
