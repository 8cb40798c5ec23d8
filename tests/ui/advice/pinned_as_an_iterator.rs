#[coro::coroutine(yield = u32, pinned)]
fn a() {
    yield_!(1);
}
fn b() -> impl Iterator<Item = u32> {
    a()
}
fn main() {}
