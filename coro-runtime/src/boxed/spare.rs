//! The memory of frames. That of a child which has completed is kept for the next child.
//!
//! A walk over a tree then allocates once for each level, and not once for each node. The call that
//! makes a child cannot see its parent, so the blocks belong to the thread. They are freed whenever
//! a chain ends on it.

use alloc::alloc::{alloc, handle_alloc_error};
use core::alloc::Layout;
use core::ptr::NonNull;

pub(super) use blocks::{free_all, keep};

/// # Safety
/// `layout` is that of a frame.
#[inline(always)]
pub(super) unsafe fn allocate(layout: Layout) -> NonNull<u8> {
    // SAFETY: a frame is not of size zero.
    let new = || NonNull::new(unsafe { alloc(layout) });
    (blocks::take(layout).or_else(new)).unwrap_or_else(|| handle_alloc_error(layout))
}

#[cfg(feature = "std")]
mod blocks {
    use alloc::alloc::dealloc;
    use core::alloc::Layout;
    use core::cell::Cell;
    use core::ptr::NonNull;

    /// A deep chain that unwinds gives the rest back at once.
    const MOST_BYTES: usize = 16 * 1024;

    /// Written over the start of a frame, whose header is at least as large and as aligned.
    #[derive(Clone, Copy)]
    struct Block {
        layout: Layout,
        next: Option<NonNull<Block>>,
        /// The size of this block and those after it.
        total: usize,
    }

    struct Blocks(Cell<Option<NonNull<Block>>>);

    std::thread_local!(static SPARE: Blocks = const { Blocks(Cell::new(None)) });

    impl Blocks {
        #[inline(always)]
        fn first(&self) -> Option<Block> {
            // SAFETY: the list owns its blocks.
            self.0.get().map(|first| unsafe { first.read() })
        }

        fn clear(&self) {
            while let Some(Block { layout, next, .. }) = self.first() {
                // SAFETY: there is a first block. It has this layout, and has left the list.
                unsafe {
                    dealloc(
                        self.0.replace(next).unwrap_unchecked().as_ptr().cast(),
                        layout,
                    )
                }
            }
        }
    }

    impl Drop for Blocks {
        fn drop(&mut self) {
            self.clear();
        }
    }

    #[inline(always)]
    pub fn take(layout: Layout) -> Option<NonNull<u8>> {
        let take = |spare: &Blocks| {
            let first = spare.first().filter(|it| it.layout == layout)?;
            spare.0.replace(first.next).map(NonNull::cast)
        };
        SPARE.try_with(take).ok().flatten()
    }

    /// # Safety
    /// `memory` is that of a frame with this layout, which nothing uses any more.
    #[inline(always)]
    pub unsafe fn keep(memory: NonNull<u8>, layout: Layout) {
        let keep = |spare: &Blocks| {
            let total = layout.size() + spare.first().map_or(0, |it| it.total);
            if total <= MOST_BYTES {
                let next = spare.0.replace(Some(memory.cast()));
                // SAFETY: the memory is ours, and a frame has room for a `Block`.
                unsafe {
                    memory.cast().write(Block {
                        layout,
                        next,
                        total,
                    })
                };
            }
            total <= MOST_BYTES
        };
        if SPARE.try_with(keep) != Ok(true) {
            // SAFETY: it was not kept.
            unsafe { dealloc(memory.as_ptr(), layout) }
        }
    }

    pub fn free_all() {
        _ = SPARE.try_with(Blocks::clear);
    }
}

#[cfg(not(feature = "std"))]
mod blocks {
    use core::alloc::Layout;
    use core::ptr::NonNull;

    #[inline(always)]
    pub fn take(_: Layout) -> Option<NonNull<u8>> {
        None
    }

    /// # Safety
    /// `memory` is that of a frame with this layout, which nothing uses any more.
    #[inline(always)]
    pub unsafe fn keep(memory: NonNull<u8>, layout: Layout) {
        // SAFETY: the caller promises it.
        unsafe { alloc::alloc::dealloc(memory.as_ptr(), layout) }
    }

    pub fn free_all() {}
}
