//! The life cycle of a body that is a future: a closure, then its future, then only how it ended.

use core::pin::Pin;
use core::task::{Context, Poll};
use core::{hint, mem};

use super::ending::Ending;
use crate::{CoroutineState, Status};

/// A body that has not started.
///
/// A future keeps room for what it captures as long as it lives, beside the variable that this is
/// moved to. So the arguments are not captured: the first poll hands them over from its stack.
pub(crate) struct Call<A, F> {
    /// Dropped first, as a function drops its other arguments before the `self` that `closure` has.
    pub arguments: A,
    pub closure: F,
}

/// With a tag of its own, a step tests for `Running` in one comparison.
#[repr(u8)]
pub(crate) enum Stage<A, F, Fut> {
    Running(Fut),
    Unstarted(Call<A, F>),
    /// The error of a `?` has been yielded.
    Failed,
    Complete,
    Panicked,
}

/// What a step gives: `Pending` if the body waits, and `None` if it had already ended.
pub(crate) type Polled<Y, T> = Poll<Option<CoroutineState<Y, T>>>;

impl<A, F, Fut> Stage<A, F, Fut> {
    /// Reads the tag alone.
    ///
    /// # Safety
    /// `this` is valid for reads.
    #[inline]
    pub unsafe fn status(this: *const Self) -> Status {
        // SAFETY: the caller promises it.
        unsafe {
            match *this {
                Self::Running(_) | Self::Unstarted(_) | Self::Failed => Status::Suspended,
                Self::Complete => Status::Complete,
                Self::Panicked => Status::Panicked,
            }
        }
    }

    #[inline(always)]
    pub fn is_running(&self) -> bool {
        matches!(self, Self::Running(_))
    }

    /// Takes an unstarted body out. It counts as panicked until something is `put` in its place.
    #[inline(always)]
    pub fn take_call(&mut self) -> Option<Call<A, F>> {
        let Self::Unstarted(call) = self else {
            return None;
        };
        // SAFETY: `put` overwrites the original without dropping it.
        let call = unsafe { core::ptr::read(call) };
        self.put(Self::Panicked);
        Some(call)
    }

    /// Overwrites a stage that holds nothing.
    #[inline(always)]
    pub fn put(&mut self, next: Self) {
        // SAFETY: a `&mut` is valid for writes.
        unsafe { core::ptr::write(self, next) }
    }
}

impl<A, F, Fut: Future> Stage<A, F, Fut> {
    /// The step of a body whose future has already gone.
    #[inline(always)]
    pub fn step_after_the_end<Y, E: Ending<Y, Fut::Output>>(&mut self) -> Polled<Y, E::Return> {
        let Self::Failed = self else {
            return Poll::Ready(None);
        };
        self.put(Self::Complete);
        Poll::Ready(E::after_failure().map(CoroutineState::Complete))
    }

    /// Polls the future. If it ends or panics, it has been dropped when this returns.
    ///
    /// # Safety
    /// The stage is `Running`, and is pinned unless the future is `Unpin`.
    #[inline(always)]
    pub unsafe fn poll<Y, E: Ending<Y, Fut::Output>>(
        &mut self,
        context: &mut Context<'_>,
    ) -> Poll<CoroutineState<Y, E::Return>> {
        let guard = PanicRecorder(self);
        // SAFETY: the caller promises both.
        let future = unsafe {
            let Self::Running(future) = guard.0 else {
                hint::unreachable_unchecked()
            };
            Pin::new_unchecked(future)
        };
        let polled = future.poll(context);
        mem::forget(guard);
        let Poll::Ready(output) = polled else {
            return Poll::Pending;
        };
        crate::cold_path();
        *self = Self::Complete;
        Poll::Ready(match E::split(output) {
            Ok(result) => CoroutineState::Complete(result),
            Err(failure) => {
                self.put(Self::Failed);
                CoroutineState::Yielded(failure)
            }
        })
    }
}

/// Dropped only by unwinding.
struct PanicRecorder<'a, A, F, Fut>(&'a mut Stage<A, F, Fut>);

impl<A, F, Fut> Drop for PanicRecorder<'_, A, F, Fut> {
    #[inline(always)]
    fn drop(&mut self) {
        *self.0 = Stage::Panicked;
    }
}
