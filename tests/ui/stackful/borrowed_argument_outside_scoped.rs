// The opaque type in the rewritten signature still carries the borrow.
#[coro::coroutine(yield = u8, stackful)]
fn bytes(data: &[u8]) {
    data.iter().for_each(|byte| yield_!(*byte));
}

fn main() {
    let data = vec![1, 2];
    let mut co = bytes(&data);
    co.next();
    std::mem::forget(co);
}
