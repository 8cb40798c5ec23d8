//! Lets `yield_from!` take any `IntoIterator`, as a coroutine that yields its items.
//!
//! Method resolution asks two questions of the operand, and an inherent method wins over a trait's.
//! What can be resumed is kept as it is, even if it is iterable too.
//!
//! ```text
//! Delegate::<_, Input, _>::new(operand).__coro_can_resume().__coro_iterable()
//! ```

use crate::future::nested::{InPlace, Nested};
use crate::{Coroutine, CoroutineState};
use core::marker::PhantomData;

/// The operand `C`, which is to be resumed with `R`.
pub struct Delegate<C, R, Way>(C, PhantomData<fn(R) -> Way>);

/// An operand that stays as it is.
pub struct Resumable<C>(C);

/// One that cannot be resumed.
pub struct Other<C>(C);

impl<C, R, Way> Delegate<C, R, Way> {
    /// Wraps `operand`.
    #[inline(always)]
    pub fn new(operand: C) -> Self {
        Self(operand, PhantomData)
    }
}

impl<C: InPlace<R, Way>, R, Way> Delegate<C, R, Way> {
    /// Keeps a coroutine.
    #[inline(always)]
    pub fn __coro_can_resume(self) -> Resumable<C> {
        Resumable(self.0)
    }
}

impl<C: Nested<R, Way>, R, Way> Delegate<C, R, Way> {
    /// Keeps a coroutine or a stream.
    #[inline(always)]
    pub fn __coro_can_poll(self) -> Resumable<C> {
        Resumable(self.0)
    }
}

impl<C> Resumable<C> {
    /// The operand itself.
    #[inline(always)]
    pub fn __coro_iterable(self) -> C {
        self.0
    }
}

impl<I: IntoIterator> Other<I> {
    /// The operand's items.
    #[inline(always)]
    pub fn __coro_iterable(self) -> Iterating<I::IntoIter> {
        Iterating(self.0.into_iter())
    }
}

/// The methods above, where their bounds do not hold.
pub trait NotADelegate<C>: Sized {
    /// The operand.
    fn __coro_operand(self) -> C;

    /// It is no coroutine.
    #[inline(always)]
    fn __coro_can_resume(self) -> Other<C> {
        Other(self.__coro_operand())
    }

    /// It is no stream either.
    #[inline(always)]
    fn __coro_can_poll(self) -> Other<C> {
        Other(self.__coro_operand())
    }

    /// Nor is it iterable, which rustc will report.
    #[inline(always)]
    fn __coro_iterable(self) -> C {
        self.__coro_operand()
    }
}

impl<C, R> NotADelegate<C> for Delegate<C, R, ()> {
    #[inline(always)]
    fn __coro_operand(self) -> C {
        self.0
    }
}

impl<C> NotADelegate<C> for Other<C> {
    #[inline(always)]
    fn __coro_operand(self) -> C {
        self.0
    }
}

/// An iterator as a coroutine. It drops its inputs.
#[derive(Clone)]
pub struct Iterating<I>(pub(crate) I);

impl<I> Unpin for Iterating<I> {}

#[diagnostic::do_not_recommend]
impl<R, I: Iterator> Coroutine<R> for Iterating<I> {
    type Yield = I::Item;
    type Return = ();

    #[inline(always)]
    fn resume(&mut self, _: R) -> CoroutineState<I::Item, ()> {
        (self.0.next()).map_or(CoroutineState::Complete(()), CoroutineState::Yielded)
    }
}

/// How a `yield_from!` with no first input begins, in a body that is resumed with an `R`.
pub enum Beginning<Y, R, T> {
    /// With this input.
    Input(R),
    /// By yielding this item, whose answer is then the first input.
    Item(Y),
    /// It has ended already.
    Result(T),
}

impl<I: Iterator> Iterating<I> {
    /// An iterator needs no input to begin.
    #[inline(always)]
    pub fn __coro_begin<R>(&mut self) -> Beginning<I::Item, R, ()> {
        self.0.next().map_or(Beginning::Result(()), Beginning::Item)
    }

    /// Nor has it any use for a later one.
    #[inline(always)]
    pub fn __coro_pass<R>(&self, _: R) {}
}

/// The two methods above for a coroutine, which must then be resumed with `()`.
pub trait WithNoFirstInput {
    /// It begins with `()`.
    #[inline(always)]
    fn __coro_begin<Y, T>(&mut self) -> Beginning<Y, (), T> {
        Beginning::Input(())
    }

    /// Each later input must be `()` too.
    #[inline(always)]
    fn __coro_pass(&self, (): ()) {}
}

impl<C> WithNoFirstInput for C {}
