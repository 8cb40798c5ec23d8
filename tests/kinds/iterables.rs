//! `yield_from!` takes any `IntoIterator`, in every kind.

use crate::support::*;
use coro::{Coroutine, CoroutineState};

/// It is iterable too, with other items.
struct Both;

impl<R> Coroutine<R> for Both {
    type Yield = u8;
    type Return = u8;

    fn resume(&mut self, _: R) -> CoroutineState<u8, u8> {
        CoroutineState::Complete(9)
    }
}

impl IntoIterator for Both {
    type Item = u8;
    type IntoIter = std::ops::Range<u8>;

    fn into_iter(self) -> Self::IntoIter {
        100..102
    }
}

macro_rules! hidden {
    ($items:expr) => {
        yield_from!($items)
    };
}

macro_rules! in_each_kind {
    ($($kind:ident [$($option:tt)*] $prepare:expr;)*) => {$(
        mod $kind {
            use super::*;

            #[coro::coroutine(yield = u8, $($option)*)]
            fn framed(payload: Vec<u8>, text: &'static str) {
                yield_from!([0, 1]);
                let () = yield_from!(payload);
                yield_from!((4..6).rev());
                yield_from!(None);
                yield_from!(text.bytes().map(|it| it - b'0'));
                yield_!(yield_from!(Both));
            }

            #[coro::coroutine(yield = u8, $($option)*)]
            fn with_inputs(#[resume] first: String) -> String {
                yield_from!([1, 2]);
                yield_from!(0..0);
                yield_from!(Some(3), first);
                yield_!(4)
            }

            #[test]
            fn collections_and_iterators() {
                assert!($prepare(framed(vec![2, 3], "67")).eq([0, 1, 2, 3, 5, 4, 6, 7, 9]));
            }

            #[test]
            fn an_iterator_drops_the_inputs() {
                feed(&mut $prepare(with_inputs()), ["a", "b", "c", "d", "e"].map(String::from));
                expect(r#"Y(1) Y(2) Y(3) Y(4) Done("e")"#);
            }
        }
    )*};
}

in_each_kind! {
    machine [machine] std::convert::identity;
    pinned [pinned] Box::pin;
    boxed [boxed] std::convert::identity;
    boxed_pinned [boxed(Send), pinned] std::convert::identity;
}

#[cfg(feature = "stackful")]
in_each_kind! {
    stackful [stackful] std::convert::identity;
}

#[coro::coroutine(yield = char)]
fn borrows(text: String) {
    yield_from!(text.chars());
    hidden!(['!']);
}

#[test]
fn an_iterator_may_borrow_a_local() {
    assert_eq!(borrows("hi".into()).collect::<String>(), "hi!");
    let words = ["a", "b"];
    assert!(
        coro::generator!(|| {
            yield_from!(&words);
        })
        .eq(&words)
    );
}

#[coro::coroutine(yield = &u8)]
fn iter(items: &[u8]) {
    yield_from!(items);
    yield_from!(items.iter());
}

#[test]
fn a_machine_does_not_allocate_for_one() {
    let (made, _) = allocations(|| assert!(iter(&[1, 2]).eq(&[1, 2, 1, 2])));
    assert_eq!(made, 0);
}

#[cfg(feature = "stream")]
#[test]
fn a_stream_takes_one_beside_other_streams() {
    use futures::{StreamExt, executor::block_on, stream};

    #[coro::coroutine(yield = u8)]
    async fn mixed() {
        yield_from!(vec![1, 2]);
        yield_from!(stream::iter([3]));
        yield_!(yield_from!(Both));
    }

    assert_eq!(block_on(mixed().collect::<Vec<_>>()), [1, 2, 3, 9]);
}
