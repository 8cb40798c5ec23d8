//! The operand of `yield_!`, `return` and `break` may itself yield, innermost first.

use crate::support::*;

#[coro::coroutine(yield = i32)]
fn echo(#[resume] first: i32) -> i32 {
    yield_!(yield_!(yield_!(first) + 1) * yield_!(0))
}

#[coro::coroutine(yield = i32)]
fn early(#[resume] first: i32) -> i32 {
    if first > 0 {
        return first + yield_!(1);
    }
    yield_!(if first == 0 { return -1 } else { 2 })
}

#[coro::coroutine(yield = i32)]
fn breaks(#[resume] _: i32) -> i32 {
    let found = 'search: loop {
        let inner = loop {
            match yield_!(1) {
                0 => break yield_!(2),
                1 => break 'search yield_!(3) * 2,
                _ => {}
            }
        };
        log(inner);
    };
    found + 1
}

#[test]
fn works() {
    feed(&mut echo(), [5, 10, 3, 4, 99]);
    expect("Y(5) Y(11) Y(0) Y(12) Done(99)");
    feed(&mut early(), [4, 10]);
    expect("Y(1) Done(14)");
    feed(&mut early(), [0]);
    expect("Done(-1)");
    feed(&mut early(), [-3, 8]);
    expect("Y(2) Done(8)");
    feed(&mut breaks(), [0, 9, 0, 77, 1, 20]);
    expect("Y(1) Y(1) Y(2) 77 Y(1) Y(3) Done(41)");
}
