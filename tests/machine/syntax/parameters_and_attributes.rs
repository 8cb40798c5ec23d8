//! Parameters may be patterns, the resume parameter may stand anywhere, and attributes are kept.

#![deny(missing_docs)]
//! Shapes.
use crate::support::*;

/// Coroutines over points.
pub mod points {
    /// A place on a plane.
    pub struct Point {
        /// Across.
        pub x: i32,
        /// Down.
        pub y: i32,
    }

    /// Documented above the attribute.
    #[coro::coroutine(yield = i32)]
    pub fn parts(
        Point { x, y: mut down }: Point,
        &(a, _): &(i32, i32),
        [first, .., last]: [i32; 3],
        _: bool,
    ) {
        yield_!(x);
        down += a;
        yield_!(down);
        yield_!(first * last);
    }

    #[coro::coroutine(yield = i32)]
    /// Documented below the attribute.
    #[inline]
    pub fn between(low: i32, #[resume] (mut n, step): (i32, i32), high: i32) -> i32 {
        n += yield_!(low).0 * step;
        n += yield_!(high).1 * step;
        n
    }
}

#[test]
fn works() {
    let parts = points::parts(points::Point { x: 1, y: 2 }, &(10, 0), [3, 4, 5], true);
    assert_eq!(parts.collect::<Vec<_>>(), [1, 12, 15]);
    feed(&mut points::between(-1, 1), [(5, 10), (2, 0), (0, 30)]);
    expect("Y(-1) Y(1) Done(325)");
}
