//! The rules of section 5.2 of *Revisiting Coroutines*.

use std::cell::Cell;
use std::rc::Rc;

use coro::continuation::{Continuation, Control, run};

use crate::support::{Noisy, expect, log, panic_message};

#[test]
fn a_receiver_that_returns_gives_the_value() {
    assert_eq!(run(|control| 1 + control.call1cc(|_, _| 2)), 3);
}

#[test]
fn a_throw_unwinds_what_it_abandons_before_it_arrives() {
    run(|control| {
        log(control.call1cc(|control, exit| {
            let _middle: Noisy = Noisy("middle");
            control.call1cc::<()>(|control, _| {
                let _inner: Noisy = Noisy("inner");
                control.throw(exit, "thrown")
            });
            "returned"
        }));
    });
    expect("~inner ~middle thrown");
}

/// A continuation that is entered with a number and the continuation to come back to.
struct Turn(Continuation<(u32, Turn), ()>);

fn swap(control: &Control<'_, ()>, other: Turn, value: u32) -> (u32, Turn) {
    control.call1cc(move |control, me| control.throw(other.0, (value, Turn(me))))
}

#[test]
fn a_continuation_outlives_its_receiver_and_can_be_jumped_back_into() {
    run(|control| {
        let (mut value, mut producer) = control.call1cc(|control, consumer| {
            let _frame: Noisy = Noisy("producer");
            let (mut value, mut consumer) = (1, Turn(consumer));
            loop {
                (value, consumer) = swap(control, consumer, value * 2);
            }
        });
        while value < 20 {
            log(value);
            (value, producer) = swap(control, producer, value + 1);
        }
    });
    expect("2 6 14 ~producer");
}

#[test]
fn a_throw_after_the_return_is_a_clear_error() {
    let message: String = panic_message(|| {
        run(|control| {
            let kept: Rc<Cell<Option<Continuation<(), ()>>>> = Rc::default();
            let keeper: Rc<Cell<Option<Continuation<(), ()>>>> = Rc::clone(&kept);
            control.call1cc(move |_, continuation| {
                assert!(!continuation.is_spent());
                keeper.set(Some(continuation));
            });
            let continuation: Continuation<(), ()> = kept.take().unwrap();
            assert!(continuation.is_spent());
            control.throw(continuation, ())
        })
    });
    assert!(message.contains("entered twice"), "{message}");
}

#[test]
fn a_return_after_the_throw_is_a_clear_error() {
    let message: String = panic_message(|| {
        run(|control| {
            let (_, receiver) = control.call1cc(|control, caller| swap(control, Turn(caller), 0));
            swap(control, receiver, 0);
        })
    });
    assert!(message.contains("entered twice"), "{message}");
}

#[test]
fn a_panic_in_the_receiver_comes_out_of_call1cc() {
    let caught: String =
        run(|control| panic_message(|| control.call1cc::<()>(|_, _| panic!("receiver"))));
    assert_eq!(caught, "receiver");
}

#[test]
fn one_throw_leaves_thousands_of_segments() {
    fn descend(control: &Control<'_, u32>, exit: Continuation<u32, u32>, depth: u32) -> u32 {
        match depth {
            3000 => control.throw(exit, depth),
            _ => 1 + control.call1cc(move |control, _| descend(control, exit, depth + 1)),
        }
    }
    // The inner `run` is on a coroutine's stack, which dropping them recursively would overflow.
    let inner = || run(|control| control.call1cc(|control, exit| descend(control, exit, 0)));
    assert_eq!(run(move |_| inner()), 3000);
}
