// The `else` of a `let` must diverge, and a yield does not.
#[coro::coroutine(yield = i32)]
fn unwrap(value: Option<i32>) {
    let Some(n) = value else {
        yield_!(0);
    };
    yield_!(n);
}

fn main() {
    assert_eq!(unwrap(Some(1)).count(), 1);
}
