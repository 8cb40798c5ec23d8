//! What generated code needs to run a body as a future.

use core::marker::PhantomData;

use super::Pinned;
#[cfg(feature = "stream")]
use super::Streaming;
use super::ending::{Fails, Returns};
use super::frame::Frame;
use super::nested::{Delegation, InPlace, Nested, Ready};
use super::slot::{Handle, NextInput};
use crate::fallible::Fallible;
use crate::machine::support::machine::Type;

pub use super::frame::FutureBody;
pub use super::nested::IntoNested;
#[cfg(feature = "stream")]
pub use futures_core::Stream;

/// An async closure that is known to accept a `Handle` of any lifetime.
///
/// Making one is a step of its own, so that the closure's signature is inferred from that bound.
pub struct Closure<F, Y, R, E>(F, Types<Y, R>, PhantomData<E>);

/// A body that completes with `T`.
#[inline(always)]
pub fn returning<Y, R, T, F>(body: F) -> Closure<F, Y, R, Returns>
where
    F: AsyncFnOnce(Handle<'_, Y, R>, R) -> T,
{
    Closure(body, Types(PhantomData), PhantomData)
}

/// A body whose `?` yields its error.
#[inline(always)]
pub fn failing<Y, R, T, F>(body: F) -> Closure<F, Y, R, Fails>
where
    F: AsyncFnOnce(Handle<'_, Y, R>, R) -> T,
{
    Closure(body, Types(PhantomData), PhantomData)
}

impl<F, Y, R, E> Closure<F, Y, R, E> {
    /// Makes it a pinned coroutine.
    #[inline(always)]
    pub fn pinned<Fut>(self, name: &'static str) -> Pinned<Frame<F, Fut, Y, R, E>>
    where
        F: FnOnce(Handle<'static, Y, R>, R) -> Fut,
    {
        // SAFETY: both makers of a `Closure` demand that it accept any lifetime.
        Pinned(unsafe { Frame::new(name, self.0) })
    }

    /// Makes it a stream.
    #[cfg(feature = "stream")]
    #[inline(always)]
    pub fn stream<Fut>(self, name: &'static str) -> Streaming<Frame<F, Fut, Y, R, E>>
    where
        F: FnOnce(Handle<'static, Y, R>, R) -> Fut,
    {
        Streaming(self.pinned(name).0)
    }
}

/// Tells an operator its types ahead of its operands.
///
/// The handle cannot: it is borrowed last, because an operand may itself yield.
pub struct Types<Y, R>(PhantomData<(Invariant<Y>, Invariant<R>)>);

type Invariant<T> = fn(T) -> T;

impl<Y, R> Clone for Types<Y, R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<Y, R> Copy for Types<Y, R> {}

impl<Y, R> Types<Y, R> {
    /// Those of `handle`.
    #[inline(always)]
    pub fn of(_: &Handle<'_, Y, R>) -> Self {
        Self(PhantomData)
    }

    /// Coerces the operand of a yield.
    #[inline(always)]
    pub fn item(self, value: Y) -> Y {
        value
    }

    /// The marker of the yielded type.
    #[inline(always)]
    pub fn yielded(self) -> Type<Y> {
        Type::INFERRED
    }

    /// `yield_!`
    #[inline(always)]
    pub fn suspend(self, value: Y, mut handle: Handle<'_, Y, R>) -> NextInput<'_, Y, R> {
        handle.put_yielded(value);
        NextInput(handle)
    }

    /// `yield_from!` in a pinned body.
    #[inline(always)]
    pub fn delegate<C, Coerce, Way>(
        self,
        child: C,
        first: R,
        coerce: Coerce,
        handle: Handle<'_, Y, R>,
    ) -> Delegation<'_, C, Coerce, Ready<Way>, Y, R>
    where
        C: InPlace<R, Way>,
        Coerce: Fn(C::Yield) -> Y,
    {
        Delegation::new(child, first, coerce, handle)
    }

    /// `yield_from!` in a stream.
    #[inline(always)]
    pub fn delegate_async<C, Coerce, Way>(
        self,
        child: C,
        first: R,
        coerce: Coerce,
        handle: Handle<'_, Y, R>,
    ) -> Delegation<'_, C, Coerce, Way, Y, R>
    where
        C: Nested<R, Way>,
        Coerce: Fn(C::Yield) -> Y,
    {
        Delegation::new(child, first, coerce, handle)
    }

    /// What a body whose `?` yields its error returns when there is none.
    #[inline(always)]
    pub fn succeed(self, (): ()) -> Y::With<()>
    where
        Y: Fallible,
    {
        Y::succeed(())
    }
}

/// The operand of a `break` that is never taken.
pub fn unreached<T>() -> T {
    unreachable!()
}
