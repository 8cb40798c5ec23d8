#[coro::coroutine(yield = u32)]
fn a() {
    yield 1;
}
fn main() {
    a().count();
}

#[coro::coroutine(yield = u32)]
async fn doubled(numbers: impl futures::Stream<Item = u32>) {
    for await n in numbers {
        yield_!(n * 2);
    }
}
