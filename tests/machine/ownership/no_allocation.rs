//! Making, resuming, finishing and dropping a state machine never touches the heap.

use crate::allocator::allocated;
use std::hint::black_box;

#[coro::coroutine(yield = u32)]
fn products(values: &[u32]) {
    let offset = move |n: u32| n + 1;
    for value in values {
        for factor in [1, 10] {
            yield_!(offset(value * factor));
        }
    }
}

#[test]
fn works() {
    assert_eq!(
        allocated(|| black_box(products(&[1, 2, 3])).sum::<u32>()),
        (72, 0)
    );
    assert_eq!(
        allocated(|| black_box(products(&[4, 5])).nth(1)),
        (Some(41), 0)
    );
    assert_eq!(allocated(|| black_box(Box::new(0_u32))).1, 4);
}
