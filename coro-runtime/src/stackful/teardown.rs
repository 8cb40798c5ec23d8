//! Strands the stacks that are suspended when their thread begins to destroy its thread-locals.
//!
//! A stack may be suspended inside a thread-local's `with`, which assumes that it returns before
//! the thread ends. Its frames must not run once that value may be gone, not even to unwind.
//!
//! The only sign of the end is the destructor of a thread-local of our own, and those that were
//! first used after it are destroyed before it. `docs/stackful.md` says what that leaves open.

use alloc::rc::Rc;
use core::cell::Cell;
use core::panic::AssertUnwindSafe;

std::thread_local! {
    static SENTINEL: Sentinel = Sentinel(Rc::default());
}

struct Sentinel(Rc<Cell<bool>>);

impl Drop for Sentinel {
    fn drop(&mut self) {
        self.0.set(true);
    }
}

/// A stack's view of its thread's end. Each switch reads it, and a pointer costs that less than a
/// thread-local would.
pub(super) struct Lease(AssertUnwindSafe<Rc<Cell<bool>>>);

// SAFETY: it is only ever part of a fiber or a root, neither of which is `Send`. Without this, sending
// a coroutine to another thread would give the user a second error.
unsafe impl Send for Lease {}

impl Lease {
    /// One that is taken after the sentinel has gone never expires.
    #[inline]
    pub(super) fn take() -> Self {
        let shared = SENTINEL.try_with(|sentinel| Rc::clone(&sentinel.0));
        Self(AssertUnwindSafe(shared.unwrap_or_default()))
    }

    #[inline(always)]
    pub(super) fn has_expired(&self) -> bool {
        self.0.get()
    }
}
