#[coro::coroutine(lend = &str, yield = u8)]
fn both() {}

#[coro::coroutine(lend = &str, boxed)]
fn boxed() {}

#[coro::coroutine(lend = &str)]
fn with_a_result() -> u8 {
    0
}

#[coro::coroutine(lend = &str)]
fn with_an_input(#[resume] _input: u8) {}

#[coro::coroutine(lend = &impl Copy)]
fn opaque() {}

#[coro::coroutine(lend = &str)]
fn in_a_closure() {
    ["a"].iter().for_each(|it| yield_!(it));
}

#[coro::coroutine(lend = Result<(), &str>)]
fn lends_the_error_of_a_question_mark() {
    Err("text")?;
}

#[coro::coroutine(lend = &str)]
fn words() {}

fn main() {
    for _ in words() {}
}
