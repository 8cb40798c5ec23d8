//! A stack of frames, each of which waits for the result of the one above it.
//!
//! Nothing here recurses, so a chain can be of any depth. However it ends, its frames are dropped
//! from the innermost outwards, as they would be if each held the next.

use core::marker::PhantomData;
use core::mem;
use core::ptr::NonNull;

use super::frame::{Event, Header};

type Link<'a, Y, R> = NonNull<Header<'a, Y, R>>;

/// It owns the bodies of its frames, which outlive `'a`.
pub(super) struct Chain<'a, Y, R> {
    innermost: Option<Link<'a, Y, R>>,
    /// Dangles when the chain is empty.
    outermost: Link<'a, Y, R>,
    borrows: PhantomData<&'a ()>,
}

impl<'a, Y, R> Chain<'a, Y, R> {
    /// # Safety
    /// `frame` is new, and belongs to no other chain.
    #[inline(always)]
    pub unsafe fn of(frame: Link<'a, Y, R>) -> Self {
        Self {
            innermost: Some(frame),
            outermost: frame,
            borrows: PhantomData,
        }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.innermost.is_none()
    }

    /// Leaves this one empty.
    #[inline(always)]
    pub fn take(&mut self) -> Self {
        Self {
            innermost: self.innermost.take(),
            ..*self
        }
    }

    /// Runs to the next yield. `None` if the chain is empty then, or was before.
    #[inline(always)]
    pub fn resume(&mut self, input: R) -> Option<Y> {
        let guard: Unwinder<'_, 'a, Y, R> = Unwinder(self);
        let value: Option<Y> = guard.0.run(input);
        mem::forget(guard);
        value
    }

    #[inline(always)]
    fn run(&mut self, input: R) -> Option<Y> {
        let mut input: Option<R> = Some(input);
        loop {
            let frame: Link<'a, Y, R> = self.innermost?;
            // SAFETY: a frame that completes is popped below, and one that panics by the guard.
            input = match unsafe { ((*frame.as_ptr()).resume)(frame.cast(), input) } {
                Event::Yielded(value) => return Some(value),
                Event::Delegated(child, first) => {
                    self.push(child);
                    Some(first)
                }
                Event::Completed => {
                    // SAFETY: it has just said so.
                    unsafe { self.pop(true) };
                    None
                }
            };
        }
    }

    #[inline(always)]
    fn push(&mut self, mut child: Self) {
        if let Some(innermost) = child.innermost.take() {
            // SAFETY: the child was not empty, and its frames are now ours.
            unsafe { (*child.outermost.as_ptr()).parent = self.innermost.replace(innermost) };
        }
        mem::forget(child);
    }

    /// # Safety
    /// `has_result` says whether the innermost frame has given `Event::Completed`.
    #[inline(always)]
    unsafe fn pop(&mut self, has_result: bool) {
        if let Some(frame) = self.innermost {
            // SAFETY: the frame is ours, and is unlinked before its destructor can panic.
            unsafe {
                self.innermost = (*frame.as_ptr()).parent;
                ((*frame.as_ptr()).close)(frame.cast(), has_result);
            }
        }
    }

    fn clear(&mut self) {
        // As with a struct's fields, one panicking destructor does not stop the others.
        let guard: Unwinder<'_, 'a, Y, R> = Unwinder(self);
        while !guard.0.is_empty() {
            // SAFETY: a frame that has completed is never left in the chain.
            unsafe { guard.0.pop(false) };
        }
        mem::forget(guard);
        super::spare::free_all();
    }
}

impl<Y, R> Drop for Chain<'_, Y, R> {
    #[inline]
    fn drop(&mut self) {
        if !self.is_empty() {
            self.clear();
        }
    }
}

/// Carries a panic outwards through every waiting frame. It is dropped only by unwinding.
struct Unwinder<'c, 'a, Y, R>(&'c mut Chain<'a, Y, R>);

impl<Y, R> Drop for Unwinder<'_, '_, Y, R> {
    fn drop(&mut self) {
        self.0.clear();
    }
}
