#[coro::coroutine(yield = u8, stakful)]
fn misspelt() {}

#[coro::coroutine(yields = u8)]
fn misspelt_yield() {}

#[coro::coroutine(turbo)]
fn unknown() {}

#[coro::coroutine(resume = u8)]
fn from_another_crate() {}

#[coro::coroutine(pinned, pinned)]
fn twice() {}

#[coro::coroutine(yield u8)]
fn no_equals_sign() {}

#[coro::coroutine(yield = u8 pinned)]
fn no_comma() {}

#[coro::coroutine(clone = true)]
fn flag_with_a_value() {}

#[coro::coroutine(boxed(Sync))]
fn unknown_bound() {}

#[coro::coroutine(stack_size = 4096, clone)]
fn clone_of_a_stack() {}

#[coro::coroutine(pinned, serde)]
fn save_of_a_future() {}

#[coro::coroutine(boxed, clone)]
fn clone_of_a_box() {}

#[coro::coroutine(pinned, stackful)]
fn two_kinds() {}

#[coro::coroutine(stackful)]
async fn stream_on_a_stack() {}

#[coro::coroutine(boxed(Send), stackful)]
fn sendable_stack() {}

// Callers add no errors, whatever they do.
fn main() {
    for item in misspelt() {
        item.anything();
    }
    let _: Vec<u8> = unknown().zip(twice()).collect();
    let _: coro::Boxed<'_, u8> = clone_of_a_box().clone();
}
