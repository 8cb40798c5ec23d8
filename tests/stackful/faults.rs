//! Leaks, misplaced yielders and stacks that cannot be had. Guards are tested in `coro-runtime`.

use std::hint::black_box;
use std::sync::mpsc;
use std::{mem, thread};

use coro::{Handle, Stackful, Yielder};

use crate::support::{Noisy, OnDrop, expect, log, panic_message};

#[test]
fn a_leaked_stack_is_never_reused() {
    let (go, wait) = mpsc::channel::<()>();
    let (report, sum) = mpsc::channel::<u64>();
    let mut co = Stackful::new(move |yielder, ()| {
        let local: [u64; 512] = [3; 512];
        let borrow: &[u64; 512] = &local;
        thread::scope(|scope| {
            scope.spawn(move || {
                wait.recv().unwrap();
                report.send(black_box(borrow).iter().sum()).unwrap();
            });
            yielder.suspend(());
        });
    });
    co.next();
    mem::forget(co);

    let scribble = || Stackful::new(|yielder, ()| yielder.suspend(black_box([9_u64; 2048])[0]));
    let mut others: Vec<_> = (0..100).map(|_| scribble()).collect();
    assert!(others.iter_mut().all(|co| co.next() == Some(9)));
    go.send(()).unwrap();
    assert_eq!(sum.recv(), Ok(3 * 512));
}

#[test]
fn swapped_scoped_coroutines_are_both_dropped() {
    let named = |name: &'static str| {
        Stackful::new(move |yielder, ()| {
            let _frame: Noisy = Noisy(name);
            yielder.suspend(());
        })
    };
    named("a").scoped(|a| {
        named("b").scoped(|b| {
            a.next().and(b.next()).unwrap();
            mem::swap(a, b);
        });
        expect("~a");
    });
    expect("~b");
}

fn through_the_outer_yielder() -> impl Iterator<Item = char> {
    Stackful::new(|outer, ()| {
        let _frame: Noisy = Noisy("outer");
        let inner = Stackful::new(|inner, ()| {
            let _frame: Noisy = Noisy("inner");
            outer.suspend('a');
            inner.suspend('b');
            outer.suspend('c');
        });
        inner.scoped(|inner| inner.for_each(log));
    })
}

#[test]
fn an_outer_yielder_suspends_the_inner_coroutine_too() {
    assert_eq!(through_the_outer_yielder().collect::<String>(), "ac");
    expect("b ~inner ~outer");
}

#[test]
fn both_stacks_unwind_when_dropped_at_an_outer_yield() {
    assert_eq!(through_the_outer_yielder().next(), Some('a'));
    expect("~inner ~outer");
}

#[test]
fn an_absurd_stack_size_is_an_error_that_names_it() {
    let error = Stackful::with_stack_size(usize::MAX, |_: &Yielder<()>, ()| ()).unwrap_err();
    let expected: String = format!(
        "no stack of {} bytes: the largest `stack_size` is",
        usize::MAX
    );
    assert!(error.to_string().starts_with(&expected), "{error}");
    assert!(Handle::<()>::with_stack_size(usize::MAX / 2, |_, ()| ()).is_err());
}

#[test]
fn the_smallest_stack_has_room_to_panic_with_a_backtrace() {
    let mut co = Stackful::with_stack_size(0, |_: &Yielder<()>, ()| {
        panic!(
            "{}",
            std::backtrace::Backtrace::force_capture()
                .to_string()
                .is_empty()
        )
    })
    .unwrap();
    assert_eq!(panic_message(|| co.next()), "false");
}

#[test]
fn threads_take_and_return_stacks_at_the_same_time() {
    let work = |id: usize| {
        let echo = |n: usize| {
            Stackful::new(move |yielder, ()| {
                let local: [usize; 2] = [id, n];
                (0..2).for_each(|_| yielder.suspend(*black_box(&local)));
            })
        };
        let mut all: Vec<_> = (0..500).map(echo).collect();
        for _ in 0..2 {
            assert!(
                all.iter_mut()
                    .enumerate()
                    .all(|(n, co)| co.next() == Some([id, n]))
            );
        }
    };
    thread::scope(|scope| {
        (0..4).for_each(|id| drop(scope.spawn(move || (0..3).for_each(|_| work(id)))))
    });
}

#[test]
fn a_yield_during_the_bodys_panic_leaves_the_thread_panicking_until_it_is_resumed() {
    let mut co = Stackful::new(|yielder, ()| {
        let _farewell = OnDrop(|| yielder.suspend("goodbye"));
        panic!("failed")
    });
    assert_eq!(co.next(), Some("goodbye"));
    let was_panicking: bool = thread::panicking();
    assert_eq!(panic_message(|| co.next()), "failed");
    assert!(was_panicking && !thread::panicking());
}
