//! A plain `&mut` to a local can be used after a yield, and writes reach the local.

#[coro::coroutine(yield = u8)]
fn bump() {
    let mut level = 1;
    let slot = &mut level;
    yield_!(0);
    *slot += 4;
    yield_!(level);
}

#[test]
fn works() {
    assert_eq!(bump().collect::<Vec<_>>(), [0, 5]);
}
