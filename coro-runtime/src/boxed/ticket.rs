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

use super::frame::result_offset;
use super::spare;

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
    owns: PhantomData<T>,
}

// SAFETY: it reaches only an atomic, and a `T` that the chain has released.
unsafe impl<T: Send> Send for Ticket<T> {}

impl<T> Ticket<T> {
    /// # Safety
    /// It is the only ticket of a new frame, whose result is a `T`.
    #[inline(always)]
    pub unsafe fn new(ownership: NonNull<Ownership>) -> Self {
        Self {
            ownership,
            owns: PhantomData,
        }
    }

    #[inline(always)]
    fn state(&self) -> &AtomicU8 {
        // SAFETY: a ticket keeps the memory alive.
        unsafe { &(*self.ownership.as_ptr()).state }
    }

    /// # Safety
    /// The result has been delivered, and is read only once.
    #[inline(always)]
    unsafe fn read(&self) -> T {
        // SAFETY: a ticket keeps the memory alive.
        unsafe { self.ownership.byte_add(result_offset::<T>()).cast().read() }
    }

    /// The result, if the frame has completed. Otherwise the ticket stays in its `place`.
    #[inline(always)]
    pub fn redeem_if_ready(place: &mut Option<Self>) -> Option<T> {
        let is_ready = |it: &mut Self| it.state().load(Ordering::Acquire) == DELIVERED;
        let ticket = ManuallyDrop::new(place.take_if(is_ready)?);
        // SAFETY: the chain has delivered the result and left, and the ticket is not used again.
        unsafe {
            let result = ticket.read();
            spare::keep(ticket.ownership.cast(), (*ticket.ownership.as_ptr()).layout);
            Some(result)
        }
    }
}

impl<T> Drop for Ticket<T> {
    /// Out of line, so that a parent's state is small to drop where it has redeemed its ticket.
    #[inline(never)]
    fn drop(&mut self) {
        let state = self.state().load(Ordering::Acquire);
        if state == SHARED {
            return self.state().store(ABANDONED, Ordering::Release);
        }
        // SAFETY: the chain has left, and this is the ticket's last use.
        unsafe {
            let _unclaimed = (state == DELIVERED).then(|| self.read());
            Ownership::free(self.ownership);
        }
    }
}
