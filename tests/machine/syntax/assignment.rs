//! An assignment evaluates its right side before its place, also when it destructures.

use crate::support::*;

struct Pair {
    left: usize,
    right: usize,
}

#[coro::coroutine(yield = usize)]
fn right_side_first(#[resume] _: usize) -> [usize; 3] {
    let mut cells = [0; 3];
    cells[tick("place", 0)] = yield_!(1);
    cells[yield_!(2)] = tick("value", 8);
    cells[yield_!(4)] = yield_!(3);
    cells
}

#[coro::coroutine(yield = usize)]
fn fields(total: &mut usize, #[resume] _: usize) {
    let mut pair = Pair { left: 1, right: 2 };
    pair.left = yield_!(pair.left);
    *total = pair.left + pair.right + yield_!(pair.left);
}

#[coro::coroutine(yield = usize)]
fn destructuring(#[resume] _: usize) -> (usize, usize) {
    let (mut a, mut b) = (1, 2);
    (a, b) = (b, yield_!(a));
    [a, _, b] = [b, yield_!(a), a];
    Pair { right: a, left: b } = Pair {
        left: a + b,
        right: yield_!(a),
    };
    _ = yield_!(b);
    (a, b)
}

#[test]
fn works() {
    feed(&mut right_side_first(), [0, 7, 1, 9, 2]);
    expect("Y(1) place value Y(2) Y(3) Y(4) Done([7, 8, 9])");
    let mut total = 0;
    feed(&mut fields(&mut total), [0, 10, 100]);
    expect("Y(1) Y(10) Done(())");
    assert_eq!(total, 112);
    feed(&mut destructuring(), [0, 5, 6, 30, 0]);
    expect("Y(1) Y(2) Y(5) Y(7) Done((30, 7))");
}
