//! Guarded stacks, and each thread's pool of those that it has finished with.
//!
//! The pool makes a short-lived coroutine cost no system call. It is bounded: what does not fit,
//! and all of it when the thread ends, goes back to the system.

#[cfg(unix)]
mod mapping;
#[cfg(unix)]
mod slab;

use alloc::collections::VecDeque;
use core::cell::RefCell;

use super::error::{StackError, StackFailure};

#[cfg(windows)]
pub(super) use corosensei::stack::DefaultStack as Memory;
#[cfg(unix)]
pub(super) use slab::Slot as Memory;

pub(super) const DEFAULT_SIZE: usize = 256 << 10;
/// Enough to panic, print a backtrace and unwind. Pages that are never touched cost nothing.
const MIN_SIZE: usize = 64 << 10;
pub(super) const MAX_SIZE: usize = 1 << if usize::BITS < 64 { 30 } else { 32 };
/// The most that one thread's idle stacks add up to.
const POOL_SIZE: usize = 16 << 20;

std::thread_local! {
    static POOL: RefCell<Pool> = const { RefCell::new(Pool::EMPTY) };
}

/// A stack with no frames on it.
pub(super) struct Stack {
    pub(super) memory: Memory,
    /// The usable bytes: a power of two, so that few sizes exist and each is a number of pages.
    pub(super) size: usize,
}

impl Stack {
    #[inline]
    pub(super) fn obtain(requested: usize) -> Result<Self, StackError> {
        let failure = |cause: StackFailure| StackError {
            size: requested,
            cause,
        };
        if requested > MAX_SIZE {
            return Err(failure(StackFailure::TooLarge));
        }
        let size: usize = requested.max(MIN_SIZE).next_power_of_two();
        // The pool is gone when a later thread-local's destructor runs a coroutine.
        if let Ok(Some(stack)) = POOL.try_with(|pool| pool.borrow_mut().take(size)) {
            return Ok(stack);
        }
        let memory: Memory = allocate(size).map_err(failure)?;
        Ok(Self { memory, size })
    }

    #[inline]
    pub(super) fn recycle(self) {
        // If the pool is gone, the closure is dropped and the stack with it.
        let _ = POOL.try_with(|pool| pool.borrow_mut().put(self));
    }
}

#[cold]
fn allocate(size: usize) -> Result<Memory, StackFailure> {
    #[cfg(unix)]
    return Memory::new(size);
    #[cfg(windows)]
    return Memory::new(size).map_err(StackFailure::Memory);
}

struct Pool {
    /// The longest idle comes first.
    idle: VecDeque<Stack>,
    total_size: usize,
}

impl Pool {
    const EMPTY: Self = Self {
        idle: VecDeque::new(),
        total_size: 0,
    };

    #[inline]
    fn take(&mut self, size: usize) -> Option<Stack> {
        let stack: Stack = match self.idle.pop_back_if(|stack| stack.size == size) {
            Some(stack) => stack,
            None => self.take_older(size)?,
        };
        self.total_size -= size;
        Some(stack)
    }

    #[cold]
    fn take_older(&mut self, size: usize) -> Option<Stack> {
        let position: usize = self.idle.iter().rposition(|stack| stack.size == size)?;
        self.idle.remove(position)
    }

    #[inline]
    fn put(&mut self, stack: Stack) {
        if stack.size > POOL_SIZE {
            return;
        }
        self.total_size += stack.size;
        self.idle.push_back(stack);
        if self.total_size > POOL_SIZE {
            self.trim();
        }
    }

    #[cold]
    fn trim(&mut self) {
        while self.total_size > POOL_SIZE
            && let Some(oldest) = self.idle.pop_front()
        {
            self.total_size -= oldest.size;
        }
    }
}
