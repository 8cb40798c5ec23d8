#[coro::coroutine(yield = u8, pinned)]
fn wrong_item() {
    yield_!("text");
}

#[coro::coroutine(yield = u8, stackful)]
fn wrong_item_on_a_stack() {
    yield_!("text");
}

#[coro::coroutine(pinned)]
fn wrong_result() -> u8 {
    "text"
}

#[coro::coroutine(yield = u8, pinned)]
fn stream_in_a_plain_body() {
    yield_from!(futures::stream::iter([1]));
}

fn main() {}
