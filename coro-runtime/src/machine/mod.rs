//! The wrapper around a compiled state machine.

pub(crate) mod support;

use crate::status::resumed_too_late;
use crate::{Coroutine, CoroutineState, Status};
use support::{Inspect, Step};

/// A coroutine compiled to a state machine: what `#[coro::coroutine]` returns by default.
///
/// It is a [`Coroutine`], and a fused [`Iterator`] when it is resumed with `()` and returns `()`.
#[derive(Clone)]
#[must_use = "a coroutine does nothing until it is resumed"]
pub struct Machine<S>(pub(crate) S);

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
    fn resume(&mut self, input: R) -> CoroutineState<S::Yield, S::Return> {
        match self.0.step(input) {
            Some(outcome) => outcome,
            None => resumed_too_late(S::NAME, self.0.status()),
        }
    }
}
