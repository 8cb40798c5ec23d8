//! With an effect in the place, `+=` runs the right side first for numbers and last for other types.

use crate::support::{expect, feed, tick};
use std::num::Wrapping;

#[coro::coroutine(yield = u8)]
fn both(plain: &mut [u8], wrapping: &mut [Wrapping<u8>], #[resume] _: u8) {
    plain[tick("plain", 1)] += yield_!(1);
    wrapping[tick("wrapping", 0)] += Wrapping(yield_!(2));
}

#[test]
fn works() {
    let (mut plain, mut wrapping) = ([1, 2], [Wrapping(250)]);
    feed(&mut both(&mut plain, &mut wrapping), [0, 3, 10]);
    expect("Y(1) plain wrapping Y(2) Done(())");
    assert_eq!((plain, wrapping), ([1, 5], [Wrapping(4)]));
}
