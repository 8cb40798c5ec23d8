//! Strands the stacks that are suspended when their thread begins to destroy its thread-locals.
//!
//! A stack may be suspended inside a thread-local's `with`, which assumes that it returns before
//! the thread ends. Its frames must not run once that value may be gone, not even to unwind.
//!
//! The only sign of the end is the destructor of a thread-local of our own, and those that were
//! first used after it are destroyed before it. `docs/stackful.md` says what that leaves open.

use core::cell::Cell;

std::thread_local! {
    /// It has no destructor, so it can be read to the very end.
    static HAS_BEGUN: Cell<bool> = const { Cell::new(false) };
    static SENTINEL: Sentinel = const { Sentinel };
}

struct Sentinel;

impl Drop for Sentinel {
    fn drop(&mut self) {
        HAS_BEGUN.set(true);
    }
}

/// Must be called before a thread first runs a stack.
pub(super) fn watch() {
    let _ = SENTINEL.try_with(|_| ());
}

#[inline(always)]
pub(super) fn has_begun() -> bool {
    HAS_BEGUN.get()
}

/// When a stack was started. One that a thread-local's destructor starts is not stranded.
#[derive(Clone, Copy)]
pub(super) struct Started {
    during_teardown: bool,
}

impl Started {
    #[inline(always)]
    pub(super) fn now() -> Self {
        Self {
            during_teardown: has_begun(),
        }
    }

    #[inline]
    pub(super) fn is_stranded(self) -> bool {
        has_begun() && !self.during_teardown
    }
}
