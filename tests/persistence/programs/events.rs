//! A record of what a program does, in order.

use coro::{Coroutine, CoroutineState};
use std::cell::RefCell;
use std::fmt::Debug;

thread_local!(static EVENTS: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) });

pub fn log(event: String) {
    EVENTS.with_borrow_mut(|events| events.push(event));
}

pub fn tick<T>(event: &str, value: T) -> T {
    log(event.to_owned());
    value
}

/// Records `~name` when it is dropped.
#[derive(Clone)]
pub struct D(pub &'static str);

impl Drop for D {
    fn drop(&mut self) {
        log(format!("~{}", self.0));
    }
}

/// Resumes `coroutine` with each input, and records how each step ends.
pub fn feed<R, const N: usize>(
    coroutine: &mut impl Coroutine<R, Yield: Debug, Return: Debug>,
    inputs: [R; N],
) {
    for input in inputs {
        log(match coroutine.resume(input) {
            CoroutineState::Yielded(item) => format!("Y({item:?})"),
            CoroutineState::Complete(result) => format!("Done({result:?})"),
        });
    }
}

/// Checks the events since the last call.
#[track_caller]
pub fn expect(events: &str) {
    assert_eq!(EVENTS.take().join(" "), events);
}
