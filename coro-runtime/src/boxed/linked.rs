//! Lets a boxed state machine hand its boxed children to the chain.
//!
//! A boxed state machine that has a `yield_from!` is *linked*: it yields a [`Signal`] in place of
//! `Y`, and is resumed with an `Option<R>`, which is `None` when its child has completed.

use alloc::boxed::Box;
use core::marker::PhantomData;
use core::pin::Pin;

use super::chain::Chain;
use super::frame::{Event, Level};
use super::support::{Local, Sendable};
use super::ticket::Ticket;
use super::{Boxed, SendBoxed};
use crate::status::resumed_too_late;
use crate::{Coroutine, CoroutineState, Pinned};

pub(super) struct Linked<C>(pub(super) C);

impl<C> Unpin for Linked<C> {}

impl<'a, Y, R, S, C> Level<'a, Y, R> for Linked<C>
where
    C: Coroutine<Option<R>, Yield = Signal<'a, Y, R, S>>,
{
    type Return = C::Return;

    #[inline(always)]
    fn advance(
        self: Pin<&mut Self>,
        input: Option<R>,
    ) -> CoroutineState<Event<'a, Y, R>, C::Return> {
        match self.get_mut().0.resume(input) {
            CoroutineState::Yielded(signal) => CoroutineState::Yielded(signal.0),
            CoroutineState::Complete(result) => CoroutineState::Complete(result),
        }
    }
}

/// The input of a linked machine anywhere but at the end of a child.
#[inline(always)]
pub fn resumed<R>(input: Option<R>) -> R {
    match input {
        Some(input) => input,
        None => unreachable!(),
    }
}

/// What a linked machine yields: an item, or a child that suits the boxing `S`.
pub struct Signal<'a, Y, R, S>(Event<'a, Y, R>, PhantomData<S>);

impl<Y, R, S> Signal<'_, Y, R, S> {
    /// The operand of `yield_!`.
    #[inline(always)]
    pub fn item(value: Y) -> Self {
        Self(Event::Yielded(value), PhantomData)
    }
}

/// The operand of a linked machine's `yield_from!`. An inherent method wins over [`LinkAny`].
pub struct Operand<C, S>(C, PhantomData<S>);

impl<C, S> Operand<C, S> {
    /// `child`, in a parent with the boxing `S`.
    #[inline(always)]
    pub fn new(child: C) -> Self {
        Self(child, PhantomData)
    }
}

impl<'a, Y, R, T> Operand<Boxed<'a, Y, R, T>, Local> {
    /// Its frames join the parent's chain.
    #[inline(always)]
    pub fn __coro_link(self) -> Joined<'a, Y, R, T, Local> {
        Joined::new(self.0)
    }
}

impl<'a, Y, R, T> Operand<SendBoxed<'a, Y, R, T>, Local> {
    /// Its frames join the parent's chain.
    #[inline(always)]
    pub fn __coro_link(self) -> Joined<'a, Y, R, T, Local> {
        Joined::new(self.0.0)
    }
}

impl<'a, Y, R, T> Operand<SendBoxed<'a, Y, R, T>, Sendable> {
    /// Its frames join the parent's chain, which may move away from the result's ticket.
    #[inline(always)]
    pub fn __coro_link(self) -> Joined<'a, Y, R, T, Sendable>
    where
        T: Send,
    {
        Joined::new(self.0.0)
    }
}

impl<B, S> Operand<Pinned<B>, S> {
    /// It stays inside the parent, in a box.
    #[inline(always)]
    pub fn __coro_link<'a>(self) -> Inside<'a, Pin<Box<Pinned<B>>>, S> {
        Inside(Box::pin(self.0), PhantomData)
    }
}

/// Links any other operand.
pub trait LinkAny<C, S> {
    /// It stays inside the parent.
    fn __coro_link<'a>(self) -> Inside<'a, C, S>;
}

impl<C, S> LinkAny<C, S> for Operand<C, S> {
    #[inline(always)]
    fn __coro_link<'a>(self) -> Inside<'a, C, S> {
        Inside(self.0, PhantomData)
    }
}

/// A child that is resumed through its parent.
pub struct Inside<'a, C, S>(C, PhantomData<(&'a (), S)>);

impl<'a, R, C: Coroutine<R>, S> Coroutine<Option<R>> for Inside<'a, C, S> {
    type Yield = Signal<'a, C::Yield, R, S>;
    type Return = C::Return;

    #[inline(always)]
    fn resume(&mut self, input: Option<R>) -> CoroutineState<Self::Yield, C::Return> {
        match self.0.resume(resumed(input)) {
            CoroutineState::Yielded(value) => CoroutineState::Yielded(Signal::item(value)),
            CoroutineState::Complete(result) => CoroutineState::Complete(result),
        }
    }
}

/// A child that is resumed directly. To its parent it yields once, handing over its frames, and
/// then completes.
pub struct Joined<'a, Y, R, T, S> {
    /// Empty after the first step.
    chain: Chain<'a, Y, R>,
    ticket: Option<Ticket<T>>,
    boxing: PhantomData<S>,
}

// SAFETY: it is what remains of a `SendBoxed`.
unsafe impl<Y, R, T: Send> Send for Joined<'_, Y, R, T, Sendable> {}

impl<'a, Y, R, T, S> Joined<'a, Y, R, T, S> {
    #[inline(always)]
    fn new(child: Boxed<'a, Y, R, T>) -> Self {
        if child.chain.is_empty() {
            resumed_too_late(child.name, child.status());
        }
        Self {
            chain: child.chain,
            ticket: child.ticket,
            boxing: PhantomData,
        }
    }
}

impl<'a, Y, R, T, S> Coroutine<Option<R>> for Joined<'a, Y, R, T, S> {
    type Yield = Signal<'a, Y, R, S>;
    type Return = T;

    #[inline(always)]
    fn resume(&mut self, input: Option<R>) -> CoroutineState<Self::Yield, T> {
        match input {
            Some(first) => CoroutineState::Yielded(Signal(
                Event::Delegated(self.chain.take(), first),
                PhantomData,
            )),
            None => CoroutineState::Complete(resumed(Ticket::redeem_if_ready(&mut self.ticket))),
        }
    }
}
