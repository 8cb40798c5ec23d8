//! An argument is stored once, before the first resume and after it.

#[coro::coroutine(yield = u8)]
fn ends(buffer: [u8; 4096]) {
    yield_!(buffer[0]);
    yield_!(buffer[4095]);
}

#[test]
fn works() {
    let mut buffer = [1; 4096];
    buffer[4095] = 9;
    assert_eq!(ends(buffer).collect::<Vec<_>>(), [1, 9]);
    let size = size_of_val(&ends(buffer));
    assert!(size <= 4096 + 16, "{size}");
}
