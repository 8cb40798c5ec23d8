//! Streams, on real executors.

use crate::support::*;
use coro::Status;
use futures::channel::{mpsc, oneshot};
use futures::executor::block_on;
use futures::stream::{self, BoxStream, FusedStream};
use futures::{FutureExt, Stream, StreamExt};
use std::num::ParseIntError;
use std::pin::pin;
use std::thread;
use std::time::Duration;

#[coro::coroutine(yield = Result<u32, ParseIntError>)]
async fn numbers(mut lines: impl Stream<Item = String> + Unpin) {
    while let Some(line) = lines.next().await {
        for word in line.split(' ') {
            yield_!(Ok(word.parse::<u32>()?));
        }
    }
}

/// Lines that arrive from another thread, late enough that the reader must be woken.
fn slow_lines() -> mpsc::UnboundedReceiver<String> {
    let (sender, receiver) = mpsc::unbounded();
    thread::spawn(move || {
        for line in ["1 2", "3 x 4"] {
            thread::sleep(Duration::from_millis(5));
            sender.unbounded_send(line.to_owned()).unwrap();
        }
    });
    receiver
}

#[test]
fn another_thread_wakes_it_on_the_futures_executor() {
    let items: Vec<_> = block_on(numbers(slow_lines()).map(Result::ok).collect());
    assert_eq!(items, [Some(1), Some(2), Some(3), None]);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn another_thread_wakes_it_in_a_tokio_task() {
    let task = tokio::spawn(numbers(slow_lines()).map(Result::ok).collect::<Vec<_>>());
    assert_eq!(task.await.unwrap(), [Some(1), Some(2), Some(3), None]);
}

#[coro::coroutine(yield = Option<u8>)]
async fn until_stopped(
    mut source: tokio::sync::mpsc::Receiver<u8>,
    mut stop: oneshot::Receiver<()>,
) {
    loop {
        tokio::select! {
            biased;
            Some(n) = source.recv() => yield_!(Some(n.checked_mul(2)?)),
            _ = &mut stop => return,
        }
    }
}

#[tokio::test]
async fn the_arms_of_select_may_yield_fail_and_return() {
    for (sent, wanted) in [([1, 2], [Some(2), Some(4)]), ([1, 200], [Some(2), None])] {
        let ((sender, source), (stopper, stop)) =
            (tokio::sync::mpsc::channel(2), oneshot::channel());
        sent.into_iter().for_each(|n| sender.try_send(n).unwrap());
        stopper.send(()).unwrap();
        assert_eq!(
            until_stopped(source, stop).collect::<Vec<_>>().await,
            wanted
        );
    }
}

#[coro::coroutine(yield = u8)]
async fn gated(_argument: Noisy, gate: oneshot::Receiver<u8>) {
    let _local = Noisy("local");
    yield_!(1);
    yield_!(gate.await.unwrap());
    log("end");
}

#[test]
fn a_drop_halfway_releases_what_it_holds() {
    for polls in 1..=2 {
        let (opener, gate) = oneshot::channel();
        let mut items = Box::pin(gated(Noisy("argument"), gate));
        let polled: Vec<_> = (0..polls).map(|_| items.next().now_or_never()).collect();
        assert_eq!(polled, [Some(Some(1)), None][..polls]);
        drop(items);
        expect("~local ~argument");
        assert!(opener.is_canceled());
    }
}

#[test]
fn it_survives_idle_polls_and_is_fused() {
    let (opener, gate) = oneshot::channel();
    let mut items = pin!(gated(Noisy("argument"), gate));
    assert_eq!(items.next().now_or_never(), Some(Some(1)));
    assert_eq!(
        [items.next().now_or_never(), items.next().now_or_never()],
        [None, None]
    );
    opener.send(2).unwrap();
    assert_eq!(block_on(items.next()), Some(2));
    assert!(!items.is_terminated());
    assert_eq!(
        [block_on(items.next()), block_on(items.next())],
        [None, None]
    );
    assert!(items.is_terminated());
    assert_eq!(items.status(), Status::Complete);
    expect("end ~local ~argument");
}

#[coro::coroutine(yield = u32)]
async fn counted(lines: mpsc::UnboundedReceiver<String>) -> u32 {
    let mut count = 0;
    let mut items = pin!(numbers(lines));
    while let Some(Ok(n)) = items.next().await {
        count += 1;
        yield_!(n);
    }
    count
}

#[coro::coroutine(yield = u32)]
async fn everything(extra: &[u32]) {
    let count = yield_from!(counted(slow_lines()));
    yield_from!(stream::iter([count * 10]));
    yield_from!(coro::generator!(async || yield_!(40)));
    yield_from!(coro::generator!(pinned, || for n in extra {
        yield *n
    }));
}

#[test]
fn it_delegates_to_streams_and_to_coroutines() {
    let items: BoxStream<'_, u32> = everything(&[5, 6]).boxed();
    assert_eq!(block_on(items.collect::<Vec<_>>()), [1, 2, 3, 30, 40, 5, 6]);
}

trait Source {
    fn countdown(&self, from: u32) -> BoxStream<'_, u32>;
}

impl Source for u32 {
    #[coro::coroutine(yield = u32, boxed(Send))]
    async fn countdown(&self, from: u32) {
        if from > 0 {
            yield_!(self * from);
            yield_from!(self.countdown(from - 1));
        }
    }
}

#[test]
fn a_boxed_one_recurses_behind_dyn() {
    let source: &dyn Source = &10;
    assert_eq!(
        block_on(source.countdown(3).collect::<Vec<_>>()),
        [30, 20, 10]
    );
}

#[test]
fn a_nested_stream_keeps_its_own_items() {
    let outer = coro::generator!(async || {
        let inner = coro::generator!(async || {
            yield 1;
            yield 2;
        });
        yield format!("{:?}", inner.collect::<Vec<_>>().await);
    });
    assert_eq!(block_on(outer.collect::<Vec<_>>()), ["[1, 2]"]);
}

#[test]
fn with_no_yield_its_items_are_units_whatever_macros_it_calls() {
    macro_rules! nothing {
        () => {};
    }
    macro_rules! hidden_yield {
        ($value:expr) => {
            yield_!($value)
        };
    }
    let quiet = coro::generator!(async || {
        nothing!();
        futures::join!(async {}, async {});
    });
    let items: Vec<_> = block_on(quiet.collect());
    assert_eq!(
        std::any::type_name_of_val(&items),
        std::any::type_name::<Vec<()>>()
    );

    let typed_by_its_caller = coro::generator!(async || {
        nothing!();
    });
    let typed_by_its_caller: BoxStream<u8> = typed_by_its_caller.boxed();
    assert_eq!(block_on(typed_by_its_caller.count()), 0);

    let typed_by_a_macro = coro::generator!(async || {
        hidden_yield!(1 << 2);
    });
    assert_eq!(
        format!("{:?}", block_on(typed_by_a_macro.collect::<Vec<_>>())),
        "[4]"
    );
}

#[test]
fn a_box_can_be_sync_whatever_it_awaits() {
    #[coro::coroutine(yield = u8, boxed(Send + Sync))]
    async fn streamed() {
        yield_!(async { 1 }.boxed().await);
    }
    #[coro::coroutine(yield = u8, boxed(Sync + Send + 'static))]
    fn plain(cell: std::cell::Cell<u8>) {
        yield_!(cell.get());
        yield_!(cell.get());
    }
    let stream: std::pin::Pin<Box<dyn Stream<Item = u8> + Send + Sync>> = streamed();
    assert_eq!(block_on(stream.collect::<Vec<_>>()), [1]);
    let items: Box<dyn Iterator<Item = u8> + Send + Sync> = Box::new(plain(2.into()));
    assert!(items.eq([2, 2]));
}
