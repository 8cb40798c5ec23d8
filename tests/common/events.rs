//! An event log, and ways to drive a coroutine and to observe its panics.
#![allow(dead_code, reason = "each test binary uses a part")]

use coro::{Coroutine, CoroutineState};
use std::cell::RefCell;
use std::fmt::{Debug, Display};
use std::panic::{self, AssertUnwindSafe};

thread_local! {
    static EVENTS: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

pub fn log(event: impl Display) {
    EVENTS.with_borrow_mut(|events| events.push(event.to_string()));
}

/// Logs `name` and returns `value`.
pub fn tick<T>(name: &str, value: T) -> T {
    log(name);
    value
}

/// The events since the last call.
pub fn events() -> String {
    EVENTS.take().join(" ")
}

#[track_caller]
pub fn expect(wanted: &str) {
    assert_eq!(events(), wanted);
}

/// Logs `~name` when it is dropped.
#[derive(Clone, Debug, PartialEq)]
pub struct Noisy(pub &'static str);

impl Noisy {
    pub fn rename(&mut self, name: &'static str) {
        self.0 = name;
    }
}

impl Drop for Noisy {
    fn drop(&mut self) {
        log(format!("~{}", self.0));
    }
}

/// Resumes once for each input, logging `Y(value)` or `Done(value)`. Stops at `Done`.
pub fn feed<R>(
    co: &mut impl Coroutine<R, Yield: Debug, Return: Debug>,
    inputs: impl IntoIterator<Item = R>,
) {
    for input in inputs {
        match co.resume(input) {
            CoroutineState::Yielded(value) => log(format!("Y({value:?})")),
            CoroutineState::Complete(value) => return log(format!("Done({value:?})")),
        }
    }
}

pub fn run(mut co: impl Coroutine<Yield: Debug, Return: Debug>) {
    feed(&mut co, [(); 1000]);
}

#[track_caller]
pub fn panic_message<T>(action: impl FnOnce() -> T) -> String {
    let Err(payload) = panic::catch_unwind(AssertUnwindSafe(action)) else {
        panic!("it did not panic");
    };
    match payload.downcast::<String>() {
        Ok(message) => *message,
        Err(payload) => payload
            .downcast_ref::<&str>()
            .expect("a message")
            .to_string(),
    }
}
