//! A closure in the head of a yielding loop may read a parameter without `move`, as in a plain function.

#[coro::coroutine(yield = i32)]
fn warmer_than(readings: &[i32], limit: i32) {
    for reading in readings.iter().filter(|r| **r > limit) {
        yield_!(reading - limit);
    }
}

#[test]
fn works() {
    assert_eq!(warmer_than(&[18, 25, 21], 20).collect::<Vec<_>>(), [5, 1]);
}
