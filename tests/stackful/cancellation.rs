//! Dropping a coroutine before its end.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc;
use std::{process, thread};

use coro::{Handle, Stackful, Yielder};

use crate::support::{Noisy, OnDrop, expect, in_child_process, log, panic_message, text};

/// Whether the suspension ended by unwinding.
fn caught<Y>(yielder: &Yielder<Y>, value: Y) -> bool {
    catch_unwind(AssertUnwindSafe(|| yielder.suspend(value))).is_err()
}

#[test]
fn frames_are_dropped_innermost_first() {
    for (resumes, events) in [(0, "~captured"), (1, "~inner ~outer ~captured")] {
        let captured: Noisy = Noisy("captured");
        let co = Stackful::new(move |yielder, ()| {
            let _captured: Noisy = captured;
            let _outer: Noisy = Noisy("outer");
            [Noisy("inner")].iter().for_each(|_| yielder.suspend(()));
            log("end");
        });
        assert_eq!(co.take(resumes).count(), resumes);
        expect(events);
    }
}

#[test]
fn a_body_that_catches_the_unwinding_is_unwound_again() {
    let mut co = Stackful::new(|yielder, ()| {
        let _frame: Noisy = Noisy("frame");
        log(caught(yielder, Noisy("first")));
        log(caught(yielder, Noisy("second")));
        yielder.suspend(Noisy("third"));
        log("end");
    });
    co.next();
    drop(co);
    expect("~first true ~second true ~third ~frame");
}

#[test]
fn a_body_that_catches_the_unwinding_may_return() {
    let mut co = Stackful::new(|yielder, ()| {
        let _frame: Noisy = Noisy("frame");
        log(caught(yielder, ()));
        Noisy("result")
    });
    assert!(co.catch_resume(()).is_ok());
    drop(co);
    expect("true ~frame ~result");
}

#[test]
fn a_panic_after_the_catch_comes_out_of_the_drop() {
    let mut co = Stackful::new(|yielder, ()| {
        let _frame: Noisy = Noisy("frame");
        assert!(!caught(yielder, ()), "cancelled");
    });
    co.next();
    assert_eq!(panic_message(|| drop(co)), "cancelled");
    expect("~frame");
}

#[test]
fn a_yielded_value_that_panics_does_not_stop_the_unwinding() {
    let borrowed: Noisy = Noisy("borrowed");
    let co = Stackful::new(|yielder, ()| {
        let _frame = OnDrop(|| log(borrowed.0));
        caught(yielder, None);
        yielder.suspend(Some(OnDrop(|| panic!("bomb"))));
    });
    assert_eq!(
        panic_message(|| co.scoped(|co| co.next().is_some())),
        "bomb"
    );
    expect("borrowed");
}

#[test]
fn a_body_that_never_gives_up_aborts_the_process() {
    let child = in_child_process(|| {
        Stackful::new(|yielder, ()| {
            loop {
                caught(yielder, ());
            }
        })
        .next();
    });
    assert!(!child.status.success());
    assert!(text(&child.stderr).contains("cannot be dropped: its body caught the unwinding"));
}

#[test]
fn a_coroutine_is_dropped_while_its_resumer_panics() {
    let message: String = panic_message(|| {
        let co = Stackful::new(|yielder, ()| {
            let _frame: Noisy = Noisy("frame");
            yielder.suspend(());
        });
        co.scoped(|co| assert!(co.next().is_none(), "consumer"));
    });
    assert_eq!(message, "consumer");
    expect("~frame");
    assert!(!thread::panicking());
}

#[test]
fn a_destructor_runs_other_coroutines_during_the_unwinding() {
    let mut co = Stackful::new(|yielder, ()| {
        let _frame = OnDrop(|| {
            let mut helper = Stackful::new(|yielder, ()| {
                let _frame: Noisy = Noisy("helper");
                yielder.suspend(7);
            });
            log(helper.next().unwrap());
        });
        yielder.suspend(());
    });
    co.next();
    drop(co);
    expect("7 ~helper");
}

#[test]
fn a_coroutine_in_a_thread_local_is_unwound_when_the_thread_ends() {
    thread_local! {
        static KEPT: RefCell<Option<Box<dyn Iterator<Item = ()>>>> = const { RefCell::new(None) };
    }
    // The thread's stack pool is destroyed before `KEPT` in one order, and after it in the other.
    for pool_first in [false, true] {
        let (sender, receiver) = mpsc::channel();
        let thread = thread::spawn(move || {
            let count =
                || Stackful::new(|yielder, ()| (0..3).for_each(|n| yielder.suspend(n))).count();
            if pool_first {
                count();
            }
            let co = Stackful::new(move |yielder, ()| {
                let _frame = OnDrop(|| sender.send(count()).unwrap());
                yielder.suspend(());
            });
            KEPT.with_borrow_mut(|kept| kept.insert(Box::new(co)).next());
        });
        thread.join().unwrap();
        assert_eq!(receiver.try_recv(), Ok(3));
    }
}

/// Runs `co` to an `exit(7)`, which on some systems drops it with the thread-local that owns it.
fn exits_while_a_thread_local_owns(co: impl Iterator<Item = ()> + 'static) {
    thread_local! {
        static KEPT: RefCell<Option<Box<dyn Iterator<Item = ()>>>> = const { RefCell::new(None) };
    }
    let child = in_child_process(|| {
        KEPT.with_borrow_mut(|kept| kept.insert(Box::new(co)).for_each(drop));
    });
    assert_eq!(child.status.code(), Some(7), "{}", child.status);
}

fn exit_after_a_yield(yielder: &Yielder<()>) {
    let _frame = OnDrop(|| process::abort());
    yielder.suspend(());
    process::exit(7);
}

#[test]
fn a_coroutine_that_exits_the_process_keeps_its_stack() {
    exits_while_a_thread_local_owns(Stackful::new(|yielder, ()| exit_after_a_yield(yielder)));
}

#[test]
fn a_handle_that_exits_the_process_keeps_its_stack() {
    exits_while_a_thread_local_owns(Handle::new(|current, ()| exit_after_a_yield(current)));
}
