#[coro::coroutine(yield = u8)]
fn machine() {
    yield_!(1);
}

#[coro::coroutine(yield = u8)]
fn in_a_closure() {
    (0..2).for_each(|n| yield_!(n));
}

fn main() {
    assert_eq!(machine().next(), Some(1));
}
