//! The life cycle of a body that is a future: a closure, then its future, then only how it ended.

use core::marker::PhantomData;
use core::mem;
use core::pin::Pin;
use core::task::{Context, Poll};

use super::ending::Ending;
use super::slot::{Handle, Slot};
use crate::lifecycle::Lifecycle;
use crate::{CoroutineState, Status};

/// A body that is a future. [`Frame`] is its only implementor.
pub trait FrameState: Lifecycle {
    /// Drops the body, and counts that as a panic.
    fn abandon(self: Pin<&mut Self>);
}

/// Describes a pinned body or a stream in a rewritten signature.
pub trait FutureBody<R>: FrameState {
    /// What it hands out when it suspends.
    type Yield;
    /// What it completes with.
    type Return;

    /// Runs to the next yield, wait or end. `None` if the body has already completed or panicked.
    fn poll_step(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        input: R,
    ) -> Poll<Option<CoroutineState<Self::Yield, Self::Return>>>;
}

/// The hidden parameter of a `Pinned` or a `Streaming`.
pub struct Frame<F, Fut, Y, R, E> {
    /// Dropped before `slot`, which the future points to.
    stage: Stage<F, Fut>,
    slot: Slot<Y, R>,
    name: &'static str,
    ending: PhantomData<E>,
}

enum Stage<F, Fut> {
    Running(Fut),
    Unstarted(F),
    /// The error of a `?` has been yielded.
    Failed,
    Complete,
    Panicked,
}

/// How a step begins when the future is not running.
enum Start {
    Running,
    Completing,
    Over,
}

impl<F, Fut> Stage<F, Fut> {
    /// Out of line, so that an ordinary step pays one comparison for all of this.
    #[cold]
    #[inline(never)]
    fn start(&mut self, call: impl FnOnce(F) -> Fut) -> Start {
        match self {
            Self::Running(_) => Start::Running,
            Self::Unstarted(_) => {
                if let Self::Unstarted(body) = mem::replace(self, Self::Panicked) {
                    *self = Self::Running(call(body));
                }
                Start::Running
            }
            Self::Failed => {
                *self = Self::Complete;
                Start::Completing
            }
            Self::Complete | Self::Panicked => Start::Over,
        }
    }
}

impl<F, Fut, Y, R, E> Frame<F, Fut, Y, R, E> {
    /// # Safety
    /// `body` must accept a `Handle` of any lifetime, so that it cannot keep one anywhere but in
    /// its future, though it is called with `'static`.
    #[inline(always)]
    pub(super) unsafe fn new(name: &'static str, body: F) -> Self {
        Self {
            stage: Stage::Unstarted(body),
            slot: Slot::new(),
            name,
            ending: PhantomData,
        }
    }
}

impl<F, Fut, Y, R, E> Lifecycle for Frame<F, Fut, Y, R, E> {
    fn name(&self) -> &'static str {
        self.name
    }

    #[inline]
    fn status(&self) -> Status {
        match self.stage {
            Stage::Running(_) | Stage::Unstarted(_) | Stage::Failed => Status::Suspended,
            Stage::Complete => Status::Complete,
            Stage::Panicked => Status::Panicked,
        }
    }
}

impl<F, Fut, Y, R, E> FrameState for Frame<F, Fut, Y, R, E> {
    fn abandon(self: Pin<&mut Self>) {
        // SAFETY: the assignment drops the future in place.
        unsafe { self.get_unchecked_mut() }.stage = Stage::Panicked;
    }
}

impl<F, Fut, Y, R, E> FutureBody<R> for Frame<F, Fut, Y, R, E>
where
    F: FnOnce(Handle<'static, Y, R>, R) -> Fut,
    Fut: Future,
    E: Ending<Y, Fut::Output>,
{
    type Yield = Y;
    type Return = E::Return;

    #[inline(always)]
    fn poll_step(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        input: R,
    ) -> Poll<Option<CoroutineState<Y, E::Return>>> {
        // SAFETY: the slot is not moved, and the future is only ever dropped in place.
        let Self { stage, slot, .. } = unsafe { self.as_mut().get_unchecked_mut() };
        // SAFETY: this handle is used only while the future, which has the other, is not running.
        let mut handle: Handle<'_, Y, R> = unsafe { slot.handle() };
        if let Stage::Running(_) = stage {
            handle.put_input(input);
        } else {
            // SAFETY: by `new`, this handle stays in the future. The slot is pinned, and is dropped
            // after the future.
            let own_handle: Handle<'static, Y, R> = unsafe { slot.handle() };
            match stage.start(|body| body(own_handle, input)) {
                Start::Running => {}
                Start::Completing => {
                    return Poll::Ready(E::after_failure().map(CoroutineState::Complete));
                }
                Start::Over => return Poll::Ready(None),
            }
        }

        // SAFETY: the slot is new, or has just been given the input.
        unsafe { self.poll_future(context) }
    }
}

impl<F, Fut: Future, Y, R, E: Ending<Y, Fut::Output>> Frame<F, Fut, Y, R, E> {
    /// Continues the future with what the slot holds now.
    ///
    /// # Safety
    /// If the last step yielded, the slot has been written since.
    #[inline(always)]
    pub(crate) unsafe fn poll_future(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<CoroutineState<Y, E::Return>>> {
        // SAFETY: the slot is not moved, and the future is only ever dropped in place.
        let Self { stage, slot, .. } = unsafe { self.get_unchecked_mut() };
        // SAFETY: this handle is used only while the future, which has the other, is not running.
        let mut handle: Handle<'_, Y, R> = unsafe { slot.handle() };
        let guard: PanicRecorder<'_, F, Fut> = PanicRecorder(stage);
        let polled: Poll<Fut::Output> = match guard.0 {
            // SAFETY: the future is part of a pinned frame.
            Stage::Running(future) => unsafe { Pin::new_unchecked(future) }.poll(context),
            _ => Poll::Pending,
        };
        mem::forget(guard);
        let Poll::Ready(output) = polled else {
            // SAFETY: this function asks the same of its next caller.
            return match unsafe { handle.take_yielded() } {
                Some(value) => Poll::Ready(Some(CoroutineState::Yielded(value))),
                None => Poll::Pending,
            };
        };
        crate::cold_path();
        let (next, outcome) = match E::split(output) {
            Ok(result) => (Stage::Complete, CoroutineState::Complete(result)),
            Err(failure) => (Stage::Failed, CoroutineState::Yielded(failure)),
        };
        *stage = next;
        Poll::Ready(Some(outcome))
    }

    /// What the suspended future offers, if that lies within this frame. Pinning then promises that
    /// it is dropped before its borrows end. One on the heap could have been leaked.
    #[cfg(feature = "alloc")]
    #[inline(always)]
    pub(crate) fn take_offer(self: Pin<&mut Self>) -> Option<core::ptr::NonNull<()>> {
        // SAFETY: nothing is moved. A `&Self` would count as a read of the future's locals, and so
        // end the `&mut` borrows of them that the child holds.
        let this: &mut Self = unsafe { self.get_unchecked_mut() };
        let start: usize = (&raw const *this).addr();
        // SAFETY: the future, which has the other handle, is not running.
        let offer = unsafe { this.slot.handle() }.take_offer()?;
        (offer.addr().get().wrapping_sub(start) < size_of::<Self>()).then_some(offer)
    }
}

/// Dropped only by unwinding.
struct PanicRecorder<'a, F, Fut>(&'a mut Stage<F, Fut>);

impl<F, Fut> Drop for PanicRecorder<'_, F, Fut> {
    fn drop(&mut self) {
        *self.0 = Stage::Panicked;
    }
}
