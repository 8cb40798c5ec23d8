//! Fields are evaluated as written, not as declared, and `..base` comes last.

use crate::support::*;

#[derive(Debug, Clone, Copy, PartialEq)]
struct Size {
    width: i32,
    height: i32,
    depth: i32,
}

const CUBE: Size = Size {
    width: 1,
    height: 1,
    depth: 1,
};

#[coro::coroutine(yield = i32)]
fn written_order(#[resume] _: i32) -> Size {
    let height = 2;
    Size {
        depth: tick("depth", 3),
        height,
        width: yield_!(height),
    }
}

#[coro::coroutine(yield = i32)]
fn base_last(#[resume] _: i32) -> Size {
    Size {
        height: yield_!(1),
        ..tick("base", CUBE)
    }
}

#[coro::coroutine(yield = i32)]
fn resumed_base(#[resume] first: Size) -> Option<Size> {
    Some(Size {
        width: tick("width", first.width + 4),
        ..yield_!(1)
    })
}

#[test]
fn works() {
    feed(&mut written_order(), [0, 9]);
    expect("depth Y(2) Done(Size { width: 9, height: 2, depth: 3 })");
    feed(&mut base_last(), [0, 9]);
    expect("Y(1) base Done(Size { width: 1, height: 9, depth: 1 })");
    feed(&mut resumed_base(), [CUBE, Size { depth: 7, ..CUBE }]);
    expect("width Y(1) Done(Some(Size { width: 5, height: 1, depth: 7 }))");
}
