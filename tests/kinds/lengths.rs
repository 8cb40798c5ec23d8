//! What a coroutine knows of its length, and `yields()`.

use crate::support::*;
use coro::Coroutine;

#[track_caller]
fn assert_counts_down(mut items: impl ExactSizeIterator, len: usize) {
    for left in (0..=len).rev() {
        assert_eq!(items.size_hint(), (left, Some(left)));
        assert_eq!(items.next().is_some(), left > 0);
    }
    assert_eq!(items.len(), 0);
}

macro_rules! squares {
    ($name:ident $($option:ident)?) => {
        #[coro::coroutine(yield = usize, len = claimed, $($option)?)]
        fn $name(count: usize, claimed: usize) {
            for n in 0..count {
                yield_!(n * n);
            }
        }
    };
}

squares!(machine);
squares!(pinned pinned);
#[cfg(feature = "stackful")]
squares!(stackful stackful);

#[coro::coroutine(yield = u8, len = items.len() * times)]
fn repeated(items: Vec<u8>, (mut times, label): (usize, String)) {
    drop(label);
    while times > 0 {
        for item in &items {
            yield_!(*item);
        }
        times -= 1;
    }
}

#[coro::coroutine(yield = u32, len = (1 << depth) - 1)]
fn ruler(depth: u32) {
    if depth > 0 {
        yield_from!(ruler(depth - 1));
        yield_!(depth);
        yield_from!(ruler(depth - 1));
    }
}

#[test]
fn len_counts_down_in_each_kind() {
    assert_counts_down(machine(3, 3), 3);
    assert_counts_down(pinned(3, 3).into_iter(), 3);
    assert_counts_down(std::pin::pin!(pinned(0, 0)), 0);
    #[cfg(feature = "stackful")]
    assert_counts_down(stackful(3, 3), 3);
    assert_counts_down(repeated(vec![1, 2], (2, String::new())), 4);
    assert_counts_down(ruler(3), 7);
    let n = 2;
    assert_counts_down(
        coro::generator!(len = n, || for i in 0..n {
            yield i
        }),
        2,
    );
}

#[cfg(feature = "stream")]
#[test]
fn a_stream_counts_down() {
    use futures::{Stream, StreamExt, executor::block_on};

    #[coro::coroutine(yield = u8, len = 2, boxed)]
    async fn two() {
        yield_from!([1, 2]);
    }

    let mut items = two();
    block_on(items.next());
    assert_eq!(items.size_hint(), (1, Some(1)));
}

#[test]
fn a_wrong_len_panics_with_debug_assertions_alone() {
    if cfg!(debug_assertions) {
        let more = panic_message(|| machine(3, 2).count());
        assert!(more.contains("`machine` has yielded more items"), "{more}");
        let fewer = panic_message(|| pinned(1, 3).into_iter().count());
        assert!(fewer.contains("has ended 2 short"), "{fewer}");
    } else {
        assert_eq!((machine(3, 2).count(), machine(1, 3).count()), (3, 1));
    }
}

#[coro::coroutine(yield = u32)]
fn halvings(mut n: u32) -> String {
    while n.is_multiple_of(2) {
        n /= 2;
        yield_!(n);
    }
    format!("{n} is odd")
}

#[test]
fn yields_keeps_the_result() {
    let mut run = halvings(12).yields();
    assert!(run.by_ref().eq([6, 3]));
    assert_eq!((run.next(), run.size_hint()), (None, (0, Some(0))));
    assert_eq!(run.into_result().as_deref(), Some("3 is odd"));

    let mut co = halvings(12);
    let mut part = (&mut co).yields();
    assert_eq!((part.next(), part.into_result()), (Some(6), None));
    assert!(co.yields().eq([3]));
}

#[test]
fn nothing_is_left_after_the_end() {
    let mut letters = coro::generator!(|| yield 'a');
    assert_eq!(letters.size_hint(), (0, None));
    letters.by_ref().for_each(drop);
    assert_eq!(letters.size_hint(), (0, Some(0)));
}
