#![no_std]
#![forbid(unsafe_code)]

// Under the capture rules of edition 2021, these would have to name their lifetimes.
#[coro::coroutine(yield = u8)]
pub fn machine(bytes: &[u8], more: &[u8]) {
    yield_!(bytes[0] + more[0]);
}

#[coro::coroutine(yield = u8, pinned)]
pub fn pinned(bytes: &[u8], copy: [u8; 2]) {
    for byte in &copy {
        yield_!(*byte);
    }
    yield_from!(machine(bytes, &copy));
}

#[coro::coroutine(lend = &[u8])]
pub fn lending(bytes: &[u8]) {
    let copy = [bytes[0]; 2];
    yield_!(&copy);
    yield_from!(bytes.chunks(2));
}

pub fn sum(bytes: &[u8]) -> u8 {
    core::pin::pin!(pinned(bytes, [1, 2])).sum()
}
