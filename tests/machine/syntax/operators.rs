//! Operands run left to right whatever the precedence, and a variable is read before a later yield.

use crate::support::*;

#[coro::coroutine(yield = i32)]
fn precedence(#[resume] _: i32) -> i32 {
    tick("a", 100) - yield_!(1) * tick("b", 10) - (yield_!(2) - tick("c", 1))
}

#[coro::coroutine(yield = i32)]
fn read_early(#[resume] _: i32) -> i32 {
    let mut n = 2;
    n * {
        n += 5;
        yield_!(n)
    } + n
}

#[coro::coroutine(yield = i32)]
fn unary_and_casts(#[resume] _: i32) -> (i32, i32, i64, bool) {
    let negated = -yield_!(1).pow(2);
    let flipped = !yield_!(2) & 0xf;
    let wrapped = yield_!(3) as u8 as i64 + (yield_!(4) + 1) as i8 as i64;
    (negated, flipped, wrapped, negated < yield_!(5) << 1)
}

#[coro::coroutine]
fn dereference(#[resume] _: &'static i32) -> i32 {
    *yield_!() % *yield_!()
}

#[test]
fn works() {
    feed(&mut precedence(), [0, 3, 5]);
    expect("a Y(1) b Y(2) c Done(66)");
    feed(&mut read_early(), [0, 10]);
    expect("Y(7) Done(27)");
    feed(&mut unary_and_casts(), [0, 3, 5, 258, 127, -4]);
    expect("Y(1) Y(2) Y(3) Y(4) Y(5) Done((-9, 10, -126, true))");
    feed(&mut dereference(), [&0, &17, &5]);
    expect("Y(()) Y(()) Done(2)");
}
