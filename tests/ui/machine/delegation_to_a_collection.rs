#[coro::coroutine(yield = u32)]
fn all(numbers: Vec<u32>) {
    yield_from!(numbers);
}

fn main() {}
