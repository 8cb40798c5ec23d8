//! A body opens only the mailbox of its own poll, whatever safe code does with the waker.

use crate::support::panic_message;
use coro::__private::{Arguments, ByMailbox, Types, first_resume};
use std::future::{pending, poll_fn};
use std::pin::pin;
use std::task::{Context, Poll, Waker};

fn is_claimed_through(waker: &Waker) -> bool {
    let polled = pin!(first_resume()).poll(&mut Context::from_waker(waker));
    polled.is_ready()
}

#[test]
fn a_mailbox_is_claimed_once_on_its_own_thread_and_never_through_a_clone() {
    let body = Arguments::<ByMailbox<(), ()>, _>::new(()).returning(async |_| {
        poll_fn(|context| {
            let waker = context.waker();
            let elsewhere = || is_claimed_through(waker);
            Poll::Ready([
                std::thread::scope(|scope| scope.spawn(elsewhere).join().unwrap()),
                is_claimed_through(&Waker::clone(waker)),
                is_claimed_through(waker),
                is_claimed_through(waker),
            ])
        })
        .await
    });
    assert_eq!(
        coro::Coroutine::resume(&mut pin!(body.pinned("body")), ()),
        coro::CoroutineState::Complete([false, false, true, false])
    );
}

#[test]
fn a_body_that_keeps_its_turn_is_dropped_with_the_mailbox() {
    let body = Arguments::<ByMailbox<u8, ()>, _>::new(()).returning(async |entry| {
        let (key, turn, (), ()) = first_resume().await.open(entry);
        pending::<()>().await;
        Types::of_key(key).send(1, turn).await;
    });
    let mut body = pin!(body.pinned("body"));
    assert!(panic_message(|| body.next()).contains("is not `async`"));
    assert_eq!(body.status(), coro::Status::Panicked);
}
