//! Runs a stackful coroutine that borrows.
//!
//! Frames on a stack count on their destructors: `std::thread::scope` joins its threads in one. If
//! a suspended stack were leaked, those threads would go on using a borrow after its end. So a
//! body that borrows runs only inside a `Scoped`, which user code never owns. Swapping two of them
//! changes nothing: they have one type, so each is still dropped within the borrows of both.

use core::fmt;
use core::iter::FusedIterator;

use super::body::{self, StackState};
use super::support::StackBody;
use crate::counted::HasLen;
use crate::status::describe;
use crate::{Coroutine, CoroutineState, Status};

/// A stackful coroutine inside [`Stackful::scoped`](super::Stackful::scoped).
///
/// It is a [`Coroutine`], and a fused [`Iterator`] when it is resumed with `()` and returns `()`.
pub struct Scoped<B>(B);

impl<B: StackState> Scoped<B> {
    #[inline]
    pub(super) fn lend<U>(body: B, consumer: impl FnOnce(&mut Self) -> U) -> U {
        let mut scoped: Self = Self(body);
        let result: U = consumer(&mut scoped);
        // Dropping the frames would leak them here. This panic aborts, as `consumer`'s would have.
        assert!(
            cfg!(panic = "unwind") || !scoped.0.has_frames(),
            "coroutine `{}` is still suspended at the end of `scoped`, and under \
             `panic = \"abort\"` its stack cannot be unwound: run it to its end",
            scoped.0.name(),
        );
        result
    }

    /// Whether it can be resumed, has completed or has panicked.
    pub fn status(&self) -> Status {
        self.0.status()
    }
}

impl<R, B: StackBody<R>> Coroutine<R> for Scoped<B> {
    type Yield = B::Yield;
    type Return = B::Return;

    #[inline]
    #[track_caller]
    fn resume(&mut self, input: R) -> CoroutineState<B::Yield, B::Return> {
        // SAFETY: `lend` owns every `Scoped`, and drops it before it returns.
        unsafe { body::resume(&mut self.0, input) }
    }
}

impl<B: StackBody<(), Return = ()>> Iterator for Scoped<B> {
    type Item = B::Yield;

    #[inline]
    fn next(&mut self) -> Option<B::Yield> {
        // SAFETY: `lend` owns every `Scoped`, and drops it before it returns.
        unsafe { body::next(&mut self.0) }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<B: StackBody<(), Return = ()> + HasLen> ExactSizeIterator for Scoped<B> {}

impl<B: StackBody<(), Return = ()>> FusedIterator for Scoped<B> {}

impl<B: StackState> fmt::Debug for Scoped<B> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        describe(formatter, "Scoped", self.0.name(), self.status())
    }
}
