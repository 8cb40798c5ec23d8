use coro::Coroutine;

#[coro::coroutine(yield = u32)]
fn with_a_result() -> u32 {
    yield_!(1);
    2
}

#[coro::coroutine(yield = u32)]
fn with_an_input(#[resume] first: u32) {
    yield_!(first);
}

#[coro::coroutine(pinned, yield = u32)]
fn unmovable() {
    yield_!(1);
}

fn main() {
    for _ in with_a_result() {}
    for _ in with_an_input() {}
    let mut coroutine = unmovable();
    coroutine.resume(());
}
