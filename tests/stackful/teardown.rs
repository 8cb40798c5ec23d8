//! Coroutines that are still suspended when their thread ends.

use std::any::Any;
use std::cell::RefCell;
use std::sync::mpsc::{self, Sender};
use std::thread;

use coro::{Stackful, Status};

use crate::support::{OnDrop, panic_message};

thread_local! {
    static KEPT: RefCell<Option<Box<dyn Any>>> = const { RefCell::new(None) };
    static NAME: String = String::from("borrowed");
}

/// What a thread reports, up to the end of its thread-locals' destructors.
fn reports(work: fn(Sender<String>)) -> Vec<String> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || work(sender)).join().unwrap();
    receiver.try_iter().collect()
}

/// Uses `KEPT` before `make` can run the thread's first stack.
fn keep<T: 'static>(make: impl FnOnce() -> T) {
    KEPT.with_borrow_mut(|kept| *kept = Some(Box::new(make())));
}

fn started<C: Iterator>(mut co: C) -> C {
    co.next().unwrap();
    co
}

fn count() -> usize {
    Stackful::new(|yielder, ()| (0..3).for_each(|n| yielder.suspend(n))).count()
}

#[test]
fn a_stranded_stack_is_not_unwound() {
    let reports: Vec<String> = reports(|sender| {
        keep(|| {
            started(Stackful::new(move |yielder, ()| {
                NAME.with(|name| {
                    let _reader = OnDrop(|| sender.send(name.clone()).unwrap());
                    yielder.suspend(());
                })
            }))
        })
    });
    assert_eq!(reports, [""; 0]);
}

#[test]
fn a_stranded_stack_is_not_resumed() {
    let reports: Vec<String> = reports(|sender| {
        keep(|| {
            let mut co = started(Stackful::new(|yielder, ()| {
                NAME.with(|name| name.chars().for_each(|letter| yielder.suspend(letter)))
            }));
            OnDrop(move || {
                sender.send(panic_message(|| co.next())).unwrap();
                assert_eq!(co.status(), Status::Panicked);
            })
        })
    });
    let refusal: &str = "coroutine `{closure}` cannot be resumed: it was suspended when its \
                         thread began to destroy its thread-locals";
    assert_eq!(reports, [refusal]);
}

#[test]
fn a_thread_locals_destructor_runs_and_unwinds_new_coroutines() {
    let reports: Vec<String> = reports(|sender| {
        keep(|| {
            count();
            OnDrop(move || {
                let co = Stackful::new(|yielder, ()| {
                    let _frame = OnDrop(|| sender.send(count().to_string()).unwrap());
                    (0..3).for_each(|n| yielder.suspend(n));
                });
                assert_eq!(co.scoped(|co| co.nth(1)), Some(1));
            })
        })
    });
    assert_eq!(reports, ["3"]);
}

#[test]
fn a_stack_in_a_younger_thread_local_is_unwound() {
    let reports: Vec<String> = reports(|sender| {
        count();
        keep(|| {
            started(Stackful::new(move |yielder, ()| {
                let _frame = OnDrop(|| sender.send(count().to_string()).unwrap());
                yielder.suspend(());
            }))
        })
    });
    assert_eq!(reports, ["3"]);
}

#[test]
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn a_destructor_cannot_capture_its_way_out_of_exit() {
    let output = crate::support::in_child_process(|| {
        keep(|| ());
        coro::subcontinuation::spawn(|controller| {
            keep(|| OnDrop(move || eprintln!("{:?}", controller.capture::<()>(std::mem::forget))));
            std::process::exit(7);
        });
        std::process::abort();
    });
    assert_eq!(output.status.code(), Some(7));
    assert_eq!(crate::support::text(&output.stderr), "Err(OutsideRoot)\n");
}
