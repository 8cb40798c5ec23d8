#[coro::coroutine]
fn greetings() {
    yield_!("hello");
}

fn main() {}
