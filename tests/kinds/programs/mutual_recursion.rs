#[coro::coroutine(yield = u32)]
pub fn even(n: u32) {
    yield_!(n);
    yield_from!(odd(n + 1));
}

#[coro::coroutine(yield = u32)]
fn odd(n: u32) {
    yield_from!(even(n + 1));
}
