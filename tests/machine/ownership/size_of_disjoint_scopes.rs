//! Locals of disjoint scopes share their space, and a local that crosses no yield takes none.

use std::hint::black_box;

#[coro::coroutine(yield = u8)]
fn one_at_a_time() {
    let last = {
        let a = black_box([1u8; 4096]);
        yield_!(0);
        a[4095]
    };
    {
        let b = black_box([last + 1; 4096]);
        yield_!(last);
        yield_!(b[4095]);
    }
}

#[coro::coroutine(yield = u8)]
fn scratch() {
    yield_!(0);
    let last = {
        let buffer = black_box([7u8; 4096]);
        buffer[4095]
    };
    yield_!(last);
}

#[test]
fn works() {
    let size = size_of_val(&one_at_a_time());
    assert!(size <= 4096 + 16, "{size}");
    assert_eq!(one_at_a_time().collect::<Vec<_>>(), [0, 1, 2]);

    let size = size_of_val(&scratch());
    assert!(size <= 16, "{size}");
    assert_eq!(scratch().collect::<Vec<_>>(), [0, 7]);
}
