//! The shared ownership of a frame's memory.
//!
//! A chain owns a frame's body, and a ticket owns its result. The one that leaves last frees the
//! memory. Generated code keeps the two on one thread. If they were made to leave at the same time
//! on two threads, each could think that it was first, which only leaks. So loads and stores are
//! enough, and no compare-and-swap is needed.

use alloc::alloc::dealloc;
use core::alloc::Layout;
use core::marker::PhantomData;
use core::mem::ManuallyDrop;
use core::ptr::NonNull;
use core::sync::atomic::{AtomicU8, Ordering};

const SHARED: u8 = 0;
/// The chain has left, and the result is there.
const DELIVERED: u8 = 1;
/// One owner has left, and there is no result.
const ABANDONED: u8 = 2;

/// The start of a frame's allocation.
pub(super) struct Ownership {
    state: AtomicU8,
    layout: Layout,
}

impl Ownership {
    #[inline(always)]
    pub fn shared(layout: Layout) -> Self {
        Self {
            state: AtomicU8::new(SHARED),
            layout,
        }
    }

    /// The chain leaves, delivering the `result` if there is one.
    ///
    /// # Safety
    /// The caller is the frame's chain, has dropped the body, and does not use the frame again.
    /// `result` is where the ticket looks for it, and is initialised.
    #[inline(always)]
    pub unsafe fn release<T>(this: NonNull<Self>, result: Option<*mut T>) {
        // SAFETY: the caller is still an owner.
        let state: &AtomicU8 = unsafe { &(*this.as_ptr()).state };
        match (state.load(Ordering::Acquire), result) {
            (SHARED, Some(_)) => state.store(DELIVERED, Ordering::Release),
            (SHARED, None) => state.store(ABANDONED, Ordering::Release),
            (_, result) => {
                // SAFETY: no ticket is left to read it.
                let _unclaimed: Option<T> = result.map(|it| unsafe { it.read() });
                // SAFETY: the ticket has left too.
                unsafe { Self::free(this) }
            }
        }
    }

    /// # Safety
    /// The other owner has left, and the caller does not use the frame again.
    #[inline(always)]
    unsafe fn free(this: NonNull<Self>) {
        // SAFETY: `this` is the start of an allocation with the layout that it records.
        unsafe { dealloc(this.as_ptr().cast(), (*this.as_ptr()).layout) }
    }
}

/// The right to a frame's result.
pub(super) struct Ticket<T> {
    ownership: NonNull<Ownership>,
    result: NonNull<T>,
    owns: PhantomData<T>,
}

// SAFETY: it reaches only an atomic, and a `T` that the chain has released.
unsafe impl<T: Send> Send for Ticket<T> {}

impl<T> Ticket<T> {
    /// # Safety
    /// It is the only ticket of a new frame, whose result will be written to `result`.
    #[inline(always)]
    pub unsafe fn new(ownership: NonNull<Ownership>, result: NonNull<T>) -> Self {
        Self {
            ownership,
            result,
            owns: PhantomData,
        }
    }

    #[inline(always)]
    fn state(&self) -> &AtomicU8 {
        // SAFETY: a ticket keeps the memory alive.
        unsafe { &(*self.ownership.as_ptr()).state }
    }

    #[inline]
    pub fn is_ready(&self) -> bool {
        self.state().load(Ordering::Acquire) == DELIVERED
    }

    /// The result, if the frame has completed.
    #[inline]
    pub fn redeem(self) -> Option<T> {
        // SAFETY: the ticket is not dropped afterwards.
        unsafe { ManuallyDrop::new(self).leave() }
    }

    /// The same, but a ticket whose frame has not completed stays in its `place`.
    #[inline]
    pub fn redeem_if_ready(place: &mut Option<Self>) -> Option<T> {
        place.take_if(|it| it.is_ready()).and_then(Self::redeem)
    }

    /// # Safety
    /// The ticket is not used again.
    #[inline(always)]
    unsafe fn leave(&mut self) -> Option<T> {
        let state: u8 = self.state().load(Ordering::Acquire);
        if state == SHARED {
            self.state().store(ABANDONED, Ordering::Release);
            return None;
        }
        // SAFETY: a delivered result is initialised, and is read only here.
        let result: Option<T> = (state == DELIVERED).then(|| unsafe { self.result.read() });
        // SAFETY: the chain has left.
        unsafe { Ownership::free(self.ownership) };
        result
    }
}

impl<T> Drop for Ticket<T> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: this is its last use.
        drop(unsafe { self.leave() });
    }
}
