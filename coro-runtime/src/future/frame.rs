//! A body that runs where it has been pinned, by either route.

use core::cell::UnsafeCell;
use core::marker::{PhantomData, PhantomPinned};
use core::mem::MaybeUninit;
use core::pin::Pin;
use core::ptr::NonNull;
use core::task::{Context, Poll};

use super::ending::Ending;
use super::identity::Identity;
use super::mailbox::{self, Entry};
use super::slot::{Handle, Slot, SlotEntry};
use super::stage::{Call, Polled, Stage};
use super::support::Invariant;
use crate::lifecycle::Lifecycle;
use crate::{CoroutineState, Status};

/// A body that is a future. It is a [`Frame`], or wraps one.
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

/// What a frame keeps in order to pass values: a [`ByMailbox`] or a [`Slot`].
pub trait Route {
    /// The parameter of the body's closure.
    type Entry<'h, A>;
    /// Its value before the body starts.
    fn unused() -> Self;
}

/// The route of a body that suspends only to yield.
pub struct ByMailbox<Y, R>(Identity, PhantomData<Invariant<(Y, R)>>, PhantomPinned);

impl<Y, R> Route for ByMailbox<Y, R> {
    type Entry<'h, A> = Entry<'h, A, Y, R>;

    #[inline(always)]
    fn unused() -> Self {
        Self(Identity::NONE, PhantomData, PhantomPinned)
    }
}

impl<Y, R> Route for Slot<Y, R> {
    type Entry<'h, A> = SlotEntry<'h, A, Y, R>;

    #[inline(always)]
    fn unused() -> Self {
        Self::new()
    }
}

/// The hidden parameter of a `Pinned` or a `Streaming`.
pub struct Frame<A, F, Fut, W, E> {
    /// Dropped before `route`, which the future may point to. The cell keeps a `&Frame` from counting
    /// as a read of the future's locals, which would end the `&mut` borrows among them.
    stage: UnsafeCell<Stage<A, F, Fut>>,
    route: W,
    name: &'static str,
    ending: PhantomData<E>,
}

/// The frame of a body that may wait.
pub(crate) type SlotFrame<A, F, Fut, Y, R, E> = Frame<A, F, Fut, Slot<Y, R>, E>;

// SAFETY: a shared borrow reaches only the name and the stage's tag, and writes nothing.
unsafe impl<A, F, Fut, W, E> Sync for Frame<A, F, Fut, W, E> {}

impl<A, F, Fut, W: Route, E> Frame<A, F, Fut, W, E> {
    /// # Safety
    /// The closure must accept an entry of any lifetime, so that it cannot keep one anywhere but in
    /// its future, though it is called with `'static`.
    #[inline(always)]
    pub(crate) unsafe fn new(name: &'static str, call: Call<A, F>) -> Self {
        Self {
            stage: UnsafeCell::new(Stage::Unstarted(call)),
            route: W::unused(),
            name,
            ending: PhantomData,
        }
    }
}

impl<A, F, Fut, W, E> Lifecycle for Frame<A, F, Fut, W, E> {
    fn name(&self) -> &'static str {
        self.name
    }

    #[inline]
    fn status(&self) -> Status {
        // SAFETY: the frame is borrowed, so it is not running.
        unsafe { Stage::status(self.stage.get()) }
    }
}

impl<A, F, Fut, W, E> FrameState for Frame<A, F, Fut, W, E> {
    fn abandon(self: Pin<&mut Self>) {
        // SAFETY: the assignment drops the future in place.
        *unsafe { self.get_unchecked_mut() }.stage.get_mut() = Stage::Panicked;
    }
}

impl<A, F, Fut, Y, R, E> FutureBody<R> for Frame<A, F, Fut, ByMailbox<Y, R>, E>
where
    F: FnOnce(Entry<'static, A, Y, R>) -> Fut,
    Fut: Future,
    E: Ending<Y, Fut::Output>,
{
    type Yield = Y;
    type Return = E::Return;

    #[inline(always)]
    fn poll_step(self: Pin<&mut Self>, _: &mut Context<'_>, input: R) -> Polled<Y, E::Return> {
        // SAFETY: nothing is moved. The identity is its own anchor, since it is pinned beside the
        // future, and `new` has the promise about the closure.
        unsafe {
            let Self { stage, route, .. } = self.get_unchecked_mut();
            mailbox::step::<A, F, Fut, Y, R, E, _>(
                stage.get_mut(),
                &mut route.0,
                input,
                |identity| {
                    *identity = Identity::new((&raw const *identity).cast());
                    let entry = Entry::new(*identity);
                    |closure| closure(entry)
                },
            )
        }
    }
}

impl<A, F, Fut, Y, R, E> FutureBody<R> for Frame<A, F, Fut, Slot<Y, R>, E>
where
    F: FnOnce(SlotEntry<'static, A, Y, R>) -> Fut,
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
    ) -> Polled<Y, E::Return> {
        // SAFETY: the slot is not moved, and the future is only ever dropped in place.
        let Self { stage, route, .. } = unsafe { self.as_mut().get_unchecked_mut() };
        // SAFETY: this handle is used only while the future, which has the other, is not running.
        let mut handle = unsafe { route.handle() };
        let stage = stage.get_mut();
        let mut parcel = MaybeUninit::<(A, R)>::uninit();
        if stage.is_running() {
            handle.put_input(input);
        } else {
            crate::cold_path();
            let Some(call) = stage.take_call() else {
                return stage.step_after_the_end::<Y, E>();
            };
            let parcel = NonNull::from(parcel.write((call.arguments, input)));
            // SAFETY: by `new`, the entry stays in the future. The slot is pinned, and is dropped
            // after the future. `poll_future` takes back a parcel that is still there.
            let entry = unsafe { SlotEntry::new(route.handle(), parcel) };
            stage.put(Stage::Running((call.closure)(entry)));
        }

        // SAFETY: it is running, and the slot has just been written.
        unsafe { self.poll_future(context) }.map(Some)
    }
}

impl<A, F, Fut: Future, Y, R, E: Ending<Y, Fut::Output>> Frame<A, F, Fut, Slot<Y, R>, E> {
    /// Continues the future with what the slot holds now.
    ///
    /// # Safety
    /// The future is running. If the last step yielded, the slot has been written since.
    #[inline(always)]
    pub(crate) unsafe fn poll_future(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<CoroutineState<Y, E::Return>> {
        // SAFETY: the slot is not moved, and the future is only ever dropped in place.
        let Self { stage, route, .. } = unsafe { self.get_unchecked_mut() };
        // SAFETY: it is running and pinned.
        if let Poll::Ready(last) = unsafe { stage.get_mut().poll::<Y, E>(context) } {
            return Poll::Ready(last);
        }
        // SAFETY: the future, which has the other handle, is not running.
        let mut handle = unsafe { route.handle() };
        // SAFETY: this function asks the same of its next caller.
        match unsafe { handle.take_yielded() } {
            Some(value) => Poll::Ready(CoroutineState::Yielded(value)),
            None => {
                handle.take_parcel();
                Poll::Pending
            }
        }
    }

    /// What the suspended future has left in the slot, if that lies within this frame. Pinning then promises that
    /// it is dropped before its borrows end. One on the heap could have been leaked.
    #[inline(always)]
    pub(crate) fn take_pinned_inside(
        self: Pin<&mut Self>,
        take: impl FnOnce(&mut Handle<'_, Y, R>) -> Option<NonNull<()>>,
    ) -> Option<NonNull<()>> {
        // SAFETY: nothing is moved.
        let this: &mut Self = unsafe { self.get_unchecked_mut() };
        let start: usize = (&raw const *this).addr();
        // SAFETY: the future, which has the other handle, is not running.
        let offer = take(&mut unsafe { this.route.handle() })?;
        (offer.addr().get().wrapping_sub(start) < size_of::<Self>()).then_some(offer)
    }
}
