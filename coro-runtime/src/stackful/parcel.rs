//! What a fiber sends when it suspends: a yielded value or, for a transfer, nothing.
//!
//! It is an `Option` whose tag is kept aside, so that a word-sized value crosses the switch in a
//! register and a coroutine that cannot transfer pays nothing for those that can.

use core::cell::Cell;
use core::mem::{ManuallyDrop, MaybeUninit};

std::thread_local! {
    /// Whether this thread's parcel is empty. It has at most one, from a `suspend` to the code on
    /// the other side of the switch, which opens or drops it before doing anything else.
    static IS_EMPTY: Cell<bool> = const { Cell::new(false) };
}

pub(super) struct Parcel<Y>(MaybeUninit<Y>);

impl<Y> Parcel<Y> {
    #[inline(always)]
    pub(super) fn full(value: Y) -> Self {
        Self(MaybeUninit::new(value))
    }

    /// # Safety
    /// It must be dropped before any other parcel on this thread is.
    #[inline]
    pub(super) unsafe fn empty() -> Self {
        IS_EMPTY.set(true);
        Self(MaybeUninit::zeroed())
    }

    /// # Safety
    /// It must be full.
    #[inline(always)]
    pub(super) unsafe fn open_full(self) -> Y {
        // SAFETY: the caller's promise, and it is not used again.
        unsafe { ManuallyDrop::new(self).0.assume_init_read() }
    }
}

/// Reached in a transfer, and when a body that is being unwound suspends again.
impl<Y> Drop for Parcel<Y> {
    fn drop(&mut self) {
        if !IS_EMPTY.replace(false) {
            // SAFETY: it is full unless the flag is set.
            unsafe { self.0.assume_init_drop() }
        }
    }
}
