//! What generated code needs to run a body as a future.

use core::marker::PhantomData;

use super::Pinned;
#[cfg(feature = "stream")]
use super::Streaming;
use super::ending::{Fails, Returns};
use super::frame::{Frame, Route, SlotFrame};
use super::mailbox::{Key, NextResume, Turn};
use super::nested::{Delegation, InPlace, Nested, Relay};
use super::slot::{Handle, NextInput, SlotEntry};
use super::stage::Call;
use crate::fallible::Fallible;
use crate::machine::support::machine::Type;

pub use super::frame::{ByMailbox, FutureBody};
#[cfg(feature = "stream")]
pub use super::inputs::AsyncBody;
pub use super::lending::{Family, LendingBody, Lends};
pub use super::mailbox::first_resume;
pub use super::nested::IntoNested;
pub use super::slot::Slot;
pub use super::source::{into_source, next_item};
#[cfg(feature = "stream")]
pub use futures_core::Stream;

/// A body's arguments, and its route `W`. They come first, so that its closure knows their types.
pub struct Arguments<W, A>(A, PhantomData<W>);

impl<W: Route, A> Arguments<W, A> {
    /// `arguments` is a tuple, in the order in which they are dropped.
    #[inline(always)]
    pub fn new(arguments: A) -> Self {
        Self(arguments, PhantomData)
    }

    /// Adds a body that completes with `T`.
    #[inline(always)]
    pub fn returning<T, F>(self, closure: F) -> Closure<A, F, W, Returns>
    where
        F: AsyncFnOnce(W::Entry<'_, A>) -> T,
    {
        Closure::new(self.0, closure)
    }

    /// Adds a body whose `?` yields its error.
    #[inline(always)]
    pub fn failing<T, F>(self, closure: F) -> Closure<A, F, W, Fails>
    where
        F: AsyncFnOnce(W::Entry<'_, A>) -> T,
    {
        Closure::new(self.0, closure)
    }
}

/// An async closure that is known to accept an entry of any lifetime, with its arguments.
///
/// Making one is a step of its own, so that the closure's signature is inferred from that bound.
pub struct Closure<A, F, W, E> {
    pub(crate) call: Call<A, F>,
    /// What is known of `F` need not hold of its supertypes.
    types: PhantomData<Invariant<(A, F, W, E)>>,
}

impl<A, F, W: Route, E> Closure<A, F, W, E> {
    #[inline(always)]
    fn new(arguments: A, closure: F) -> Self {
        Self {
            call: Call { arguments, closure },
            types: PhantomData,
        }
    }

    /// Makes it a pinned coroutine.
    #[inline(always)]
    pub fn pinned<Fut>(self, name: &'static str) -> Pinned<Frame<A, F, Fut, W, E>>
    where
        F: FnOnce(W::Entry<'static, A>) -> Fut,
    {
        // SAFETY: both makers of a `Closure` demand that it accept any lifetime.
        Pinned(unsafe { Frame::new(name, self.call) })
    }

    /// Makes it a stream.
    #[cfg(feature = "stream")]
    #[inline(always)]
    pub fn stream<Fut>(self, name: &'static str) -> Streaming<Frame<A, F, Fut, W, E>>
    where
        F: FnOnce(W::Entry<'static, A>) -> Fut,
    {
        Streaming(self.pinned(name).0)
    }
}

/// A body that is written by hand, and takes its handle and its first input as parameters.
pub struct HandWritten<F, Y, R>(F, PhantomData<Invariant<(F, Y, R)>>);

/// Such a body, which completes with `T`.
pub fn returning<Y, R, T, F>(body: F) -> HandWritten<F, Y, R>
where
    F: AsyncFnOnce(Handle<'_, Y, R>, R) -> T,
{
    HandWritten(body, PhantomData)
}

impl<F, Y, R> HandWritten<F, Y, R> {
    /// Makes it a pinned coroutine.
    #[allow(clippy::type_complexity, reason = "an alias cannot name the closure")]
    pub fn pinned<Fut>(
        self,
        name: &'static str,
    ) -> Pinned<SlotFrame<(), impl FnOnce(SlotEntry<'static, (), Y, R>) -> Fut, Fut, Y, R, Returns>>
    where
        F: FnOnce(Handle<'static, Y, R>, R) -> Fut,
    {
        let closure = |entry: SlotEntry<'static, (), Y, R>| {
            let (handle, (), input) = entry.open();
            (self.0)(handle, input)
        };
        // SAFETY: `returning` demands that the body accept any lifetime.
        Pinned(unsafe {
            Frame::new(
                name,
                Call {
                    arguments: (),
                    closure,
                },
            )
        })
    }
}

/// Tells an operator its types ahead of its operands.
///
/// The turn or the handle cannot: it comes last, because an operand may itself yield.
pub struct Types<Y, R>(PhantomData<(Invariant<Y>, Invariant<R>)>);

pub(crate) type Invariant<T> = fn(T) -> T;

impl<Y, R> Clone for Types<Y, R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<Y, R> Copy for Types<Y, R> {}

impl<Y, R> Types<Y, R> {
    /// Those that are written out.
    pub const WRITTEN: Self = Self(PhantomData);

    /// Makes `Y` be `()` if nothing else settles it. `flag` is an integer of no type yet, and a
    /// yield makes it a `u8`.
    #[inline(always)]
    pub fn unit_by_default<N: Allows<Y>>(self, _flag: N) -> PhantomData<N> {
        PhantomData
    }

    /// Those of `handle`.
    #[inline(always)]
    pub fn of(_: &Handle<'_, Y, R>) -> Self {
        Self(PhantomData)
    }

    /// Those of `key`.
    #[inline(always)]
    pub fn of_key(_: Key<'_, Y, R>) -> Self {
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

    /// `yield_!` through a mailbox.
    #[inline(always)]
    pub fn send(self, value: Y, turn: Turn<'_, Y, R>) -> NextResume<'_> {
        turn.end_with(value)
    }

    /// `yield_!` through a slot.
    #[inline(always)]
    pub fn suspend(self, value: Y, mut handle: Handle<'_, Y, R>) -> NextInput<'_, Y, R> {
        handle.put_yielded(value);
        NextInput(handle)
    }

    /// `yield_from!` through a mailbox.
    #[inline(always)]
    pub fn delegate<C, Coerce, Way>(
        self,
        child: C,
        first: R,
        coerce: Coerce,
        turn: Turn<'_, Y, R>,
    ) -> Relay<'_, C, Coerce, Way, Y, R>
    where
        C: InPlace<R, Way>,
        Coerce: Fn(C::Yield) -> Y,
    {
        Relay::new(child, first, coerce, turn)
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

/// rustc takes an integer for an `i32` last of all, when it has inferred everything else.
pub trait Allows<Y> {}

impl Allows<()> for i32 {}
impl<Y> Allows<Y> for u8 {}

/// The operand of a `break` that is never taken.
pub fn unreached<T>() -> T {
    unreachable!()
}
