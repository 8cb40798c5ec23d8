//! The option `len`: a body of any kind, with the number of items that it has left.

use crate::future::frame::{FrameState, FutureBody};
use crate::lifecycle::Lifecycle;
use crate::machine::support::{Inspect, Step};
use crate::{CoroutineState, Machine, Pinned, Status};
use core::pin::Pin;
use core::task::{Context, Poll, ready};

/// A body whose `size_hint` is exact.
#[diagnostic::on_unimplemented(
    message = "this coroutine does not know how many items it has",
    note = "give their number with the option `len = ..`"
)]
pub trait HasLen {}

/// With `CHECKED`, a wrong count panics.
#[derive(Clone)]
pub struct Counted<B, const CHECKED: bool> {
    pub(crate) body: B,
    pub(crate) left: usize,
}

impl<B, const CHECKED: bool> HasLen for Counted<B, CHECKED> {}

impl<B, const CHECKED: bool> Counted<B, CHECKED> {
    /// Counts what a step has given.
    #[inline(always)]
    pub(crate) fn count<Y, T>(left: &mut usize, step: &Option<CoroutineState<Y, T>>, name: &str) {
        match step {
            Some(CoroutineState::Yielded(_)) => {
                assert!(
                    !CHECKED || *left > 0,
                    "coroutine `{name}` has yielded more items than its option `len` says"
                );
                *left = left.saturating_sub(1);
            }
            Some(CoroutineState::Complete(_)) => {
                let missing = core::mem::take(left);
                assert!(
                    !CHECKED || missing == 0,
                    "coroutine `{name}` has ended {missing} short of its option `len`"
                );
            }
            None => {}
        }
    }
}

/// A coroutine's wrapper, whose body can be given a count.
pub trait Countable<const CHECKED: bool> {
    /// The same wrapper around the [`Counted`] body.
    type Counted;

    /// Says that it has `left` items.
    fn counted(self, left: usize) -> Self::Counted;
}

/// Implements [`Countable`] for a wrapper.
macro_rules! countable {
    ($wrapper:ident) => {
        impl<B, const CHECKED: bool> $crate::counted::Countable<CHECKED> for $wrapper<B> {
            type Counted = $wrapper<$crate::counted::Counted<B, CHECKED>>;

            #[inline(always)]
            fn counted(self, left: usize) -> Self::Counted {
                $wrapper($crate::counted::Counted { body: self.0, left })
            }
        }
    };
}

#[allow(unused_imports, reason = "only the kinds behind features import it")]
pub(crate) use countable;

countable!(Machine);
countable!(Pinned);

impl<S: Inspect, const CHECKED: bool> Inspect for Counted<S, CHECKED> {
    const NAME: &'static str = S::NAME;

    #[inline]
    fn status(&self) -> Status {
        self.body.status()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left, Some(self.left))
    }
}

#[diagnostic::do_not_recommend]
impl<R, S: Step<R>, const CHECKED: bool> Step<R> for Counted<S, CHECKED> {
    type Yield = S::Yield;
    type Return = S::Return;
    const INSISTS_ON_INLINING: bool = S::INSISTS_ON_INLINING;

    #[inline(always)]
    fn step(&mut self, input: R) -> Option<CoroutineState<S::Yield, S::Return>> {
        let step = self.body.step(input);
        Self::count(&mut self.left, &step, S::NAME);
        step
    }
}

impl<B: Lifecycle, const CHECKED: bool> Lifecycle for Counted<B, CHECKED> {
    fn name(&self) -> &'static str {
        self.body.name()
    }

    #[inline]
    fn status(&self) -> Status {
        self.body.status()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left, Some(self.left))
    }
}

impl<B, const CHECKED: bool> Counted<B, CHECKED> {
    #[inline(always)]
    fn project(self: Pin<&mut Self>) -> (Pin<&mut B>, &mut usize) {
        // SAFETY: the body is pinned with its wrapper, which never moves it once it is pinned.
        unsafe {
            let Self { body, left } = self.get_unchecked_mut();
            (Pin::new_unchecked(body), left)
        }
    }
}

impl<B: FrameState, const CHECKED: bool> FrameState for Counted<B, CHECKED> {
    fn abandon(self: Pin<&mut Self>) {
        self.project().0.abandon();
    }
}

#[diagnostic::do_not_recommend]
impl<R, B: FutureBody<R>, const CHECKED: bool> FutureBody<R> for Counted<B, CHECKED> {
    type Yield = B::Yield;
    type Return = B::Return;

    #[inline(always)]
    fn poll_step(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        input: R,
    ) -> Poll<Option<CoroutineState<B::Yield, B::Return>>> {
        let (mut body, left) = self.project();
        let step = ready!(body.as_mut().poll_step(context, input));
        Self::count(left, &step, body.name());
        Poll::Ready(step)
    }
}
