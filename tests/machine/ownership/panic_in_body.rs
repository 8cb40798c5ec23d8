//! A panic drops each value once, in order, on its way out; the coroutine then refuses to resume.

use crate::support::*;
use coro::{Coroutine, CoroutineState::Yielded, Status};
use std::panic::{AssertUnwindSafe, catch_unwind};

fn fail() {
    panic!("boom");
}

#[coro::coroutine(yield = i32)]
fn fragile(_arg: Noisy) {
    let _guard = Noisy("guard");
    let used_later = Noisy("used_later");
    let gone = Noisy("gone");
    yield_!(1);
    drop(gone);
    let _fresh = Noisy("fresh");
    fail();
    yield_!(2);
    drop(used_later);
}

#[test]
fn works() {
    let mut co = fragile(Noisy("arg"));
    assert_eq!(co.resume(()), Yielded(1));
    let payload = catch_unwind(AssertUnwindSafe(|| co.resume(()))).unwrap_err();
    assert_eq!(payload.downcast_ref::<&str>(), Some(&"boom"));
    expect("~gone ~fresh ~used_later ~guard ~arg");
    assert_eq!(co.status(), Status::Panicked);

    assert!(catch_unwind(AssertUnwindSafe(|| co.resume(()))).is_err());
    assert_eq!(co.status(), Status::Panicked);
    drop(co);
    expect("");
}
