//! Counts what a thread allocates.
#![allow(dead_code, reason = "each test binary uses a part")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    static ALLOCATIONS: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
    static BYTES: Cell<usize> = const { Cell::new(0) };
}

/// What `action` gives, and how many bytes it allocates.
pub fn allocated<T>(action: impl FnOnce() -> T) -> (T, usize) {
    BYTES.set(0);
    (action(), BYTES.get())
}

/// How many allocations `action` makes on this thread, and how many it frees.
pub fn allocations(action: impl FnOnce()) -> (usize, usize) {
    ALLOCATIONS.set((0, 0));
    action();
    ALLOCATIONS.get()
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call is passed on to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.with(|it| it.update(|(made, freed)| (made + 1, freed)));
        BYTES.with(|it| it.update(|bytes| bytes.saturating_add(layout.size())));
        // SAFETY: the caller's promise is passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        ALLOCATIONS.with(|it| it.update(|(made, freed)| (made, freed + 1)));
        // SAFETY: the caller's promise is passed on.
        unsafe { System.dealloc(pointer, layout) }
    }
}
