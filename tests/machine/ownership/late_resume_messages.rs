//! The panic from a late `resume` names the coroutine, and tells an end from an earlier panic.

use coro::Coroutine;
use std::panic::{AssertUnwindSafe, catch_unwind};

#[coro::coroutine]
fn lighthouse(fail: bool) {
    yield_!();
    assert!(!fail);
}

fn late_message(fail: bool) -> String {
    let mut co = lighthouse(fail);
    let mut resume = || catch_unwind(AssertUnwindSafe(|| co.resume(())));
    assert!(resume().is_ok());
    assert_eq!(resume().is_err(), fail);
    match resume().unwrap_err().downcast::<String>() {
        Ok(text) => *text,
        Err(payload) => payload.downcast::<&str>().unwrap().to_string(),
    }
}

#[test]
fn works() {
    let (after_end, after_panic) = (late_message(false), late_message(true));
    assert_ne!(after_end, after_panic);
    assert!(after_panic.contains("panic"), "{after_panic}");
    assert!(after_end.contains("lighthouse"), "{after_end}");
    assert!(after_panic.contains("lighthouse"), "{after_panic}");
}
