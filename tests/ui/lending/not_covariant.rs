// Through these the caller could leave a short borrow in the coroutine.
use std::cell::Cell;

#[coro::coroutine(lend = &mut Vec<&str>)]
fn behind_mut() {}

#[coro::coroutine(lend = &Cell<&str>)]
fn in_a_cell() {}

struct Callback<'a>(fn(&'a str));

#[coro::coroutine(lend = Callback<'_>)]
fn contravariant() {}

fn main() {}
