fn outside() {
    coro::yield_!(1);
    coro::yield_from!(outside());
    coro::yielder!();
}

#[coro::coroutine(yield = u8)]
fn in_a_nested_function() {
    fn helper() {
        yield_!(1);
    }
}

#[coro::coroutine(yield = u8)]
async fn in_an_async_block() {
    println!("{:?}", async { yield_!(1) }.await);
}

#[coro::coroutine(yield = u8)]
fn in_a_constant() {
    const { yield_!(1) }
}

#[coro::coroutine(yield = u8, pinned)]
fn in_a_closure_of_a_future() {
    (0..2).for_each(|n| yield_!(n));
}

#[coro::coroutine(yield = u8, clone)]
fn on_a_stack_that_is_cloned() {
    yielder!().suspend(1);
}

#[coro::coroutine(yield = u8, pinned)]
fn awaiting() {
    yield_!(std::future::ready(1).await);
}

fn main() {}
