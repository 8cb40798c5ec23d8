//! A coroutine whose body may `.await`.

use core::fmt;
use core::pin::Pin;
use core::task::{Context, Poll, ready};

use futures_core::{FusedStream, Stream};

use super::frame::{FrameState, FutureBody};
use super::nested::Nested;
use crate::lifecycle::{item, outcome};
use crate::status::describe;
use crate::{CoroutineState, Status};

/// An `async` coroutine: a fused [`Stream`] of what its body yields.
///
/// Like a future, it must be pinned before it is polled. One that returns a value is not a
/// `Stream`, which would throw that value away: another stream runs it with `yield_from!`.
///
/// ```
/// use futures::{StreamExt, executor::block_on};
///
/// #[coro::coroutine(yield = u32)]
/// async fn squares(to: u32) {
///     for n in 1..=to {
///         yield_!(async { n * n }.await);
///     }
/// }
///
/// assert_eq!(block_on(squares(3).collect::<Vec<_>>()), [1, 4, 9]);
/// ```
#[must_use = "a stream does nothing until it is polled"]
pub struct Streaming<B>(pub(super) B);

impl<B: FrameState> Streaming<B> {
    /// Whether it can be polled, has completed or has panicked.
    pub fn status(&self) -> Status {
        self.0.status()
    }

    /// Keeps the result, which `yield_from!` would not get from a mere `Stream`.
    #[doc(hidden)]
    #[inline(always)]
    pub fn __coro_nested(self) -> WithResult<B> {
        WithResult(self.0)
    }
}

impl<B: FutureBody<(), Return = ()>> Stream for Streaming<B> {
    type Item = B::Yield;

    #[inline]
    fn poll_next(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<B::Yield>> {
        // SAFETY: the body is pinned with its wrapper, which never moves it.
        let mut body: Pin<&mut B> = unsafe { self.map_unchecked_mut(|stream| &mut stream.0) };
        Poll::Ready(item(ready!(body.as_mut().poll_step(context, ())), body))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.status().size_hint()
    }
}

impl<B: FutureBody<(), Return = ()>> FusedStream for Streaming<B> {
    fn is_terminated(&self) -> bool {
        self.status() != Status::Suspended
    }
}

impl<B: FrameState> fmt::Debug for Streaming<B> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        describe(formatter, "Streaming", self.0.name(), self.status())
    }
}

/// One of our streams, as the operand of `yield_from!`.
pub struct WithResult<B>(B);

/// The way that a stream is nested. Only another stream can wait for it.
pub enum Polled {}

impl<B: FutureBody<()>> Nested<(), Polled> for WithResult<B> {
    type Yield = B::Yield;
    type Return = B::Return;

    #[inline]
    fn poll_nested(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        (): (),
    ) -> Poll<CoroutineState<B::Yield, B::Return>> {
        // SAFETY: the body is pinned with its wrapper, which never moves it.
        let mut body: Pin<&mut B> = unsafe { self.map_unchecked_mut(|stream| &mut stream.0) };
        Poll::Ready(outcome(ready!(body.as_mut().poll_step(context, ())), body))
    }
}

impl<S: Stream> Nested<(), Polled> for S {
    type Yield = S::Item;
    type Return = ();

    #[inline]
    fn poll_nested(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        (): (),
    ) -> Poll<CoroutineState<S::Item, ()>> {
        let item: Option<S::Item> = ready!(self.poll_next(context));
        Poll::Ready(item.map_or(CoroutineState::Complete(()), CoroutineState::Yielded))
    }
}
