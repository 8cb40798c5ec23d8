//! A coroutine whose body may `.await`.

use core::fmt;
use core::future::poll_fn;
use core::pin::Pin;
use core::ptr;
use core::task::{Context, Poll, ready};

use futures_core::{FusedStream, Stream};

use super::Pinned;
use super::frame::{FrameState, FutureBody};
use super::inputs::AsyncBody;
use super::lending::{Attempt, Item, LendingBody};
use super::nested::Nested;
use super::source::{IntoSource, Lent, NextItem, Source, next_item};
use crate::lifecycle::{item, outcome};
use crate::status::describe;
use crate::{CoroutineState, Status};

/// An `async` coroutine: a fused [`Stream`] of what its body yields.
///
/// Like a future, it must be pinned before it is polled. One that takes inputs or returns a value is
/// not a `Stream`: step it with [`resume`](Self::resume), or run it with `yield_from!`. Nor is one
/// with the option `lend`, which gives its items through [`next`](Self::next).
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
#[repr(transparent)]
pub struct Streaming<B>(pub(super) B);

crate::counted::countable!(Streaming);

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

impl<B> Streaming<B> {
    #[inline(always)]
    fn body(self: Pin<&mut Self>) -> Pin<&mut B> {
        // SAFETY: the body is pinned with its wrapper, which never moves it.
        unsafe { self.map_unchecked_mut(|stream| &mut stream.0) }
    }

    /// Gives the body an input, and waits until it yields or completes.
    ///
    /// ```
    /// use coro::CoroutineState::{Complete, Yielded};
    ///
    /// #[coro::coroutine(yield = u32)]
    /// async fn add(#[resume] first: u32) -> u32 {
    ///     let second = yield_!(first);
    ///     async { first + second }.await
    /// }
    ///
    /// futures::executor::block_on(async {
    ///     let mut add = std::pin::pin!(add());
    ///     assert_eq!(add.as_mut().resume(1).await, Yielded(1));
    ///     assert_eq!(add.as_mut().resume(2).await, Complete(3));
    /// });
    /// ```
    ///
    /// # Cancel safety
    /// Dropping the future loses no input and no item. The input belongs to the coroutine from this
    /// call on, polled or not, and the body stays at the `.await` that it has reached. The next
    /// `resume` finishes that step and gives its item, while its own input waits for the step after.
    /// So the body gets the inputs in order, and each dropped future leaves the answers one more behind.
    ///
    /// # Panics
    /// The future panics if the body does, or has already completed or panicked. Without the cargo
    /// feature `alloc`, this call panics if two inputs are waiting already.
    #[inline]
    pub fn resume<R>(
        self: Pin<&mut Self>,
        input: R,
    ) -> impl Future<Output = CoroutineState<B::Yield, B::Return>> + Unpin
    where
        B: AsyncBody<R>,
    {
        let mut body = self.body();
        body.as_mut().give(input);
        poll_fn(move |context| poll_outcome(body.as_mut(), context))
    }
}

#[inline(always)]
fn poll_outcome<R, B: AsyncBody<R>>(
    mut body: Pin<&mut B>,
    context: &mut Context<'_>,
) -> Poll<CoroutineState<B::Yield, B::Return>> {
    Poll::Ready(outcome(ready!(body.as_mut().poll_resume(context)), body))
}

impl<B: LendingBody> Streaming<B> {
    /// Waits for the next item of an `async` coroutine with the option `lend`, or `None` after its end.
    ///
    /// The item may borrow the coroutine's own variables, so it must be gone before the next call.
    /// Dropping the future loses no item.
    ///
    /// ```
    /// #[coro::coroutine(lend = &[u8])]
    /// async fn blocks() {
    ///     let mut block = [0; 2];
    ///     for n in 1..=2 {
    ///         block.fill(async { n }.await);
    ///         yield_!(&block);
    ///     }
    /// }
    ///
    /// futures::executor::block_on(async {
    ///     let mut blocks = std::pin::pin!(blocks());
    ///     assert_eq!(blocks.as_mut().next().await.unwrap(), [1, 1]);
    ///     assert_eq!(blocks.as_mut().next().await.unwrap(), [2, 2]);
    ///     assert_eq!(blocks.as_mut().next().await, None);
    /// });
    /// ```
    ///
    /// # Panics
    /// The future panics if the body does, or has panicked.
    #[inline]
    pub fn next(self: Pin<&mut Self>) -> NextItem<'_, Self, Lent> {
        next_item(self)
    }
}

impl<B> Pinned<B> {
    /// Makes a lending body an `async` one.
    #[doc(hidden)]
    #[inline(always)]
    pub fn __coro_stream(self) -> Streaming<B>
    where
        B: LendingBody,
    {
        Streaming(self.0)
    }
}

impl<B: FutureBody<(), Return = ()>> Stream for Streaming<B> {
    type Item = B::Yield;

    #[inline]
    fn poll_next(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<B::Yield>> {
        let mut body = self.body();
        Poll::Ready(item(ready!(body.as_mut().poll_step(context, ())), body))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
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

impl<R, B: AsyncBody<R>> Nested<R, Polled> for WithResult<B> {
    type Yield = B::Yield;
    type Return = B::Return;

    #[inline]
    fn poll_nested(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        input: Option<R>,
    ) -> Poll<CoroutineState<B::Yield, B::Return>> {
        // SAFETY: the body is pinned with its wrapper, which never moves it.
        let mut body: Pin<&mut B> = unsafe { self.map_unchecked_mut(|stream| &mut stream.0) };
        if let Some(input) = input {
            body.as_mut().give(input);
        }
        poll_outcome(body, context)
    }
}

impl<S: Stream> Nested<(), Polled> for S {
    type Yield = S::Item;
    type Return = ();

    #[inline]
    fn poll_nested(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        _: Option<()>,
    ) -> Poll<CoroutineState<S::Item, ()>> {
        let item: Option<S::Item> = ready!(self.poll_next(context));
        Poll::Ready(item.map_or(CoroutineState::Complete(()), CoroutineState::Yielded))
    }
}

#[diagnostic::do_not_recommend]
impl<'a, S: Stream> Source<'a, Polled> for S {
    type Item = S::Item;

    #[inline(always)]
    fn poll_item(
        mut self: Pin<&'a mut Self>,
        context: &mut Context<'_>,
    ) -> Attempt<'a, S::Item, S> {
        match self.as_mut().poll_next(context) {
            Poll::Ready(item) => Ok(item),
            Poll::Pending => Err(self),
        }
    }
}

impl<'a, B: LendingBody> Source<'a, Lent> for Streaming<B> {
    type Item = Item<'a, B::Lends>;

    #[inline(always)]
    fn poll_item(
        self: Pin<&'a mut Self>,
        context: &mut Context<'_>,
    ) -> Attempt<'a, Self::Item, Self> {
        // SAFETY: the wrapper is transparent, and the body is pinned with it.
        let rewrap = |body: Pin<&'a mut B>| unsafe {
            body.map_unchecked_mut(|body| &mut *ptr::from_mut(body).cast::<Self>())
        };
        self.body().poll_loan(context).map_err(rewrap)
    }
}

impl<S: Stream> IntoSource<Polled, true> for S {
    type Source = Self;

    #[inline(always)]
    fn into_source(self) -> Self {
        self
    }
}

impl<B: LendingBody> IntoSource<Lent, true> for Streaming<B> {
    type Source = Self;

    #[inline(always)]
    fn into_source(self) -> Self {
        self
    }
}
