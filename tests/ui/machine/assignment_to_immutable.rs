// A variable declared without `mut` stays immutable after a yield.
#[coro::coroutine(yield = i32)]
fn overwrite() {
    let n = 1;
    yield_!(n);
    n = 2;
    yield_!(n);
}

fn main() {
    assert_eq!(overwrite().count(), 2);
}
