#[coro::coroutine(pinned)]
fn pinned() {
    yield_!();
}

fn main() {
    std::pin::Pin::new(&mut pinned());
}
