#[coro::coroutine(yield = u8, pinned)]
fn machine() {
    yield_!(1);
}

#[coro::coroutine(yield = u8)]
fn in_a_closure() {
    (0..2).for_each(|n| yield_!(n));
}

fn main() {
    assert_eq!(std::pin::pin!(machine()).next(), Some(1));
}
