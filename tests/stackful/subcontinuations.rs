//! The rules of section 5.3 of *Revisiting Coroutines*.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use coro::subcontinuation::{Controller, Subcontinuation, spawn};
use coro::{Handle, Stackful, Status};

use crate::support::{Noisy, OnDrop, expect, log};

fn is_usable<T: 'static>(controller: &Controller<T>) -> bool {
    controller.capture(|rest| rest.resume(())).is_ok()
}

#[test]
fn an_unused_controller_changes_nothing() {
    assert_eq!(spawn(|_| 1), 1);
}

#[test]
fn a_handler_that_drops_the_rest_aborts_it() {
    let result: u32 = spawn(|controller| {
        let _frame: Noisy = Noisy("frame");
        1 + controller.capture::<u32>(|_| 7).unwrap()
    });
    assert_eq!(result, 7);
    expect("~frame");
}

#[test]
fn each_capture_may_take_another_type() {
    let result: String = spawn(|controller| {
        let number: u32 = controller
            .capture(|rest| format!("({})", rest.resume(1)))
            .unwrap();
        let letter: char = controller
            .capture(|rest| format!("[{}]", rest.resume('a')))
            .unwrap();
        format!("{number}{letter}")
    });
    assert_eq!(result, "([1a])");
}

#[test]
fn an_outer_controller_captures_inner_subcomputations() {
    let result: String = spawn(|outer| {
        let length: usize = spawn(move |inner| {
            let captured: Controller<usize> = inner.clone();
            let own: Controller<String> = outer.clone();
            let word: &str = outer
                .capture(move |rest| {
                    assert!(!is_usable(&captured) && !is_usable(&own));
                    format!("<{}>", rest.resume("four"))
                })
                .unwrap();
            assert!(is_usable(&outer));
            inner.capture(|rest| 10 * rest.resume(())).unwrap();
            word.len()
        });
        length.to_string()
    });
    assert_eq!(result, "<40>");
}

#[test]
fn a_capture_takes_coroutines_with_it() {
    let result: u32 = spawn(|controller| {
        let _frame: Noisy = Noisy("root");
        let handle: Handle<()> = Handle::new(move |current, ()| {
            let _frame: Noisy = Noisy("handle");
            let this: Handle<()> = current.handle();
            let mut numbers = Stackful::new(move |yielder, ()| {
                let _frame: Noisy = Noisy("numbers");
                yielder.suspend(controller.capture(|rest| rest.resume(5) + 1).unwrap());
                let _ = controller.capture::<()>(move |_rest| {
                    assert_eq!(this.try_resume(()).unwrap_err().status(), Status::Waiting);
                    20
                });
            });
            numbers.by_ref().for_each(log);
        });
        handle.count() as u32
    });
    assert_eq!(result, 21);
    expect("5 ~numbers ~handle ~root");
}

#[test]
fn a_subcontinuation_takes_its_place_under_another_root() {
    struct Paused(Option<Subcontinuation<Controller<u32>, Paused>>);

    let Paused(rest) = spawn(|controller| {
        let host: Controller<u32> = controller.capture(|rest| Paused(Some(rest))).unwrap();
        host.capture(|rest| rest.resume(()) + 1).unwrap();
        Paused(None)
    });
    assert_eq!(
        spawn(|host| rest.unwrap().resume(host).0.map_or(10, |_| 0)),
        11
    );
}

#[test]
fn a_controller_is_an_error_once_its_subcomputation_has_ended() {
    let kept: Rc<Cell<Option<Controller<()>>>> = Rc::default();
    let keeper = || {
        let kept: Rc<Cell<Option<Controller<()>>>> = Rc::clone(&kept);
        move |controller: &Controller<()>| kept.set(Some(controller.clone()))
    };
    let endings: [fn(Controller<()>); 3] = [
        |_| (),
        |_| spawn(|_| panic!("inner")),
        |controller| controller.capture::<()>(drop).unwrap(),
    ];
    for ending in endings {
        let keep = keeper();
        let _ = catch_unwind(AssertUnwindSafe(|| {
            spawn(move |controller| {
                keep(&controller);
                ending(controller);
            })
        }));
        let stale: Controller<()> = kept.take().unwrap();
        let error: String = stale.capture::<()>(drop).unwrap_err().to_string();
        assert!(error.contains("after its subcomputation ended"));
        // A new subcomputation on the same pooled stack does not bring it back.
        assert!(!spawn(move |_| is_usable(&stale)));
    }
}

#[test]
fn a_handler_discarded_during_a_drop_is_outside_the_root() {
    spawn(|controller: Controller<()>| {
        let _frame: Noisy = Noisy("frame");
        catch_unwind(AssertUnwindSafe(|| controller.capture::<()>(drop))).unwrap_err();
        let own: Controller<()> = controller.clone();
        let probe = OnDrop(move || log(is_usable(&own)));
        let _ = controller.capture::<()>(move |_| drop(probe));
    });
    expect("false ~frame");
}
