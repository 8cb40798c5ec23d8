//! `status` follows a coroutine to its end, after which `resume` panics and runs nothing.

use crate::support::*;
use coro::CoroutineState::{Complete, Yielded};
use coro::{Coroutine, Status};
use std::panic::{AssertUnwindSafe, catch_unwind};

#[coro::coroutine(yield = i32)]
fn short(_arg: Noisy) -> i32 {
    yield_!(1);
    tick("end", 2)
}

#[coro::coroutine]
fn no_yield() -> i32 {
    tick("only", 3)
}

#[test]
fn works() {
    let mut co = short(Noisy("arg"));
    assert_eq!(co.status(), Status::Suspended);
    assert_eq!(co.resume(()), Yielded(1));
    assert_eq!(co.status(), Status::Suspended);
    assert_eq!(co.resume(()), Complete(2));
    assert_eq!(co.status(), Status::Complete);
    expect("end ~arg");
    assert!(catch_unwind(AssertUnwindSafe(|| co.resume(()))).is_err());
    drop(co);
    expect("");

    let mut co = no_yield();
    assert_eq!(co.status(), Status::Suspended);
    assert_eq!(co.resume(()), Complete(3));
    assert_eq!(co.status(), Status::Complete);
    assert!(catch_unwind(AssertUnwindSafe(|| co.resume(()))).is_err());
    expect("only");
}
