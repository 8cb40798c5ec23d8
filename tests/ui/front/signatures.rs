#[coro::coroutine]
struct NotAFunction;

#[coro::coroutine]
const fn constant() {}

#[coro::coroutine]
extern "C" fn foreign() {}

#[coro::coroutine]
fn two_inputs(#[resume] a: u8, #[resume] b: u8) {}

#[coro::coroutine]
fn opaque_input(#[resume] input: impl Copy) {}

#[coro::coroutine(boxed)]
async fn stream_with_input(#[resume] input: u8) {}

#[coro::coroutine(boxed)]
async fn boxed_stream_with_result() -> u8 {
    1
}

#[coro::coroutine(yield = &str)]
fn ambiguous(text: &str, #[resume] input: &str) {}

#[coro::coroutine(pinned)]
fn loan_to_a_future(#[resume] input: &mut u8) {}

#[coro::coroutine(stackful)]
fn loan_to_a_stack(#[resume] input: &mut u8) {}

#[coro::coroutine(boxed)]
fn loan_to_a_box(#[resume] input: &mut u8) {}

#[coro::coroutine(yield = u8, pinned)]
fn nowhere_for_the_error() {
    yield_!("1".parse()?);
}

impl NotAFunction {
    #[coro::coroutine]
    fn resumed_receiver(#[resume] self) {}
}

#[coro::coroutine(yield = u8)]
fn names_the_iterator() -> impl Iterator<Item = u8> {
    yield_!(1);
}

fn main() {}
