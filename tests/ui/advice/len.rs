#[coro::coroutine(yield = u32, len = 1, boxed)]
fn boxed() {}

#[coro::coroutine(lend = &u32, len = 1)]
fn lending() {}

#[coro::coroutine(yield = u32)]
fn uncounted() {}

fn main() {
    uncounted().len();
}
