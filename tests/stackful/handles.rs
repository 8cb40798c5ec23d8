//! The rules of *Typing Coroutines*.

use std::any::Any;
use std::cell::OnceCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use coro::CoroutineState::{Complete, Yielded};
use coro::{Coroutine, Handle, ResumeError, Stackful, Status, Yielder};

use crate::support::{Noisy, OnDrop, expect, log, panic_message};

#[test]
fn activation_errors_name_each_state() {
    let outer: Handle<()> = Handle::new(|current, ()| {
        let outer: Handle<()> = current.handle();
        log(outer.try_resume(()).unwrap_err());
        let inner: Handle<()> = Handle::new(move |current, ()| {
            assert_eq!(current.handle().status(), Status::Running);
            assert_eq!(
                current.transfer(&outer, ()).unwrap_err().status(),
                Status::Waiting
            );
            log(outer.try_resume(()).unwrap_err());
        });
        assert_eq!(inner.try_resume(()), Ok(Complete(())));
        assert_eq!(current.handle().status(), Status::Running);
        log(current.transfer(&inner, ()).unwrap_err());
    });
    assert_eq!(outer.status(), Status::Suspended);
    assert_eq!(outer.try_resume(()), Ok(Complete(())));
    expect(
        "cannot activate a coroutine that is running \
         cannot activate a coroutine that is waiting for one that it resumed \
         cannot activate a coroutine that has completed",
    );
    assert_eq!(outer.try_resume(()).unwrap_err().status(), Status::Complete);
}

#[test]
fn a_handle_waits_for_a_coroutine_that_has_no_handle() {
    let co: Handle<Status> = Handle::new(|current, ()| {
        let this: Handle<Status> = current.handle();
        Stackful::new(move |yielder, ()| yielder.suspend(this.status()))
            .for_each(|status| current.suspend(status));
        current.suspend(current.handle().status());
    });
    assert_eq!(co.collect::<Vec<_>>(), [Status::Waiting, Status::Running]);
}

#[test]
fn the_trait_panics_where_try_resume_fails() {
    fn ask(yielder: &Yielder<u8>) {
        yielder.suspend(1);
    }
    let mut co: Handle<u8> = Handle::new(|current, ()| {
        ask(current);
        current.handle().resume(());
    });
    assert_eq!(co.resume(()), Yielded(1));
    assert_eq!(
        panic_message(|| co.resume(())),
        "cannot activate a coroutine that is running"
    );
    assert!(panic_message(|| co.resume(())).ends_with("after it panicked"));
}

#[test]
fn the_target_of_a_transfer_inherits_the_caller() {
    let target: Handle<usize, String, char> = Handle::new(|current, text: String| {
        current.suspend(text.len());
        't'
    });
    let shared: Handle<usize, String, char> = target.clone();
    let source: Handle<usize, u32, char> = Handle::new(move |current, number: u32| {
        log(current.transfer(&shared, number.to_string()).unwrap());
        log(current.transfer(&shared, String::new()).unwrap());
        's'
    });
    assert_eq!(source.try_resume(100), Ok(Yielded(3)));
    assert_eq!(source.try_resume(1), Ok(Complete('t')));
    assert_eq!(
        [source.status(), target.status()],
        [Status::Suspended, Status::Complete]
    );
    assert_eq!(source.try_resume(2), Ok(Complete('s')));
    expect("1 2");
}

#[test]
fn a_transfer_to_oneself_returns_its_argument() {
    let co: Handle<(), String, String> = Handle::new(|current, text: String| {
        current.transfer(&current.handle(), text + "!").unwrap()
    });
    assert_eq!(co.try_resume("hi".into()), Ok(Complete("hi!".into())));
}

#[test]
fn a_panic_after_a_transfer_reaches_the_caller_and_spares_the_source() {
    let target: Handle<()> = Handle::new(|_, ()| panic!("target"));
    let shared: Handle<()> = target.clone();
    let source: Handle<()> = Handle::new(move |current, ()| current.transfer(&shared, ()).unwrap());
    let error: ResumeError = source.catch_resume(()).unwrap_err();
    assert_eq!(error.to_string(), "the coroutine panicked: target");
    assert_eq!(
        [source.status(), target.status()],
        [Status::Suspended, Status::Panicked]
    );
    assert!(matches!(
        target.catch_resume(()),
        Err(ResumeError::NotSuspended(_))
    ));
}

#[test]
fn a_long_chain_of_transfers_uses_constant_stack() {
    type Player = Handle<(), u32, u32>;
    let players: Rc<OnceCell<[Player; 2]>> = Rc::default();
    let player = |other: usize| {
        let players: Rc<OnceCell<[Player; 2]>> = Rc::clone(&players);
        Handle::new(move |current, mut count: u32| {
            let _frame: Noisy = Noisy("player");
            while count < 300_000 {
                count = current
                    .transfer(&players.get().unwrap()[other], count + 1)
                    .unwrap();
            }
            count
        })
    };
    let [first, second] = players.get_or_init(|| [player(1), player(0)]).clone();
    // Its own small stack shows that the caller's does not grow either.
    let caller = Handle::<(), (), _>::with_stack_size(0, move |_, ()| first.try_resume(0)).unwrap();
    assert_eq!(caller.try_resume(()), Ok(Complete(Ok(Complete(300_000)))));
    assert_eq!(second.close(), Ok(()));
    expect("~player ~player");
}

#[test]
fn a_long_relay_of_coroutines_is_run_and_dropped_on_a_small_stack() {
    fn runner(left: u32) -> Handle<(), u32, u32> {
        Handle::new(move |current, legs: u32| match left {
            0 => legs,
            _ => current.transfer(&runner(left - 1), legs + 1).unwrap(),
        })
    }
    let caller = Handle::<(), (), _>::with_stack_size(0, |_, ()| runner(3000).try_resume(0));
    assert_eq!(
        caller.unwrap().try_resume(()),
        Ok(Complete(Ok(Complete(3000))))
    );
}

#[test]
fn a_coroutine_that_drops_its_own_last_handle_runs_until_it_suspends() {
    let owner: Handle<u8> = Handle::new(|current, ()| {
        let owned: Handle<u8, Handle<u8>> = Handle::new(|current, owner: Handle<u8>| {
            let _frame: Noisy = Noisy("owned");
            // The only handle to this coroutine is on its owner's stack.
            owner.close().unwrap();
            log("alive");
            current.suspend(1);
        });
        let _frame: Noisy = Noisy("owner");
        current.transfer(&owned, current.handle()).unwrap();
    });
    assert_eq!(owner.try_resume(()), Ok(Yielded(1)));
    expect("~owner alive ~owned");
}

#[test]
fn the_last_handle_unwinds_the_coroutine() {
    let co: Handle<()> = Handle::new(|current, ()| {
        let _frame = OnDrop(|| log(format!("{:?}", current.handle().status())));
        current.suspend(());
    });
    let other: Handle<()> = co.clone();
    assert_eq!(co, other);
    co.try_resume(()).unwrap();
    drop(co);
    expect("");
    drop(other);
    expect("Complete");
}

#[test]
fn close_ends_a_coroutine_that_holds_itself() {
    let co: Handle<()> = Handle::new(|current, ()| {
        let this: Handle<()> = current.handle();
        let _frame = OnDrop(|| log(this.close().unwrap_err()));
        current.suspend(());
    });
    co.try_resume(()).unwrap();
    assert_eq!(co.close(), Ok(()));
    expect("cannot activate a coroutine that is running");
    assert_eq!(co.status(), Status::Complete);
}

#[test]
fn a_transfer_cannot_escape_a_close() {
    let target: Handle<()> = Handle::new(|_, ()| log("target"));
    let co: Handle<()> = Handle::new(move |current, ()| {
        let _frame: Noisy = Noisy("frame");
        catch_unwind(AssertUnwindSafe(|| current.suspend(()))).unwrap_err();
        current.transfer(&target, ()).unwrap();
    });
    co.try_resume(()).unwrap();
    co.close().unwrap();
    expect("~frame");
}

/// A started coroutine that answers its unwinding with a transfer to `target`.
fn transfers_when_ended<A: 'static>(target: &Handle<(), A>, input: A) -> Handle<()> {
    let target = target.clone();
    let co: Handle<()> = Handle::new(move |current, ()| {
        catch_unwind(AssertUnwindSafe(|| current.suspend(()))).unwrap_err();
        current.transfer(&target, input).unwrap();
    });
    co.try_resume(()).unwrap();
    co
}

#[test]
fn a_transfer_that_does_not_take_place_drops_its_input() {
    let target: Handle<(), Noisy> = Handle::new(|_, _| log("target"));
    let closed = transfers_when_ended(&target, Noisy("closed"));
    closed.close().unwrap();
    expect("~closed");
    drop(transfers_when_ended(&target, Noisy("dropped")));
    expect("~dropped");
}

#[test]
fn a_transfer_that_does_not_take_place_cannot_disturb_the_next() {
    let target: Handle<(), Box<dyn Any>> = Handle::new(|_, _| ());
    let shared = target.clone();
    let closes_target = OnDrop(move || shared.close().unwrap());
    drop(transfers_when_ended(&target, Box::new(closes_target)));
    let next: Handle<()> =
        Handle::new(move |current, ()| log(current.transfer(&target, Box::new(())).unwrap_err()));
    assert_eq!(next.try_resume(()), Ok(Complete(())));
    expect("cannot activate a coroutine that has completed");
}

#[test]
fn a_close_that_panics_does_not_keep_the_target_of_a_transfer() {
    let captured = Noisy("target");
    let target: Handle<()> = Handle::new(move |_, ()| drop(captured));
    let co: Handle<()> = Handle::new(move |current, ()| {
        catch_unwind(AssertUnwindSafe(|| current.suspend(()))).unwrap_err();
        catch_unwind(AssertUnwindSafe(|| current.transfer(&target, ()))).unwrap_err();
        panic!("refused");
    });
    co.try_resume(()).unwrap();
    assert_eq!(panic_message(|| co.close()), "refused");
    expect("~target");
}

#[test]
fn yields_and_transfers_alternate_from_an_inner_coroutine_too() {
    let echo: Handle<String, String> = Handle::new(|current, mut text: String| {
        loop {
            text = current.suspend(text);
        }
    });
    let co: Handle<String> = Handle::new(move |current, ()| {
        let inner = Stackful::new(|_: &Yielder<()>, ()| {
            for round in 0..2 {
                current.transfer(&echo, format!("echo{round}")).unwrap();
                log(format!("{:?}", current.handle().status()));
                current.suspend(format!("own{round}"));
            }
        });
        inner.scoped(|inner| inner.next());
    });
    for text in co.clone() {
        assert_eq!(co.status(), Status::Suspended);
        log(text);
    }
    expect("echo0 Waiting own0 echo1 Waiting own1");
}

#[test]
fn an_iterator_stays_at_its_end_but_refuses_every_other_state() {
    let mut done: Handle<u8> = Handle::new(|_, ()| ());
    assert_eq!([done.next(), done.next()], [None, None]);

    let mut co: Handle<u8> = Handle::new(|current, ()| {
        current.handle().next();
    });
    assert!(panic_message(|| co.next()).ends_with("that is running"));
    assert!(panic_message(|| co.next()).ends_with("after it panicked"));
}

#[test]
fn a_close_that_panics_still_ends_the_coroutine() {
    let co: Handle<()> = Handle::new(|current, ()| {
        catch_unwind(AssertUnwindSafe(|| current.suspend(()))).unwrap_err();
        panic!("refused");
    });
    co.try_resume(()).unwrap();
    assert_eq!(panic_message(|| co.close()), "refused");
    assert_eq!(co.try_resume(()).unwrap_err().status(), Status::Complete);
}
