#[coro::coroutine(yield = u8)]
async fn stream() {
    yield_!(1);
}

#[coro::coroutine(yield = u8, serde)]
fn saved() {
    yield_!(1);
}

#[coro::coroutine(yield = u8, boxed)]
fn boxed() {
    yield_!(1);
}

#[coro::coroutine(yield = u8)]
fn fallback() {
    (0..2).for_each(|n| yield_!(n));
}

pub fn callers() -> usize {
    let _ = stream();
    let expression = coro::generator!(stackful, || yield 1);
    saved().count() + boxed().count() + fallback().count() + expression.count()
}
