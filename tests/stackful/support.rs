//! An event log, and ways to observe panics and dying processes.

#[path = "../common/child.rs"]
mod child;
#[path = "../common/events.rs"]
mod events;

pub use events::*;

use std::env;
use std::process::Output;

/// Runs a closure when it is dropped.
pub struct OnDrop<F: FnMut()>(pub F);

impl<F: FnMut()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        self.0();
    }
}

/// Runs the calling test again in a new process, where it runs `action` and goes no further.
pub fn in_child_process(action: impl FnOnce()) -> Output {
    const MARK: &str = "CORO_TEST_CHILD";
    if env::var_os(MARK).is_some() {
        action();
        std::process::exit(0);
    }
    child::this_test().env(MARK, "1").output().unwrap()
}

pub fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}
