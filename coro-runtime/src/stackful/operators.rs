//! `yield_from!` and `?` in a body that the macros have put on a stack.

use core::pin::{Pin, pin};

use super::support::StackBody;
use super::{Stackful, Yielder};
use crate::fallible::{Exit, Fallible};
use crate::future::nested::InPlace;
use crate::machine::support::machine::Type;
use crate::{CoroutineState, editor};

/// The operand of `yield_from!`. Its inherent `run` wins over that of [`RunChild`].
pub struct Child<C>(pub C);

/// A stackful child, which may borrow. It is neither a coroutine nor iterable, since either would
/// demand that it does not.
pub struct Unscoped<B>(Stackful<B>);

impl<B> Child<Stackful<B>> {
    /// Keeps it from being taken for any other coroutine.
    #[inline(always)]
    pub fn unscoped(self) -> Unscoped<B> {
        Unscoped(self.0)
    }
}

impl<B> Child<Unscoped<B>> {
    /// Runs a stackful child, which may borrow: it stays inside `scoped`, on the parent's stack.
    #[inline]
    pub fn run<Y, R>(
        self,
        yielder: &Yielder<Y, R>,
        first: R,
        coerce: impl Fn(B::Yield) -> Y,
    ) -> B::Return
    where
        B: StackBody<R>,
    {
        (self.0.0).scoped(|child| Child(child).run(yielder, first, coerce))
    }
}

/// Runs any other child, in place.
pub trait RunChild<C> {
    /// The child itself.
    fn unscoped(self) -> C;

    /// Passes the child's yields out and the inputs in, until it completes.
    fn run<Y, R, Way>(
        self,
        yielder: &Yielder<Y, R>,
        first: R,
        coerce: impl Fn(C::Yield) -> Y,
    ) -> C::Return
    where
        C: InPlace<R, Way>;
}

impl<C> RunChild<C> for Child<C> {
    #[inline(always)]
    fn unscoped(self) -> C {
        self.0
    }

    #[inline]
    fn run<Y, R, Way>(
        self,
        yielder: &Yielder<Y, R>,
        first: R,
        coerce: impl Fn(C::Yield) -> Y,
    ) -> C::Return
    where
        C: InPlace<R, Way>,
    {
        let mut child: Pin<&mut C> = pin!(self.0);
        let mut input: R = first;
        loop {
            match child.as_mut().resume_pinned(input) {
                CoroutineState::Yielded(value) => input = yielder.suspend(coerce(value)),
                CoroutineState::Complete(result) => return result,
            }
        }
    }
}

/// Wraps a body so that the error of its `?` is yielded, after its locals have been dropped.
#[inline(always)]
pub fn yielding_failure<Y, R, X: Exit<Y>, F>(body: F) -> impl FnOnce(&Yielder<Y, R>, R)
where
    F: FnOnce(&Yielder<Y, R>, R) -> X,
{
    move |yielder, first| {
        if let Err(failure) = body(yielder, first).split() {
            yielder.suspend(failure);
        }
    }
}

/// What such a body returns when there is no error.
#[inline(always)]
pub fn succeed<Y: Fallible, R>(_: &Yielder<Y, R>, (): ()) -> Y::With<()> {
    Y::succeed(())
}

/// The marker of the type that `yielder` yields.
#[inline(always)]
pub fn yielded<Y, R>(_: &Yielder<Y, R>) -> Type<Y> {
    Type::INFERRED
}

impl<Y, R> editor::Types<Y, R> {
    /// `yielder!`, as an editor is shown it.
    pub fn yielder<'a>(&self) -> &'a Yielder<Y, R> {
        editor::any()
    }
}
