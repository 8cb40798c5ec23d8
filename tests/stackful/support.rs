//! An event log, and ways to observe panics and dying processes.

use std::cell::RefCell;
use std::env;
use std::fmt::{Debug, Display};
use std::panic::{self, AssertUnwindSafe};
use std::process::{Command, Output};
use std::thread;

use coro::{Coroutine, CoroutineState};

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

/// Logs `~name` when it is dropped.
pub struct Noisy(pub &'static str);

impl Drop for Noisy {
    fn drop(&mut self) {
        log(format!("~{}", self.0));
    }
}

/// Runs a closure when it is dropped.
pub struct OnDrop<F: FnMut()>(pub F);

impl<F: FnMut()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        self.0();
    }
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

/// Runs the calling test again in a new process, where it runs `action` and goes no further.
pub fn in_child_process(action: impl FnOnce()) -> Output {
    const MARK: &str = "CORO_TEST_CHILD";
    if env::var_os(MARK).is_some() {
        action();
        std::process::exit(0);
    }
    Command::new(env::current_exe().unwrap())
        .args([thread::current().name().unwrap(), "--exact", "--nocapture"])
        .env(MARK, "1")
        .output()
        .unwrap()
}

pub fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}
