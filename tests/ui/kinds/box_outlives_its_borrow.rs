#[coro::coroutine(yield = u8, boxed, pinned)]
fn bytes(data: &[u8]) {
    yield_!(data[0]);
}

fn main() {
    // Its destructor may use the borrow.
    let _co;
    let data = vec![1];
    _co = bytes(&data);
}
