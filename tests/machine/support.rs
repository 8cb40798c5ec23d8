//! An event log, so that a test can assert on the order of effects and drops.

use coro::{Coroutine, CoroutineState};
use std::cell::RefCell;
use std::fmt::{Debug, Display};

thread_local! {
    static EVENTS: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

pub fn log(event: impl Display) {
    let event = event.to_string();
    EVENTS.with_borrow_mut(|events| events.push(event));
}

/// Logs `name` and returns `value`.
pub fn tick<T>(name: &str, value: T) -> T {
    log(name);
    value
}

/// Logs `~name` when it is dropped.
#[derive(Clone, Debug, PartialEq)]
pub struct D(pub &'static str);

impl Drop for D {
    fn drop(&mut self) {
        log(format!("~{}", self.0));
    }
}

/// Resumes with each input until the end, and logs what comes back.
pub fn feed<R>(
    co: &mut impl Coroutine<R, Yield: Debug, Return: Debug>,
    inputs: impl IntoIterator<Item = R>,
) {
    for input in inputs {
        match co.resume(input) {
            CoroutineState::Yielded(value) => log(format!("Y({value:?})")),
            CoroutineState::Complete(result) => return log(format!("Done({result:?})")),
        }
    }
}

pub fn run(mut co: impl Coroutine<Yield: Debug, Return: Debug>) {
    feed(&mut co, [(); 1000]);
}

/// Checks the events since the last call.
#[track_caller]
pub fn expect(events: &str) {
    assert_eq!(EVENTS.take().join(" "), events);
}
