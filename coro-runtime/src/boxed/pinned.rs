//! Lets a boxed `pinned` coroutine hand its boxed children to the chain.
//!
//! Such a child may borrow its parent's locals, so it does not outlive the chain's `'a`. That is
//! sound while the parent stays suspended in the `.await` that holds those borrows, and the chain
//! neither resumes nor drops a parent before its child has gone. So the child is not yielded, as a
//! state machine's is, but *offered* from inside that `.await`, and the offer is taken only if it
//! is still there, pinned inside the parent, once the parent has stopped.

use core::cell::UnsafeCell;
use core::marker::{PhantomData, PhantomPinned};
use core::pin::Pin;
use core::ptr::NonNull;
use core::task::{Context, Poll, Waker};

use super::chain::Chain;
use super::frame::{Event, Level};
use super::support::{Local, Sendable, boxed};
use super::ticket::Ticket;
use super::{Boxed, SendBoxed};
use crate::future::ending::Ending;
use crate::future::frame::{FutureBody, SlotFrame};
use crate::future::nested::{Delegation, InPlace, Ready};
use crate::future::pinned::waited;
use crate::future::slot::{Handle, SlotEntry};
use crate::future::support::Types;
use crate::lifecycle::Lifecycle;
use crate::status::resumed_too_late;
use crate::{CoroutineState, Pinned, Status};

/// A child's frames and its first input.
struct Offer<'a, Y, R> {
    chain: Chain<'a, Y, R>,
    first: R,
    /// Whether the frames, and their result, may move to another thread.
    is_send: bool,
}

/// The operand of `yield_from!`. An inherent `join` wins over [`JoinAny`].
pub struct Joiner<C>(pub C);

impl<'c, Y, R, T> Joiner<Boxed<'c, Y, R, T>> {
    /// Its frames join the parent's chain.
    #[inline(always)]
    pub fn join<'h>(
        self,
        _: Types<Y, R>,
        first: R,
        _: impl Fn(Y) -> Y,
        handle: Handle<'h, Y, R>,
    ) -> Joining<'h, 'c, Y, R, T, Local> {
        Joining::new(self.0, first, false, handle)
    }
}

impl<'c, Y, R, T> Joiner<SendBoxed<'c, Y, R, T>> {
    /// Its frames join the parent's chain.
    #[inline(always)]
    pub fn join<'h>(
        self,
        _: Types<Y, R>,
        first: R,
        _: impl Fn(Y) -> Y,
        handle: Handle<'h, Y, R>,
    ) -> Joining<'h, 'c, Y, R, T, Sendable>
    where
        T: Send,
    {
        Joining::new(self.0.0, first, true, handle)
    }
}

/// Joins any other operand.
pub trait JoinAny<C> {
    /// It stays inside the parent.
    fn join<Y, R, Coerce, Way>(
        self,
        types: Types<Y, R>,
        first: R,
        coerce: Coerce,
        handle: Handle<'_, Y, R>,
    ) -> Delegation<'_, C, Coerce, Ready<Way>, Y, R>
    where
        C: InPlace<R, Way>,
        Coerce: Fn(C::Yield) -> Y;
}

impl<C> JoinAny<C> for Joiner<C> {
    #[inline(always)]
    fn join<Y, R, Coerce, Way>(
        self,
        _: Types<Y, R>,
        first: R,
        coerce: Coerce,
        handle: Handle<'_, Y, R>,
    ) -> Delegation<'_, C, Coerce, Ready<Way>, Y, R>
    where
        C: InPlace<R, Way>,
        Coerce: Fn(C::Yield) -> Y,
    {
        Delegation::new(self.0, first, coerce, handle)
    }
}

/// Offers a child with the boxing `S` to the chain, and waits for its result.
pub struct Joining<'h, 'c, Y, R, T, S> {
    offer: UnsafeCell<Option<Offer<'c, Y, R>>>,
    ticket: Option<Ticket<T>>,
    handle: Handle<'h, Y, R>,
    marker: PhantomData<(S, PhantomPinned)>,
}

// SAFETY: the frames are those of a `SendBoxed`.
unsafe impl<Y: Send, R: Send, T: Send> Send for Joining<'_, '_, Y, R, T, Sendable> {}

impl<'h, 'c, Y, R, T, S> Joining<'h, 'c, Y, R, T, S> {
    #[inline(always)]
    fn new(child: Boxed<'c, Y, R, T>, first: R, is_send: bool, handle: Handle<'h, Y, R>) -> Self {
        if child.status() != Status::Suspended {
            resumed_too_late(child.name, child.status());
        }
        Self {
            offer: UnsafeCell::new(Some(Offer {
                chain: child.chain,
                first,
                is_send,
            })),
            ticket: child.ticket,
            handle,
            marker: PhantomData,
        }
    }
}

impl<Y, R, T, S> Future for Joining<'_, '_, Y, R, T, S> {
    type Output = T;

    #[inline]
    fn poll(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<T> {
        // SAFETY: the offer is not moved.
        let this: &mut Self = unsafe { self.get_unchecked_mut() };
        if let Some(result) = Ticket::redeem_if_ready(&mut this.ticket) {
            return Poll::Ready(result);
        }
        // SAFETY: it is an optional `Offer` of the handle's types, it is pinned, and `drop` withdraws it.
        unsafe { this.handle.put_offer(NonNull::from(&this.offer).cast()) };
        Poll::Pending
    }
}

impl<Y, R, T, S> Drop for Joining<'_, '_, Y, R, T, S> {
    #[inline]
    fn drop(&mut self) {
        self.handle.take_offer();
    }
}

/// A pinned body whose offers are taken.
struct Accepting<B, const SEND: bool>(B);

impl<'a, A, F, Fut, Y, R, E, const SEND: bool> Level<'a, Y, R>
    for Accepting<SlotFrame<A, F, Fut, Y, R, E>, SEND>
where
    F: FnOnce(SlotEntry<'static, A, Y, R>) -> Fut,
    Fut: Future,
    E: Ending<Y, Fut::Output>,
{
    type Return = E::Return;

    #[inline(always)]
    fn advance(
        self: Pin<&mut Self>,
        input: Option<R>,
    ) -> CoroutineState<Event<'a, Y, R>, E::Return> {
        // SAFETY: the body is pinned with its wrapper, which never moves it.
        let mut body = unsafe { self.map_unchecked_mut(|accepting| &mut accepting.0) };
        let context: &mut Context<'_> = &mut Context::from_waker(Waker::noop());
        let polled = match input {
            Some(input) => body.as_mut().poll_step(context, input),
            // SAFETY: a chain gives no input only after a child, which came from an offer.
            None => unsafe { body.as_mut().poll_future(context) }.map(Some),
        };
        match polled {
            Poll::Ready(Some(CoroutineState::Yielded(value))) => {
                CoroutineState::Yielded(Event::Yielded(value))
            }
            Poll::Ready(Some(CoroutineState::Complete(result))) => CoroutineState::Complete(result),
            Poll::Ready(None) => resumed_too_late(body.name(), body.status()),
            Poll::Pending => {
                // SAFETY: the `Joining` is pinned in the parent and has not been dropped, so the
                // child's borrows last until the parent runs again or is dropped. The chain is done
                // with the child by then.
                let offer: Option<Offer<'a, Y, R>> = (body
                    .as_mut()
                    .take_pinned_inside(|it| it.take_offer()))
                .and_then(|it| unsafe { it.cast::<Option<Offer<'a, Y, R>>>().as_mut() }.take());
                match offer {
                    Some(Offer {
                        chain,
                        first,
                        is_send,
                    }) => {
                        // Only a wrapper that hides a child from `Send` could make this fail.
                        assert!(
                            is_send || !SEND,
                            "a `boxed(Send)` coroutine needs `Send` children"
                        );
                        CoroutineState::Yielded(Event::Delegated(chain, first))
                    }
                    None => waited(body.name()),
                }
            }
        }
    }
}

impl Local {
    /// Boxes a pinned coroutine.
    #[inline]
    pub fn joining<'a, A, F, Fut, Y, R, E>(
        body: Pinned<SlotFrame<A, F, Fut, Y, R, E>>,
    ) -> Boxed<'a, Y, R, E::Return>
    where
        F: FnOnce(SlotEntry<'static, A, Y, R>) -> Fut,
        Fut: Future,
        E: Ending<Y, Fut::Output>,
        SlotFrame<A, F, Fut, Y, R, E>: 'a,
    {
        boxed(body.0.name(), Accepting::<_, false>(body.0))
    }
}

impl Sendable {
    /// Boxes a pinned coroutine.
    #[inline]
    pub fn joining<'a, A, F, Fut, Y, R, E>(
        body: Pinned<SlotFrame<A, F, Fut, Y, R, E>>,
    ) -> SendBoxed<'a, Y, R, E::Return>
    where
        F: FnOnce(SlotEntry<'static, A, Y, R>) -> Fut,
        Fut: Future,
        E: Ending<Y, Fut::Output>,
        SlotFrame<A, F, Fut, Y, R, E>: Send + 'a,
    {
        SendBoxed(boxed(body.0.name(), Accepting::<_, true>(body.0)))
    }
}
