//! An `unsafe` block covers the code on both sides of a yield, and raises no warning on either.

use crate::support::*;

#[coro::coroutine(yield = i32)]
fn first_two(items: &[i32; 2]) -> i32 {
    let start = items.as_ptr();
    unsafe {
        let first = *start;
        yield_!(first);
        yield_!(0);
        first + *start.add(1)
    }
}

#[coro::coroutine(yield = u32)]
fn decode(#[resume] _: u32) -> char {
    unsafe { char::from_u32_unchecked(yield_!(1) + yield_!(2)) }
}

#[test]
fn works() {
    run(first_two(&[3, 4]));
    expect("Y(3) Y(0) Done(7)");
    feed(&mut decode(), [0, 60, 5]);
    expect("Y(1) Y(2) Done('A')");
}
