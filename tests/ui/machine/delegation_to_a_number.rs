#[coro::coroutine(yield = u32)]
fn all(number: u32) {
    yield_from!(number);
}

fn main() {}
