//! `async` coroutines that are stepped by `resume(input).await`.

use crate::support::*;
use coro::CoroutineState::{Complete, Yielded};
use coro::{Status, generator};
use futures::channel::mpsc;
use futures::executor::block_on;
use futures::{FutureExt, StreamExt};
use std::pin::pin;

/// Answers each input once `permits` lets it, and ends at a zero.
#[coro::coroutine(yield = u32)]
async fn doubler(mut permits: mpsc::UnboundedReceiver<()>, #[resume] mut input: u32) -> Vec<u32> {
    let mut seen = Vec::new();
    while input != 0 {
        seen.push(input);
        permits.next().await;
        input = yield_!(input * 2);
    }
    seen
}

#[test]
fn a_step_waits_and_the_last_gives_the_result() {
    let (permit, permits) = mpsc::unbounded();
    let mut doubler = pin!(doubler(permits));
    let mut step = doubler.as_mut().resume(1);
    assert_eq!((&mut step).now_or_never(), None);
    drop(permit);
    assert_eq!(block_on(step), Yielded(2));
    let (step, bytes) = allocated(|| doubler.as_mut().resume(5).now_or_never());
    assert_eq!((step, bytes), (Some(Yielded(10)), 0));
    assert_eq!(block_on(doubler.as_mut().resume(0)), Complete(vec![1, 5]));
    assert_eq!(doubler.status(), Status::Complete);
    assert_eq!(
        panic_message(|| block_on(doubler.as_mut().resume(1))),
        "coroutine `doubler` resumed after it completed"
    );
}

#[test]
fn a_dropped_resume_loses_no_input_and_no_item() {
    let (permit, permits) = mpsc::unbounded();
    let mut doubler = pin!(doubler(permits));
    assert_eq!(doubler.as_mut().resume(1).now_or_never(), None);
    assert_eq!(doubler.as_mut().resume(2).now_or_never(), None);
    drop(doubler.as_mut().resume(3));
    drop(permit);
    let answers = [4, 0, 0, 0, 0].map(|input| block_on(doubler.as_mut().resume(input)));
    let result = Complete(vec![1, 2, 3, 4]);
    assert_eq!(
        answers,
        [Yielded(2), Yielded(4), Yielded(6), Yielded(8), result]
    );
}

#[test]
fn with_no_input_a_dropped_resume_leaves_no_trace() {
    let (permit, mut permits) = mpsc::unbounded::<()>();
    let mut co = pin!(generator!(async || {
        permits.next().await;
        yield 1;
        "done"
    }));
    assert_eq!(co.as_mut().resume(()).now_or_never(), None);
    drop(permit);
    assert_eq!(block_on(co.as_mut().resume(())), Yielded(1));
    assert_eq!(block_on(co.as_mut().resume(())), Complete("done"));
}

#[test]
fn inputs_that_still_wait_are_dropped_with_it() {
    {
        let mut co = pin!(generator!(async |_first: Noisy| {
            std::future::pending::<()>().await;
            yield;
        }));
        for name in ["a", "b", "c"] {
            assert!(co.as_mut().resume(Noisy(name)).now_or_never().is_none());
        }
        expect("");
    }
    expect("~a ~b ~c");
}

#[test]
fn a_panic_after_a_wait_ends_it() {
    let (permit, mut permits) = mpsc::unbounded::<()>();
    let mut co = pin!(generator!(async |input: u8| {
        permits.next().await;
        assert!(input == 0, "not zero");
        yield;
    }));
    assert_eq!(co.as_mut().resume(1).now_or_never(), None);
    drop(permit);
    assert_eq!(
        panic_message(|| block_on(co.as_mut().resume(2))),
        "not zero"
    );
    assert_eq!(
        panic_message(|| block_on(co.as_mut().resume(3))),
        "coroutine `generator!` resumed after it panicked"
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn inputs_pass_through_a_parent_to_children_that_wait() {
    #[coro::coroutine(yield = u32)]
    fn once(#[resume] input: u32) -> u32 {
        yield_!(input + 100)
    }
    #[coro::coroutine(yield = u32)]
    async fn parent(permits: mpsc::UnboundedReceiver<()>, #[resume] first: u32) -> usize {
        let second = yield_from!(once(), first);
        yield_from!(doubler(permits), second).len()
    }
    let task = tokio::spawn(async {
        let (permit, permits) = mpsc::unbounded();
        let mut parent = pin!(parent(permits));
        assert_eq!(parent.as_mut().resume(1).await, Yielded(101));
        let mut step = parent.as_mut().resume(2);
        assert_eq!((&mut step).now_or_never(), None);
        drop(permit);
        assert_eq!(step.await, Yielded(4));
        assert_eq!(parent.as_mut().resume(3).await, Yielded(6));
        parent.as_mut().resume(0).await
    });
    assert_eq!(task.await.unwrap(), Complete(2));
}

#[test]
fn a_question_mark_yields_its_error() {
    #[coro::coroutine(yield = Result<u8, std::num::ParseIntError>)]
    async fn parser(#[resume] mut text: &'static str) {
        loop {
            text = yield_!(Ok(text.parse()?));
        }
    }
    let mut parser = pin!(parser());
    assert_eq!(block_on(parser.as_mut().resume("1")), Yielded(Ok(1)));
    assert!(matches!(
        block_on(parser.as_mut().resume("x")),
        Yielded(Err(_))
    ));
    assert_eq!(block_on(parser.as_mut().resume("2")), Complete(()));
}
