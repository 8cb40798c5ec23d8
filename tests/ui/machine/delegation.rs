#[coro::coroutine(yield = String)]
fn names() {
    yield_!(String::new());
}

#[coro::coroutine(yield = u32)]
fn wrong_items() {
    yield_from!(names());
}

#[coro::coroutine(yield = String)]
fn wrong_inputs(#[resume] _first: u32) {
    yield_from!(names());
}

fn main() {}
