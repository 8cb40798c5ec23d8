//! The capability to suspend a stack.

use core::mem::{self, ManuallyDrop};
use core::{fmt, ptr};

use super::fiber::{CancellationCounter, RawYielder, is_large};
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
    /// # Safety
    /// `I` must be `Parcel<R>` if `R` is large, and else `R`.
    #[inline(always)]
    pub(super) unsafe fn from_raw<I>(raw: &RawYielder<Y, I>) -> &Self {
        // SAFETY: `Self` is a transparent wrapper of `RawYielder`, itself a transparent wrapper of
        // one link whatever its types. The lifetime is kept, and `switch_out` undoes the cast.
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
    // Inlined without optimisation, it would add copies to the caller's frame for each call.
    #[cfg_attr(debug_assertions, inline)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn suspend(&self, value: Y) -> R {
        let mut value = ManuallyDrop::new(value);
        // SAFETY: the other side opens or drops the parcel before this frame runs again.
        self.switch_out(unsafe { Parcel::full(&mut value) })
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
        if const { is_large::<R>() } {
            // SAFETY: this is the type that `from_raw` was given, and an input's parcel is full.
            unsafe {
                switch(
                    &*ptr::from_ref(self).cast::<RawYielder<Y, Parcel<R>>>(),
                    parcel,
                )
                .open_full()
            }
        } else {
            switch(&self.0, parcel)
        }
    }
}

#[inline(always)]
fn switch<Y, I>(raw: &RawYielder<Y, I>, parcel: Parcel<Y>) -> I {
    let counter: CancellationCounter = CancellationCounter;
    let input: I = raw.suspend(parcel);
    mem::forget(counter);
    input
}

impl<Y, R> fmt::Debug for Yielder<Y, R> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Yielder").finish_non_exhaustive()
    }
}
