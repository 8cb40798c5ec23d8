//! The trait that every kind of coroutine implements.

use crate::Yields;
use crate::iterable::Delegate;

/// A computation that runs in steps, taking an `R` at each and handing a value back.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a coroutine that is resumed with `{R}`",
    note = "`yield_from!` takes a coroutine, or anything that `for` can loop over"
)]
pub trait Coroutine<R = ()> {
    /// What it hands out when it suspends.
    type Yield;
    /// What it completes with.
    type Return;

    /// Runs until the next yield or the end.
    ///
    /// # Panics
    /// If the coroutine has completed or panicked before, or if its body panics now.
    fn resume(&mut self, input: R) -> CoroutineState<Self::Yield, Self::Return>;

    /// An iterator over what it yields, which then keeps its result.
    ///
    /// ```
    /// use coro::Coroutine;
    ///
    /// #[coro::coroutine(yield = u32)]
    /// fn halvings(mut n: u32) -> u32 {
    ///     while n % 2 == 0 {
    ///         n /= 2;
    ///         yield_!(n);
    ///     }
    ///     n
    /// }
    ///
    /// let mut halves = halvings(12).yields();
    /// assert!(halves.by_ref().eq([6, 3]));
    /// assert_eq!(halves.into_result(), Some(3));
    /// ```
    ///
    /// # Panics
    /// The iterator panics where [`resume`](Self::resume) would, if the coroutine has ended before this call.
    #[inline]
    fn yields(self) -> Yields<Self>
    where
        Self: Coroutine + Sized,
    {
        Yields::new(self)
    }
}

/// How one step of a [`Coroutine`] ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum CoroutineState<Y, T> {
    /// It suspended with this value, and can be resumed.
    Yielded(Y),
    /// It ended with this value.
    Complete(T),
}

impl<R, C: Coroutine<R> + ?Sized> Coroutine<R> for &mut C {
    type Yield = C::Yield;
    type Return = C::Return;

    #[inline]
    fn resume(&mut self, input: R) -> CoroutineState<C::Yield, C::Return> {
        (**self).resume(input)
    }
}

#[cfg(feature = "alloc")]
impl<R, C: Coroutine<R> + ?Sized> Coroutine<R> for alloc::boxed::Box<C> {
    type Yield = C::Yield;
    type Return = C::Return;

    #[inline]
    fn resume(&mut self, input: R) -> CoroutineState<C::Yield, C::Return> {
        (**self).resume(input)
    }
}

/// Makes the operand of a state machine's `yield_from!` something that it can hold and resume.
///
/// Most operands already are. One that is not has an inherent method of this name, which wins.
#[doc(hidden)]
pub trait IntoDelegate: Sized {
    #[inline(always)]
    fn __coro_delegate(self) -> Self {
        self
    }

    /// The first step towards taking an iterable.
    #[inline(always)]
    fn __coro_resumed_with<R, Way>(self) -> Delegate<Self, R, Way> {
        Delegate::new(self)
    }
}

impl<C> IntoDelegate for C {}
