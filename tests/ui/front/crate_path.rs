#[coro::coroutine(yield = u32, crate = "coro")]
fn quoted() {}

#[coro::coroutine(yield = u32, crate)]
fn no_value() {}

fn main() {}
