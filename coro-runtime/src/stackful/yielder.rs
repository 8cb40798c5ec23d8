//! The capability to suspend a stack.

use core::{fmt, mem, ptr};

use super::fiber::{CancellationCounter, RawYielder};
use super::parcel::Parcel;

/// Suspends a stackful coroutine from any depth of calls, handing out a `Y` and getting an `R`.
///
/// A body gets one from `yielder!()`, or as the first argument of [`Stackful::new`]'s closure. It
/// is only ever borrowed, so it cannot outlive the body, and it cannot reach another thread.
///
/// ```
/// use coro::{Stackful, Yielder};
///
/// fn countdown(yielder: &Yielder<u32>, from: u32) {
///     if from > 0 {
///         yielder.suspend(from);
///         countdown(yielder, from - 1);
///     }
/// }
///
/// let numbers = Stackful::new(|yielder, ()| countdown(yielder, 3));
/// assert_eq!(numbers.collect::<Vec<_>>(), [3, 2, 1]);
/// ```
///
/// [`Stackful::new`]: super::Stackful::new
#[repr(transparent)]
pub struct Yielder<Y, R = ()>(RawYielder<Y, R>);

impl<Y, R> Yielder<Y, R> {
    #[inline(always)]
    pub(super) fn from_raw(raw: &RawYielder<Y, R>) -> &Self {
        // SAFETY: `Self` is a transparent wrapper of `RawYielder`, and the lifetime is kept.
        unsafe { &*ptr::from_ref(raw).cast::<Self>() }
    }

    /// Hands `value` to the resumer, and returns the input of the next resume.
    ///
    /// Called from a coroutine that this one has resumed, it suspends both.
    ///
    /// If the coroutine is dropped instead of resumed, this call unwinds, as a panic would but
    /// with no message.
    ///
    /// Do not call it inside a thread-local's `with` if the coroutine may still be suspended when
    /// the thread ends, or was resumed by that thread-local's initialiser. The borrow would then
    /// outlive the value, which is undefined behaviour.
    #[inline(always)]
    pub fn suspend(&self, value: Y) -> R {
        self.switch_out(Parcel::full(value))
    }

    /// Suspends with no value, because control goes to another coroutine.
    ///
    /// # Safety
    /// Whatever resumed the body must know that the parcel is empty, and drop it at once.
    pub(super) unsafe fn step_aside(&self) -> R {
        // SAFETY: the caller's promise. corosensei's unwinding loop drops every parcel at once.
        self.switch_out(unsafe { Parcel::empty() })
    }

    #[inline(always)]
    fn switch_out(&self, parcel: Parcel<Y>) -> R {
        let counter: CancellationCounter = CancellationCounter;
        let input: R = self.0.suspend(parcel);
        mem::forget(counter);
        input
    }
}

impl<Y, R> fmt::Debug for Yielder<Y, R> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Yielder").finish_non_exhaustive()
    }
}
