//! Lets a `return` or a `?` that a macro hides leave a step, with the type that it expects.

use super::closure::{State, any};
use super::marker::Type;
use super::outcome::{Outcome, Stepped, UntilError, fail};
use crate::CoroutineState;
use crate::fallible::{Exit, Fallible};
use core::convert::Infallible;
use core::future::{Pending, pending};
use core::marker::PhantomData;
use core::pin::pin;
use core::task::{Context, Poll, Waker};

/// Calls `step`, so that such an exit leaves `step` alone.
#[inline(always)]
pub fn call<T>(step: impl FnOnce() -> T) -> T {
    step()
}

/// The same, for an exit with the coroutine's result. A step that yields waits [`forever`].
#[inline(always)]
pub fn poll_once<T>(step: impl Future<Output = T>) -> Poll<T> {
    pin!(step).poll(&mut Context::from_waker(Waker::noop()))
}

#[inline(always)]
pub fn forever() -> Pending<Infallible> {
    pending()
}

impl<Y, T> Stepped<Y, T> {
    #[inline(always)]
    pub fn or_complete(self, polled: Poll<T>) -> Self {
        match polled {
            Poll::Ready(result) => Self::Complete(result),
            Poll::Pending => self,
        }
    }

    #[inline(always)]
    pub fn yield_type(&self) -> Type<Y> {
        Type::INFERRED
    }
}

/// How a step ends if the body may have an error to yield.
pub struct Attempt<Y>(Result<Stepped<Y, ()>, Y>);

#[inline(always)]
pub fn attempt<Y>(stepped: Stepped<Y, ()>, exit: impl Exit<Y>) -> Attempt<Y> {
    Attempt(exit.split().map(|()| stepped))
}

impl<Y> Outcome for Attempt<Y> {
    type Yield = Y;
    type Return = ();

    #[inline(always)]
    fn settle(self, state: &mut impl State) -> Option<CoroutineState<Y, ()>> {
        match self.0 {
            Ok(stepped) => UntilError(stepped).settle(state),
            Err(error) => fail(state, error),
        }
    }
}

/// Says that a body which yields `Y` is certain to have an error to yield.
pub fn success_for<Y: Fallible>(_: Type<Y>) -> Y::With<()> {
    any()
}

/// Settles the type `X` that a body returns, once all its exits have been seen. It is the type for
/// `?` unless a bare `return` has ruled that out, or `Y` cannot be an error.
pub struct Exits<Y, X>(PhantomData<fn() -> (Y, X)>);

#[inline(always)]
pub fn exits<Y, X>(_: Type<Y>, _: Type<X>) -> Exits<Y, X> {
    Exits(PhantomData)
}

impl<Y: Fallible<With<()> = X>, X> Exits<Y, X> {
    #[inline(always)]
    pub fn __coro_settle(self) {}
}

pub trait NeverFails: Sized {
    #[inline(always)]
    fn __coro_settle(self) {}
}

impl<Y> NeverFails for Exits<Y, ()> {}
