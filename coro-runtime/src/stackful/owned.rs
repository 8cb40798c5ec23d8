//! A stackful coroutine with one owner: the asymmetric operators of Lua.

use core::fmt;
use core::iter::FusedIterator;
use core::panic::AssertUnwindSafe;
use std::panic;

use super::body::{self, Body, StackState};
use super::stack::Stack;
use super::support::StackBody;
use super::{NotSuspended, ResumeError, Scoped, StackError, Yielder};
use crate::counted::{HasLen, countable};
use crate::status::describe;
use crate::{Coroutine, CoroutineState, Status};

/// What a coroutine made from a closure is called in panic messages.
pub(super) const UNNAMED: &str = "{closure}";

/// A coroutine that runs on a stack of its own, so that it can yield from any depth of calls.
///
/// If it borrows nothing, it is a [`Coroutine`], and a fused [`Iterator`] when it is resumed with
/// `()` and returns `()`. One that borrows runs through [`scoped`](Self::scoped). It is never
/// `Send`. Dropping it while it is suspended unwinds its stack.
#[must_use = "a coroutine does nothing until it is resumed"]
pub struct Stackful<B>(pub(super) B);

impl<F, Y, R, T> Stackful<Body<F, Y, R, T>>
where
    F: FnOnce(&Yielder<Y, R>, R) -> T,
{
    /// Makes a coroutine of a closure, which receives a [`Yielder`] and the first resume's input.
    ///
    /// The first resume takes a stack of 256 KiB, and panics if there is none to be had.
    ///
    /// ```
    /// use coro::{Coroutine, CoroutineState::{Complete, Yielded}, Stackful};
    ///
    /// let mut co = Stackful::new(|yielder, a: i32| yielder.suspend(a + 2) * 2);
    /// assert_eq!(co.resume(20), Yielded(22));
    /// assert_eq!(co.resume(23), Complete(46));
    /// ```
    #[inline]
    pub fn new(body: F) -> Self {
        Self(Body::lazy(UNNAMED, None, body))
    }

    /// Like [`new`](Self::new), but takes a stack of at least `size` bytes now.
    ///
    /// # Errors
    /// If the size is absurd, or the system refuses the memory.
    pub fn with_stack_size(size: usize, body: F) -> Result<Self, StackError> {
        Ok(Self(Body::on_stack(UNNAMED, Stack::obtain(size)?, body)))
    }
}

impl<B: StackState> Stackful<B> {
    /// Whether it can be resumed, has completed or has panicked.
    pub fn status(&self) -> Status {
        self.0.status()
    }

    /// Lends the coroutine to `consumer`, then drops it. This is how one that borrows is run:
    /// it cannot be leaked from here, so its frames never outlive what they borrow.
    ///
    /// ```
    /// let text = String::from("a bcd");
    /// let words = coro::Stackful::new(|yielder, ()| text.split(' ').for_each(|w| yielder.suspend(w)));
    /// assert_eq!(words.scoped(|co| co.collect::<Vec<_>>()), ["a", "bcd"]);
    /// ```
    ///
    /// # Aborts
    /// Under `panic = "abort"`, if `consumer` starts the coroutine and does not finish it.
    #[inline]
    pub fn scoped<U>(self, consumer: impl FnOnce(&mut Scoped<B>) -> U) -> U {
        Scoped::lend(self.0, consumer)
    }
}

impl<B: 'static> Stackful<B> {
    /// A protected [`resume`](Coroutine::resume): what would be a panic is an `Err`.
    ///
    /// # Errors
    /// If the body panics now, or has completed or panicked before.
    pub fn catch_resume<R>(
        &mut self,
        input: R,
    ) -> Result<CoroutineState<B::Yield, B::Return>, ResumeError>
    where
        B: StackBody<R>,
    {
        NotSuspended::check(self.status())?;
        panic::catch_unwind(AssertUnwindSafe(|| self.resume(input))).map_err(ResumeError::Panicked)
    }

    /// Wraps the coroutine as a function. Each call resumes it, and returns what it yields or
    /// completes with. A call after that panics.
    ///
    /// ```
    /// let mut add = coro::Stackful::new(|yielder, mut total: u32| loop {
    ///     total += yielder.suspend(total);
    /// })
    /// .into_fn();
    /// assert_eq!([add(1), add(2), add(3)], [1, 3, 6]);
    /// ```
    pub fn into_fn<R, Y>(mut self) -> impl FnMut(R) -> Y
    where
        B: StackBody<R, Yield = Y, Return = Y>,
    {
        move |input: R| match self.resume(input) {
            CoroutineState::Yielded(value) | CoroutineState::Complete(value) => value,
        }
    }
}

impl<R, B: StackBody<R> + 'static> Coroutine<R> for Stackful<B> {
    type Yield = B::Yield;
    type Return = B::Return;

    #[inline]
    #[track_caller]
    fn resume(&mut self, input: R) -> CoroutineState<B::Yield, B::Return> {
        // SAFETY: `B: 'static`.
        unsafe { body::resume(&mut self.0, input) }
    }
}

impl<B: StackBody<(), Return = ()> + 'static> Iterator for Stackful<B> {
    type Item = B::Yield;

    #[inline]
    fn next(&mut self) -> Option<B::Yield> {
        // SAFETY: `B: 'static`.
        unsafe { body::next(&mut self.0) }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<B: StackBody<(), Return = ()> + HasLen + 'static> ExactSizeIterator for Stackful<B> {}

impl<B: StackBody<(), Return = ()> + 'static> FusedIterator for Stackful<B> {}

countable!(Stackful);

impl<B: StackState> fmt::Debug for Stackful<B> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        describe(formatter, "Stackful", self.0.name(), self.status())
    }
}
