//! Each thread's idle stacks, which let a short-lived coroutine cost no system call.
//!
//! The pool is bounded: what does not fit, and all of it when the thread ends, goes back to the
//! system. A thread-local's destructor may run coroutines after that, and finds it always empty.

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use super::{DEFAULT_SIZE, Stack};

/// The most that a thread's idle stacks add up to, beside the latest one of the default size.
const CAPACITY: usize = 16 << 20;

std::thread_local! {
    /// A stack of the default size, kept where a loop that makes coroutines gets it fastest.
    static LATEST: Cell<Option<Stack>> = const { Cell::new(None) };
    static OLDER: RefCell<Queue> = const { RefCell::new(Queue::EMPTY) };
}

#[inline]
pub(super) fn take_latest(size: usize) -> Option<Stack> {
    match size {
        DEFAULT_SIZE => LATEST.try_with(Cell::take).ok()?,
        _ => None,
    }
}

pub(super) fn take(size: usize) -> Option<Stack> {
    take_latest(size).or_else(|| OLDER.try_with(|queue| queue.borrow_mut().take(size)).ok()?)
}

#[inline]
pub(super) fn put(stack: Stack) {
    let displaced: Option<Stack> = match stack.size() {
        DEFAULT_SIZE => LATEST
            .try_with(|latest| latest.replace(Some(stack)))
            .unwrap_or(None),
        _ => Some(stack),
    };
    if let Some(stack) = displaced {
        put_older(stack);
    }
}

fn put_older(stack: Stack) {
    if stack.size() <= CAPACITY {
        let _ = OLDER.try_with(|queue| queue.borrow_mut().put(stack));
    }
}

struct Queue {
    /// The longest idle comes first. There are at most a few hundred.
    stacks: Vec<Stack>,
    total_size: usize,
}

impl Queue {
    const EMPTY: Self = Self {
        stacks: Vec::new(),
        total_size: 0,
    };

    fn take(&mut self, size: usize) -> Option<Stack> {
        let position: usize = self.stacks.iter().rposition(|stack| stack.size() == size)?;
        self.total_size -= size;
        Some(self.stacks.remove(position))
    }

    fn put(&mut self, stack: Stack) {
        self.total_size += stack.size();
        self.stacks.push(stack);
        while self.total_size > CAPACITY {
            self.total_size -= self.stacks.remove(0).size();
        }
    }
}
