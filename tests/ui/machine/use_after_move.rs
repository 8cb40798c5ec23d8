// A value moved before a yield cannot be used after it.
#[coro::coroutine(yield = usize)]
fn twice() {
    let text = String::from("once");
    drop(text);
    yield_!(0);
    yield_!(text.len());
}

fn main() {
    assert_eq!(twice().count(), 2);
}
