// A variable set on one path only cannot be read after a yield.
#[coro::coroutine(yield = i32)]
fn partly(set: bool) {
    let n: i32;
    if set {
        yield_!(0);
        n = 1;
    }
    yield_!(2);
    yield_!(n);
}

fn main() {
    assert_eq!(partly(true).count(), 3);
}
