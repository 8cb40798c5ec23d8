//! A panic on the coroutine's stack unwinds it and reaches the resumer with its payload.

use crate::support::{Noisy, expect};
use coro::{Coroutine, CoroutineState::Yielded, Status, Yielder};
use std::panic::{AssertUnwindSafe, catch_unwind, panic_any};

fn fail_later(yielder: &Yielder<i32, ()>) {
    let _frame = Noisy("frame");
    yielder.suspend(1);
    panic_any(404_u16);
}

#[coro::coroutine(yield = i32)]
fn fragile(_arg: Noisy) {
    let _top = Noisy("top");
    fail_later(yielder!());
}

#[test]
fn panic_crosses_resume() {
    let mut co = fragile(Noisy("arg"));
    let mut bystander = fragile(Noisy("other"));
    assert_eq!(co.resume(()), Yielded(1));
    assert_eq!(co.status(), Status::Suspended);

    let payload = catch_unwind(AssertUnwindSafe(|| {
        let _caller = Noisy("caller");
        co.resume(())
    }))
    .unwrap_err();
    assert_eq!(payload.downcast_ref::<u16>(), Some(&404));
    expect("~frame ~top ~arg ~caller");
    assert_eq!(co.status(), Status::Panicked);
    assert!(catch_unwind(AssertUnwindSafe(|| co.resume(()))).is_err());
    drop(co);
    expect("");

    assert_eq!(bystander.resume(()), Yielded(1));
}
