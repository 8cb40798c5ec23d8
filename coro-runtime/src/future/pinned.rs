//! A stackless coroutine that may borrow its own locals.

#[cfg(feature = "alloc")]
use alloc::boxed::Box;
use core::fmt;
use core::iter::FusedIterator;
use core::pin::Pin;
use core::task::{Context, Poll, Waker};

use super::frame::{FrameState, FutureBody};
use crate::counted::HasLen;
use crate::lifecycle::{item, outcome};
use crate::status::describe;
use crate::{Coroutine, CoroutineState, Status};

/// A coroutine that may borrow its own locals across a yield: what the option `pinned` returns.
///
/// It runs once it is pinned. `pin!(co)` allocates nothing, and is a [`Coroutine`], and a fused
/// [`Iterator`] when it is resumed with `()` and returns `()`. So is `Box::pin(co)`, which can be
/// moved, and which `for item in co` makes for you. With the option `lend` it is neither, and gives
/// its items through [`next`](Self::next).
///
/// ```
/// #[coro::coroutine(yield = usize, pinned)]
/// fn lengths(text: String) {
///     for word in text.split(' ') {
///         yield_!(word.len());
///     }
/// }
///
/// assert_eq!(std::pin::pin!(lengths("a bcd".into())).sum::<usize>(), 4);
/// ```
#[must_use = "a coroutine does nothing until it is resumed"]
pub struct Pinned<B>(pub(crate) B);

impl<B: FrameState> Pinned<B> {
    /// Whether it can be resumed, has completed or has panicked.
    pub fn status(&self) -> Status {
        self.0.status()
    }
}

impl<B> Pinned<B> {
    /// A state machine moves what it holds, so it holds this in a box.
    #[cfg(feature = "alloc")]
    #[doc(hidden)]
    pub fn __coro_delegate(self) -> Pin<Box<Self>> {
        Box::pin(self)
    }

    #[inline(always)]
    pub(super) fn body(self: Pin<&mut Self>) -> Pin<&mut B> {
        // SAFETY: the body is pinned with its wrapper, which never moves it.
        unsafe { self.map_unchecked_mut(|pinned| &mut pinned.0) }
    }

    #[inline(always)]
    pub(crate) fn step<R>(
        self: Pin<&mut Self>,
        input: R,
    ) -> Option<CoroutineState<B::Yield, B::Return>>
    where
        B: FutureBody<R>,
    {
        let mut body: Pin<&mut B> = self.body();
        match body
            .as_mut()
            .poll_step(&mut Context::from_waker(Waker::noop()), input)
        {
            Poll::Ready(outcome) => outcome,
            Poll::Pending => {
                body.as_mut().abandon();
                waited(body.name())
            }
        }
    }

    #[inline(always)]
    #[track_caller]
    pub(super) fn resume_in_place<R>(
        mut self: Pin<&mut Self>,
        input: R,
    ) -> CoroutineState<B::Yield, B::Return>
    where
        B: FutureBody<R>,
    {
        outcome(self.as_mut().step(input), self.body())
    }

    #[inline(always)]
    fn next_in_place(mut self: Pin<&mut Self>) -> Option<B::Yield>
    where
        B: FutureBody<(), Return = ()>,
    {
        item(self.as_mut().step(()), self.body())
    }
}

#[cold]
#[inline(never)]
pub(crate) fn waited(name: &str) -> ! {
    panic!(
        "coroutine `{name}` is not `async`, but a macro in it has `.await`ed a future that is not \
         ready: make it a stream"
    )
}

macro_rules! resumable_behind {
    ($pointer:ty) => {
        impl<R, B: FutureBody<R>> Coroutine<R> for Pin<$pointer> {
            type Yield = B::Yield;
            type Return = B::Return;

            #[inline]
            #[track_caller]
            fn resume(&mut self, input: R) -> CoroutineState<B::Yield, B::Return> {
                self.as_mut().resume_in_place(input)
            }
        }

        impl<B: FutureBody<(), Return = ()>> Iterator for Pin<$pointer> {
            type Item = B::Yield;

            #[inline]
            fn next(&mut self) -> Option<B::Yield> {
                self.as_mut().next_in_place()
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                self.0.size_hint()
            }
        }

        impl<B: FutureBody<(), Return = ()> + HasLen> ExactSizeIterator for Pin<$pointer> {}

        impl<B: FutureBody<(), Return = ()>> FusedIterator for Pin<$pointer> {}
    };
}

resumable_behind!(&mut Pinned<B>);
#[cfg(feature = "alloc")]
resumable_behind!(Box<Pinned<B>>);

#[cfg(feature = "alloc")]
impl<B: FutureBody<(), Return = ()>> IntoIterator for Pinned<B> {
    type Item = B::Yield;
    type IntoIter = Pin<Box<Self>>;

    #[inline]
    fn into_iter(self) -> Pin<Box<Self>> {
        Box::pin(self)
    }
}

/// Nothing has it. rustc prints its name where a `Pinned` is used as an iterator.
#[doc(hidden)]
#[allow(non_camel_case_types)]
pub trait Remove_pinned_OrCall_into_iter {}

#[doc(hidden)]
impl<B: FutureBody<()>> Iterator for Pinned<B>
where
    Self: Remove_pinned_OrCall_into_iter,
{
    type Item = B::Yield;

    fn next(&mut self) -> Option<B::Yield> {
        unreachable!("nothing meets this bound")
    }
}

impl<B: FrameState> fmt::Debug for Pinned<B> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        describe(formatter, "Pinned", self.0.name(), self.status())
    }
}
