//! The wrapper around a compiled state machine, and what its generated code calls.

#[doc(hidden)]
mod blank;
#[doc(hidden)]
mod closure;
#[doc(hidden)]
mod destructors;
#[doc(hidden)]
mod draining;
#[doc(hidden)]
mod exits;
#[cfg(feature = "alloc")]
#[doc(hidden)]
mod fallback;
#[doc(hidden)]
pub(crate) mod hints;
#[doc(hidden)]
mod lending;
#[doc(hidden)]
mod marker;
#[doc(hidden)]
mod operands;
#[doc(hidden)]
mod outcome;
#[cfg(feature = "alloc")]
#[doc(hidden)]
mod own_calls;
#[doc(hidden)]
mod questions;
#[cfg(feature = "alloc")]
#[doc(hidden)]
pub(crate) mod recursion;
#[doc(hidden)]
pub(crate) mod support;
#[doc(hidden)]
mod unit;
#[doc(hidden)]
mod verdict;

use crate::counted::HasLen;
use crate::status::{describe, resumed_too_late};
use crate::{Coroutine, CoroutineState, Status};
use core::fmt;
use core::iter::FusedIterator;
use support::{Inspect, Step};
use unit::IsReturned;

/// A coroutine compiled to a state machine: what `#[coro::coroutine]` returns by default.
///
/// It is a [`Coroutine`], and a fused [`Iterator`] when it is resumed with `()` and returns `()`.
/// A body that cannot be a state machine falls back to a boxed future, behind this same type.
#[derive(Clone)]
#[must_use = "a coroutine does nothing until it is resumed"]
pub struct Machine<S>(pub(crate) S);

// It never pins what it holds.
impl<S> Unpin for Machine<S> {}

impl<S: Inspect> Machine<S> {
    /// Whether it can be resumed, has completed or has panicked.
    pub fn status(&self) -> Status {
        self.0.status()
    }
}

impl<R, S: Step<R>> Coroutine<R> for Machine<S> {
    type Yield = S::Yield;
    type Return = S::Return;

    #[inline]
    #[track_caller]
    fn resume(&mut self, input: R) -> CoroutineState<S::Yield, S::Return> {
        match self.0.step(input) {
            Some(outcome) => outcome,
            None => resumed_too_late(S::NAME, self.0.status()),
        }
    }
}

impl<S: Step<()>> Iterator for Machine<S>
where
    (): IsReturned<S::Return>,
{
    type Item = S::Yield;

    #[inline(always)]
    fn next(&mut self) -> Option<S::Yield> {
        // rustc would inline a direct call here, before LLVM has simplified the step on its own.
        let next: fn(&mut S) -> Option<S::Yield> = const {
            match S::INSISTS_ON_INLINING {
                true => next_item,
                false => next_item_if_worth_inlining,
            }
        };
        next(&mut self.0)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }

    // Inlined early, so that the loop is optimised once, with what `consume` captures in view.
    #[inline(always)]
    fn for_each<F: FnMut(S::Yield)>(mut self, mut consume: F) {
        self.0.drain(&mut consume);
        for item in self {
            consume(item);
        }
    }

    #[inline]
    fn fold<B, F: FnMut(B, S::Yield) -> B>(mut self, first: B, mut combine: F) -> B {
        let mut total: Option<B> = Some(first);
        self.0
            .drain(|item| total = total.take().map(|it| combine(it, item)));
        let mut total: B = total.expect("the sink puts back what it takes");
        for item in self {
            total = combine(total, item);
        }
        total
    }
}

#[inline(always)]
fn next_item<S: Step<()>>(machine: &mut S) -> Option<S::Yield> {
    if let Some(CoroutineState::Yielded(item)) = machine.step(()) {
        return Some(item);
    }
    crate::cold_path();
    match machine.status() {
        Status::Panicked => resumed_too_late(S::NAME, Status::Panicked),
        _ => None,
    }
}

#[inline]
fn next_item_if_worth_inlining<S: Step<()>>(machine: &mut S) -> Option<S::Yield> {
    next_item(machine)
}

impl<S: Step<()> + HasLen> ExactSizeIterator for Machine<S> where (): IsReturned<S::Return> {}

impl<S: Step<()>> FusedIterator for Machine<S> where (): IsReturned<S::Return> {}

impl<S: Inspect> fmt::Debug for Machine<S> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        describe(formatter, "Machine", S::NAME, self.status())
    }
}
