// What an item borrows must outlive it, whatever the body or the caller does.
use std::cell::Ref;

#[coro::coroutine(lend = &str)]
fn ends_before_the_yield() {
    yield_!({
        let text = String::new();
        text.as_str()
    });
}

#[coro::coroutine(lend = (&'a str, &str))]
fn named_lifetime_is_not_lent<'a>(_: &'a u8) {
    let text = String::new();
    yield_!((&text, &text));
}

#[coro::coroutine(lend = Result<&str, &'static str>)]
fn error_borrows_a_local() {
    let text = String::new();
    Err(text.as_str())?;
}

#[coro::coroutine(lend = &str)]
fn passes_on(text: &str) {
    yield_!(text);
}

fn argument_ends_under_a_leaked_coroutine() {
    let text = String::new();
    let co = Box::leak(Box::new(Box::pin(passes_on(&text))));
    let item = co.as_mut().next();
    drop(text);
    println!("{item:?}");
}

#[coro::coroutine(lend = Ref<'_, u8>)]
fn guards() {}

fn destructor_runs_after_the_next() {
    let mut co = std::pin::pin!(guards());
    let _first = co.as_mut().next();
    co.as_mut().next();
}

fn main() {}
