//! Guarded stacks: from the thread's pool if it has one of the size, or else from the system.

#[cfg(unix)]
mod mapping;
#[cfg_attr(
    not(any(
        target_os = "android",
        target_os = "freebsd",
        all(target_os = "linux", not(target_env = "uclibc")),
        target_os = "macos",
        target_os = "netbsd",
        target_os = "openbsd",
    )),
    path = "unwatched.rs"
)]
mod overflow;
mod pool;
#[cfg(unix)]
mod slab;

use alloc::boxed::Box;

use corosensei::stack::{Stack as RawStack, StackPointer};

use super::error::{StackError, StackFailure};
use overflow::Watch;

#[cfg(windows)]
use corosensei::stack::DefaultStack as Memory;
#[cfg(unix)]
use slab::Slot as Memory;

pub(super) const DEFAULT_SIZE: usize = 256 << 10;
/// Enough to panic, print a backtrace and unwind. Pages that are never touched cost nothing.
const MIN_SIZE: usize = 64 << 10;
pub(super) const MAX_SIZE: usize = 1 << if usize::BITS < 64 { 30 } else { 32 };

/// A guarded stack. It is two words, so that it moves in registers.
pub(super) struct Stack {
    /// A copy of the memory's, which every resume reads.
    base: StackPointer,
    block: Box<Block>,
}

struct Block {
    watch: Watch,
    memory: Memory,
    size: usize,
}

impl Stack {
    #[inline]
    pub(super) fn obtain(requested: usize) -> Result<Self, StackError> {
        match pool::take_latest(requested) {
            Some(stack) => Ok(stack),
            None => Self::find(requested).map_err(|cause| StackError {
                size: requested,
                cause,
            }),
        }
    }

    fn find(requested: usize) -> Result<Self, StackFailure> {
        if requested > MAX_SIZE {
            return Err(StackFailure::TooLarge);
        }
        // Rounding keeps the sizes few, so that stacks can stand in for one another.
        let size: usize = requested.max(MIN_SIZE).next_power_of_two();
        if let Some(stack) = pool::take(size) {
            return Ok(stack);
        }
        #[cfg(unix)]
        let memory: Memory = Memory::new(size)?;
        #[cfg(windows)]
        let memory: Memory = Memory::new(size).map_err(StackFailure::Memory)?;
        Ok(Self {
            base: memory.base(),
            block: Box::new(Block {
                watch: Watch::new(&memory, size),
                memory,
                size,
            }),
        })
    }

    /// The usable bytes.
    #[inline]
    pub(super) fn size(&self) -> usize {
        self.block.size
    }

    /// Says which coroutine an overflow is blamed on.
    #[inline]
    pub(super) fn set_name(&self, name: &'static str) {
        self.block.watch.set_name(name);
    }

    /// Keeps it for reuse. Dropping it instead gives it back to the system.
    #[inline]
    pub(super) fn recycle(self) {
        pool::put(self);
    }
}

// SAFETY: every answer is that of `Memory`, which is a stack, and whose base never changes.
unsafe impl RawStack for Stack {
    #[inline]
    fn base(&self) -> StackPointer {
        self.base
    }

    #[inline]
    fn limit(&self) -> StackPointer {
        self.block.memory.limit()
    }

    #[cfg(windows)]
    #[inline]
    fn teb_fields(&self) -> corosensei::stack::StackTebFields {
        self.block.memory.teb_fields()
    }

    #[cfg(windows)]
    #[inline]
    fn update_teb_fields(&mut self, stack_limit: usize, guaranteed_stack_bytes: usize) {
        self.block
            .memory
            .update_teb_fields(stack_limit, guaranteed_stack_bytes);
    }
}
