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

#[coro::coroutine(yield = u32)]
fn countdown(n: u32) {
    yield_!(n);
    if n > 0 {
        yield_from!(countdown(n - 1));
    }
}

#[coro::coroutine(yield = u32)]
fn count_up(n: u32) {
    if n > 0 {
        for lower in count_up(n - 1) {
            yield_!(lower);
        }
    }
    yield_!(n);
}

fn main() {}
