#[coro::coroutine(yield = &'static str, pinned)]
fn pinned(text: String) {
    yield_!(&text);
}

fn main() {}
