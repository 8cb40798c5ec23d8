#[coro::coroutine(yield = u32)]
fn sentry() {
    yield_!('walking 1);
    yield_!(2);
}

#[coro::coroutine(stackful)]
fn idle() {
    yield_!('resting);
}
