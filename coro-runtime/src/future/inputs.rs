//! An `async` body that is resumed with values.
//!
//! One step may take many polls, and the future that `resume` returns may be dropped between them.
//! So an input belongs to the coroutine from the call on, and waits in a queue until the body asks.

use core::pin::Pin;
use core::task::{Context, Poll};

use super::Streaming;
use super::ending::Ending;
use super::frame::{FrameState, FutureBody, SlotFrame};
use super::slot::{Slot, SlotEntry};
use super::stage::Polled;
use super::support::Closure;
use crate::Status;
use crate::lifecycle::Lifecycle;

/// Describes an `async` body with a `#[resume]` parameter in a rewritten signature.
#[diagnostic::on_unimplemented(message = "this coroutine is not resumed with `{R}`")]
pub trait AsyncBody<R>: FrameState {
    /// What it hands out when it suspends.
    type Yield;
    /// What it completes with.
    type Return;

    /// Queues the input of a step.
    fn give(self: Pin<&mut Self>, input: R);

    /// Continues the current step, or begins the next. `None` if the body has already ended.
    fn poll_resume(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Polled<Self::Yield, Self::Return>;
}

/// One `()` is as good as another, so a stream needs no queue.
#[diagnostic::do_not_recommend]
impl<B: FutureBody<()>> AsyncBody<()> for B {
    type Yield = B::Yield;
    type Return = B::Return;

    #[inline(always)]
    fn give(self: Pin<&mut Self>, (): ()) {}

    #[inline(always)]
    fn poll_resume(self: Pin<&mut Self>, context: &mut Context<'_>) -> Polled<B::Yield, B::Return> {
        self.poll_step(context, ())
    }
}

/// The hidden parameter of a `Streaming` that takes inputs.
pub struct WithInputs<B, R> {
    frame: B,
    queue: Queue<R>,
    /// The body has had its input, and waits for something else.
    is_mid_step: bool,
}

impl<A, F, Y, R, E> Closure<A, F, Slot<Y, R>, E> {
    /// Makes it an `async` coroutine that takes inputs.
    #[inline(always)]
    pub fn with_inputs<Fut>(self, name: &'static str) -> Streaming<Queued<A, F, Fut, Y, R, E>>
    where
        F: FnOnce(SlotEntry<'static, A, Y, R>) -> Fut,
    {
        Streaming(WithInputs {
            frame: self.pinned(name).0,
            queue: Queue {
                first: None,
                later: Default::default(),
            },
            is_mid_step: false,
        })
    }
}

type Queued<A, F, Fut, Y, R, E> = WithInputs<SlotFrame<A, F, Fut, Y, R, E>, R>;

impl<B, R> WithInputs<B, R> {
    #[inline(always)]
    fn parts(self: Pin<&mut Self>) -> (Pin<&mut B>, &mut Queue<R>, &mut bool) {
        // SAFETY: the frame is pinned with its wrapper, which never moves it. Nothing pins an input.
        unsafe {
            let this = self.get_unchecked_mut();
            let frame = Pin::new_unchecked(&mut this.frame);
            (frame, &mut this.queue, &mut this.is_mid_step)
        }
    }
}

impl<B: Lifecycle, R> Lifecycle for WithInputs<B, R> {
    fn name(&self) -> &'static str {
        self.frame.name()
    }

    #[inline]
    fn status(&self) -> Status {
        self.frame.status()
    }
}

impl<B: FrameState, R> FrameState for WithInputs<B, R> {
    fn abandon(self: Pin<&mut Self>) {
        let (frame, _, is_mid_step) = self.parts();
        *is_mid_step = false;
        frame.abandon();
    }
}

impl<A, F, Fut, Y, R, E> AsyncBody<R> for Queued<A, F, Fut, Y, R, E>
where
    F: FnOnce(SlotEntry<'static, A, Y, R>) -> Fut,
    Fut: Future,
    E: Ending<Y, Fut::Output>,
{
    type Yield = Y;
    type Return = E::Return;

    #[inline(always)]
    fn give(self: Pin<&mut Self>, input: R) {
        self.parts().1.push(input);
    }

    #[inline(always)]
    fn poll_resume(self: Pin<&mut Self>, context: &mut Context<'_>) -> Polled<Y, E::Return> {
        let (frame, queue, is_mid_step) = self.parts();
        // The flag is down during the poll, in case that panics.
        let polled = if core::mem::take(is_mid_step) {
            // SAFETY: the last poll left the future running, and did not yield.
            unsafe { frame.poll_future(context) }.map(Some)
        } else if let Some(input) = queue.pop() {
            frame.poll_step(context, input)
        } else {
            return Poll::Pending;
        };
        *is_mid_step = polled.is_pending();
        polled
    }
}

/// Inputs that the body has not asked for. There is more than one only after a dropped `resume`.
struct Queue<R> {
    first: Option<R>,
    #[cfg(feature = "alloc")]
    later: alloc::collections::VecDeque<R>,
    #[cfg(not(feature = "alloc"))]
    later: Option<R>,
}

impl<R> Queue<R> {
    #[inline(always)]
    fn push(&mut self, input: R) {
        if self.first.is_none() {
            self.first = Some(input);
            return;
        }
        #[cfg(feature = "alloc")]
        self.later.push_back(input);
        #[cfg(not(feature = "alloc"))]
        {
            assert!(
                self.later.is_none(),
                "a coroutine can keep only two inputs waiting without coro's feature `alloc`"
            );
            self.later = Some(input);
        }
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<R> {
        #[cfg(feature = "alloc")]
        let second = self.later.pop_front();
        #[cfg(not(feature = "alloc"))]
        let second = self.later.take();
        core::mem::replace(&mut self.first, second)
    }
}
