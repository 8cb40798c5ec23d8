//! A body that borrows its own local allocates once, at its first resume, and can be moved and sent while suspended.

use crate::allocator::allocations;
use coro::Status;

#[coro::coroutine(yield = u8)]
fn doubled(digits: [u8; 3]) {
    for digit in &digits {
        yield_!(digit * 2);
    }
}

#[test]
fn works() {
    assert_eq!(allocations(|| drop(doubled([1, 2, 3]))).0, 0);
    assert!(allocations(|| assert!(doubled([1, 2, 3]).eq([2, 4, 6]))).0 <= 1);

    let mut digits = doubled([1, 2, 3]);
    assert_eq!(
        (digits.next(), digits.status()),
        (Some(2), Status::Suspended)
    );
    let moved = Box::new(digits);
    assert_eq!(
        std::thread::spawn(move || moved.collect::<Vec<_>>())
            .join()
            .unwrap(),
        [4, 6]
    );
}
