//! What stacks and futures share: how a body that has ended answers a `resume` or a `next`.

use core::ops::Deref;

use crate::status::resumed_too_late;
use crate::{CoroutineState, Status};

/// What can be asked of a body without naming its resume type.
///
/// It cannot be named outside this crate, which seals the traits that build on it.
pub trait Lifecycle {
    /// What panics call it.
    fn name(&self) -> &'static str;
    /// Whether it can be resumed, has completed or has panicked.
    fn status(&self) -> Status;
    /// What it knows of the number of items that it has left.
    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.status().size_hint()
    }
}

/// What `resume` makes of a step, which is `None` if `body` had already ended.
#[inline(always)]
#[track_caller]
pub(crate) fn outcome<Y, T>(
    step: Option<CoroutineState<Y, T>>,
    body: impl Deref<Target: Lifecycle>,
) -> CoroutineState<Y, T> {
    match step {
        Some(outcome) => outcome,
        None => resumed_too_late(body.name(), body.status()),
    }
}

/// What an iterator or a stream makes of it: it stays at its end, but does not hide a past panic.
#[inline(always)]
pub(crate) fn item<Y>(
    step: Option<CoroutineState<Y, ()>>,
    body: impl Deref<Target: Lifecycle>,
) -> Option<Y> {
    match step {
        Some(CoroutineState::Yielded(value)) => Some(value),
        None if body.status() == Status::Panicked => {
            resumed_too_late(body.name(), Status::Panicked)
        }
        _ => None,
    }
}
