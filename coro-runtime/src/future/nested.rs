//! `yield_from!` in a parent that never moves, and so can hold any child in place.

use core::marker::PhantomData;
use core::pin::Pin;
use core::task::{Context, Poll, ready};

use super::Pinned;
use super::frame::FutureBody;
use super::mailbox::{Key, Turn};
use super::slot::Handle;
use crate::{Coroutine, CoroutineState};

/// A child that never waits. `Way` only keeps the implementations apart, and is inferred.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a coroutine that is resumed with `{R}`",
    note = "only an `async` coroutine can `yield_from!` a stream",
    note = "`yield_from!` takes a coroutine, or anything that `for` can loop over"
)]
pub trait InPlace<R, Way> {
    /// What it hands out when it suspends.
    type Yield;
    /// What it completes with.
    type Return;

    /// As `Coroutine::resume`.
    fn resume_pinned(self: Pin<&mut Self>, input: R) -> CoroutineState<Self::Yield, Self::Return>;
}

/// Any child of a future.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is neither a stream nor a coroutine that is resumed with `{R}`",
    note = "`yield_from!` takes a coroutine, or anything that `for` can loop over"
)]
pub trait Nested<R, Way> {
    /// What it hands out when it suspends.
    type Yield;
    /// What it completes with.
    type Return;

    /// Runs to the next yield, wait or end. After a wait there need be no `input`.
    fn poll_nested(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        input: Option<R>,
    ) -> Poll<CoroutineState<Self::Yield, Self::Return>>;
}

/// The way of a `Coroutine`.
pub enum Movable {}
/// The way of a `Pinned`.
pub enum Immovable {}
/// The way of either, as a `Nested`.
pub struct Ready<Way>(PhantomData<Way>);

impl<R, C: Coroutine<R>> InPlace<R, Movable> for C {
    type Yield = C::Yield;
    type Return = C::Return;

    #[inline(always)]
    fn resume_pinned(self: Pin<&mut Self>, input: R) -> CoroutineState<C::Yield, C::Return> {
        // SAFETY: `resume_pinned` is called only by an owner that has pinned the child for this
        // one purpose, so nothing relies on the pin. The trait cannot be named outside this crate.
        unsafe { self.get_unchecked_mut() }.resume(input)
    }
}

impl<R, B: FutureBody<R>> InPlace<R, Immovable> for Pinned<B> {
    type Yield = B::Yield;
    type Return = B::Return;

    #[inline(always)]
    fn resume_pinned(self: Pin<&mut Self>, input: R) -> CoroutineState<B::Yield, B::Return> {
        self.resume_in_place(input)
    }
}

impl<R, Way, C: InPlace<R, Way>> Nested<R, Ready<Way>> for C {
    type Yield = C::Yield;
    type Return = C::Return;

    #[inline(always)]
    fn poll_nested(
        self: Pin<&mut Self>,
        _: &mut Context<'_>,
        input: Option<R>,
    ) -> Poll<CoroutineState<C::Yield, C::Return>> {
        input.map_or(Poll::Pending, |it| Poll::Ready(self.resume_pinned(it)))
    }
}

/// Prepares the operand of a stream's `yield_from!`.
///
/// Most operands need nothing. One that does has an inherent method of this name, which wins.
pub trait IntoNested: Sized {
    /// The operand itself.
    #[inline(always)]
    fn __coro_nested(self) -> Self {
        self
    }
}

impl<C> IntoNested for C {}

/// Runs a child to its end. Its inputs, the first too, come through the parent's mailbox.
pub struct Relay<'h, C, Coerce, Way, Y, R> {
    child: C,
    coerce: Coerce,
    key: Key<'h, Y, R>,
    way: PhantomData<fn() -> Way>,
}

impl<'h, C, Coerce, Way, Y, R> Relay<'h, C, Coerce, Way, Y, R> {
    #[inline(always)]
    pub(super) fn new(child: C, first: R, coerce: Coerce, turn: Turn<'h, Y, R>) -> Self {
        Self {
            child,
            coerce,
            key: turn.pass(first),
            way: PhantomData,
        }
    }
}

impl<'h, C, Coerce, Way, Y, R> Future for Relay<'h, C, Coerce, Way, Y, R>
where
    C: InPlace<R, Way>,
    Coerce: Fn(C::Yield) -> Y,
{
    type Output = (Turn<'h, Y, R>, C::Return);

    #[inline]
    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Self::Output> {
        // SAFETY: nothing is moved out.
        let this: &mut Self = unsafe { self.get_unchecked_mut() };
        let (turn, input) = ready!(this.key.poll_turn(context));
        // SAFETY: the child is pinned with this future, which never moves it.
        match unsafe { Pin::new_unchecked(&mut this.child) }.resume_pinned(input) {
            CoroutineState::Yielded(value) => {
                turn.end_with((this.coerce)(value));
                Poll::Pending
            }
            CoroutineState::Complete(result) => Poll::Ready((turn, result)),
        }
    }
}

/// As [`Relay`], through the parent's slot, for a child that may wait.
pub struct Delegation<'a, C, Coerce, Way, Y, R> {
    child: C,
    coerce: Coerce,
    handle: Handle<'a, Y, R>,
    way: PhantomData<fn() -> Way>,
}

impl<'a, C, Coerce, Way, Y, R> Delegation<'a, C, Coerce, Way, Y, R> {
    #[inline(always)]
    pub(crate) fn new(child: C, first: R, coerce: Coerce, mut handle: Handle<'a, Y, R>) -> Self {
        handle.put_input(first);
        Self {
            child,
            coerce,
            handle,
            way: PhantomData,
        }
    }
}

impl<C, Coerce, Way, Y, R> Future for Delegation<'_, C, Coerce, Way, Y, R>
where
    C: Nested<R, Way>,
    Coerce: Fn(C::Yield) -> Y,
{
    type Output = C::Return;

    #[inline]
    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<C::Return> {
        // SAFETY: nothing is moved out.
        let this: &mut Self = unsafe { self.get_unchecked_mut() };
        let input = this.handle.take_input();
        // SAFETY: the child is pinned with this future, which never moves it.
        let child: Pin<&mut C> = unsafe { Pin::new_unchecked(&mut this.child) };
        match ready!(child.poll_nested(context, input)) {
            CoroutineState::Yielded(value) => {
                this.handle.put_yielded((this.coerce)(value));
                Poll::Pending
            }
            CoroutineState::Complete(result) => Poll::Ready(result),
        }
    }
}
