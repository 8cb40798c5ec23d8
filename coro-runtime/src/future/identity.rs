//! Tells one body from another, and one thread from another, so that a mailbox is opened only by its own.
//!
//! Addresses on the stack would do for both. But the optimiser keeps a variable in memory once its
//! address has been stored, so they are used only where there is no thread-local variable.

use core::task::Context;

/// No two bodies that are alive have the same.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Identity(u64);

impl Identity {
    /// That of a body that has not started.
    pub const NONE: Self = Self(0);

    /// # Safety
    /// `anchor` is a byte that belongs to this body alone, until its future is dropped.
    #[inline(always)]
    pub unsafe fn new(anchor: *const u8) -> Self {
        Self(source::number(anchor))
    }
}

/// While a poll lasts, no other thread can come by the same.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Thread(*const ());

impl Thread {
    #[inline(always)]
    pub fn polling(context: &mut Context<'_>) -> Self {
        Self(source::thread(context))
    }
}

#[cfg(all(feature = "std", target_has_atomic = "64"))]
mod source {
    use core::cell::Cell;
    use core::ptr;
    use core::sync::atomic::{AtomicU64, Ordering};
    use core::task::Context;

    /// A thread takes this many numbers at a time, so that threads do not contend for the counter.
    const BLOCK: u64 = 1 << 12;
    static NEXT_BLOCK: AtomicU64 = AtomicU64::new(BLOCK);
    std::thread_local!(static NEXT: Cell<u64> = const { Cell::new(0) });

    #[inline]
    pub fn number(_: *const u8) -> u64 {
        let mut number = NEXT.get();
        if number.is_multiple_of(BLOCK) {
            number = NEXT_BLOCK.fetch_add(BLOCK, Ordering::Relaxed);
        }
        NEXT.set(number + 1);
        number
    }

    #[inline(always)]
    pub fn thread(_: &mut Context<'_>) -> *const () {
        NEXT.with(|next| ptr::from_ref(next).cast())
    }
}

#[cfg(not(all(feature = "std", target_has_atomic = "64")))]
mod source {
    use core::task::Context;

    #[inline(always)]
    pub fn number(anchor: *const u8) -> u64 {
        anchor.addr() as u64
    }

    /// A `&mut Context` is not `Send`.
    #[inline(always)]
    pub fn thread(context: &mut Context<'_>) -> *const () {
        core::ptr::from_mut(context).cast()
    }
}
