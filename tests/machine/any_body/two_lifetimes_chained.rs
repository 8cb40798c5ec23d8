//! A generator with two reference parameters may chain them and yield from the chain, with no lifetime named.

#[coro::coroutine(yield = u32)]
fn both(front: &[u32], back: &[u32]) {
    for number in front.iter().chain(back) {
        yield_!(*number);
    }
}

#[test]
fn works() {
    assert_eq!(both(&[1, 2], &[3]).collect::<Vec<_>>(), [1, 2, 3]);
}
