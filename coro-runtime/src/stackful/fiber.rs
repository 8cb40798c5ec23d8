//! A closure that runs on a pooled stack. This is the only user of corosensei's switch.
//!
//! ```text
//!    resumer's stack             fiber's stack
//!   | ...            |          +----------------+ base
//!   | resume         | <------- | parent link    | <- the `Yielder`
//!   +----------------+          | body           |
//!                               | ... suspend    |
//!                               :                :
//!                               | guard          |
//!                               +----------------+ limit
//! ```
//!
//! A stack is reused only once no frame is left on it. A fiber that is leaked keeps its stack for
//! ever, so pinned values and scoped threads that point into it stay valid.
//!
//! A fiber can be dropped while it runs, in spite of the `&mut` that `resume` holds: if its body
//! calls `process::exit`, that may destroy a thread-local that owns it. It must then be leaked.

use alloc::boxed::Box;
use core::cell::Cell;
use core::mem::ManuallyDrop;
use core::{hint, ptr};
use std::io::{self, Write};
use std::process;

use corosensei::CoroutineResult;

use super::Yielder;
use super::parcel::{Packed, Parcel};
use super::stack::Stack;

pub(super) type RawYielder<Y, R> = corosensei::Yielder<R, Parcel<Y>>;
type Outcome<Y, T> = CoroutineResult<Parcel<Y>, Packed<T>>;
type RawFiber<Y, R, T> = corosensei::Coroutine<R, Parcel<Y>, Packed<T>, Stack>;

/// Whether an input of type `R` is sent in a [`Parcel`]. A small one is quicker without.
pub(super) const fn is_large<R>() -> bool {
    size_of::<R>() > 128
}

/// [`is_large`] says which field is in use.
union Raw<Y, R, T> {
    small: ManuallyDrop<RawFiber<Y, R, T>>,
    large: ManuallyDrop<RawFiber<Y, Parcel<R>, T>>,
}

/// Evaluates `$action` with `$raw` as the field that `$fiber` uses.
macro_rules! with_raw {
    ($fiber:expr, |$raw:ident| $action:expr) => {
        if const { is_large::<R>() } {
            // SAFETY: this is the field in use.
            let $raw = unsafe { &mut $fiber.raw.large };
            $action
        } else {
            // SAFETY: this is the field in use.
            let $raw = unsafe { &mut $fiber.raw.small };
            $action
        }
    };
}

/// Whether corosensei can copy a closure to a new stack. It refuses a large one, but aligns an empty
/// one unchecked, which can move the stack pointer past the guard and into another stack.
const fn fits_unboxed<F>() -> bool {
    const MOST_BYTES: usize = 1024;
    size_of::<F>() <= MOST_BYTES && align_of::<F>() <= MOST_BYTES
}

/// How often a body may catch the unwinding of one drop before it counts as never giving up.
const MOST_CANCELLATIONS: u32 = 100_000;

std::thread_local! {
    /// How often the drop in progress has had to unwind its fiber.
    static CANCELLATIONS: Cell<u32> = const { Cell::new(0) };
}

pub(super) struct Fiber<Y, R, T> {
    raw: Raw<Y, R, T>,
    /// Set during [`Self::resume_marked`]. `raw` cannot tell: its own mark is optimised away.
    is_running: bool,
}

impl<Y, R, T> Fiber<Y, R, T> {
    /// # Safety
    /// The fiber must be dropped, not leaked, before anything that `F`, `Y`, `R` or `T` borrows
    /// ends. Under `panic = "abort"`, dropping it between its start and its end is a leak.
    #[inline]
    pub(super) unsafe fn new<F>(stack: Stack, body: F) -> Self
    where
        F: FnOnce(&Yielder<Y, R>, R) -> T,
    {
        if fits_unboxed::<F>() {
            // SAFETY: the caller's promise is passed on.
            unsafe { Self::with_small_body(stack, body) }
        } else {
            // SAFETY: the caller's promise is passed on.
            unsafe { Self::with_small_body(stack, Box::new(body)) }
        }
    }

    /// # Safety
    /// As for [`Self::new`].
    #[inline]
    unsafe fn with_small_body(stack: Stack, body: impl FnOnce(&Yielder<Y, R>, R) -> T) -> Self {
        // SAFETY: corosensei asks that borrows last until the coroutine ends or is dropped, and
        // for ever if it is leaked. The caller promises that. `resume` sends only full parcels.
        let raw = unsafe {
            if const { is_large::<R>() } {
                let root = move |raw: &RawYielder<Y, Parcel<R>>, input: Parcel<R>| {
                    Packed::new(|| body(Yielder::from_raw(raw), input.open_full()))
                };
                let large = ManuallyDrop::new(RawFiber::with_stack_unchecked(stack, root));
                Raw { large }
            } else {
                let root = move |raw: &RawYielder<Y, R>, input: R| {
                    Packed::new(|| body(Yielder::from_raw(raw), input))
                };
                let small = ManuallyDrop::new(RawFiber::with_stack_unchecked(stack, root));
                Raw { small }
            }
        };
        Self {
            raw,
            is_running: false,
        }
    }

    /// # Safety
    /// The body must not have returned or panicked, and the fiber must not be dropped while it runs.
    /// This takes `input`, which must not be used again.
    #[inline(always)]
    pub(super) unsafe fn resume(&mut self, input: &mut ManuallyDrop<R>) -> Outcome<Y, T> {
        // SAFETY: the caller's promises. The first spares each switch a second test of the state.
        // The body opens a parcel as soon as it runs.
        unsafe {
            hint::assert_unchecked(!self.is_done());
            if const { is_large::<R>() } {
                (*self.raw.large).resume(Parcel::full(input))
            } else {
                (*self.raw.small).resume(ManuallyDrop::take(input))
            }
        }
    }

    /// Like [`Self::resume`], but a drop while it runs leaks it. That costs two stores.
    ///
    /// # Safety
    /// The body must not have returned or panicked, and `input` must not be used again.
    #[inline(always)]
    pub(super) unsafe fn resume_marked(&mut self, input: &mut ManuallyDrop<R>) -> Outcome<Y, T> {
        // SAFETY: a `&mut` is valid for writes. Only a volatile one is sure to precede the switch.
        unsafe { ptr::write_volatile(&mut self.is_running, true) };
        // SAFETY: the caller's promise, and the mark keeps a drop away from the stack.
        unsafe { Unmark(self).0.resume(input) }
    }

    #[inline(always)]
    fn is_done(&mut self) -> bool {
        with_raw!(self, |raw| raw.done())
    }

    #[inline]
    fn empty(&mut self) {
        // Without unwinding the frames cannot be removed, so they stay, and the stack with them.
        if cfg!(panic = "unwind") && !self.is_done() {
            self.unwind();
        }
    }

    /// Runs the destructors of the frames on the stack. corosensei starts the unwinding again
    /// whenever the body catches it and suspends.
    #[cold]
    fn unwind(&mut self) {
        struct Restore(u32);

        impl Drop for Restore {
            fn drop(&mut self) {
                CANCELLATIONS.set(self.0);
            }
        }

        let _outer: Restore = Restore(CANCELLATIONS.replace(0));
        with_raw!(self, |raw| raw.force_unwind());
    }
}

impl<Y, R, T> Drop for Fiber<Y, R, T> {
    #[inline]
    fn drop(&mut self) {
        if !self.is_running {
            Recycle(self).0.empty();
        }
    }
}

/// Clears the mark when the fiber stops running, even by a panic.
struct Unmark<'a, Y, R, T>(&'a mut Fiber<Y, R, T>);

impl<Y, R, T> Drop for Unmark<'_, Y, R, T> {
    #[inline(always)]
    fn drop(&mut self) {
        self.0.is_running = false;
    }
}

/// Returns a dropped fiber's stack to the pool, even if emptying it panics.
struct Recycle<'a, Y, R, T>(&'a mut Fiber<Y, R, T>);

impl<Y, R, T> Drop for Recycle<'_, Y, R, T> {
    #[inline]
    fn drop(&mut self) {
        // A yielded value with a panicking destructor interrupts the first attempt. Giving up
        // would leak frames that may borrow. A second panic aborts.
        self.0.empty();
        if self.0.is_done() {
            let stack: Stack = with_raw!(self.0, |raw| {
                // SAFETY: the fiber is being dropped, and this is the last use of the field.
                unsafe { ManuallyDrop::take(raw) }.into_stack()
            });
            stack.recycle();
        }
    }
}

/// Dropped each time a `suspend` unwinds. It turns a drop that would never end into an abort.
pub(super) struct CancellationCounter;

impl Drop for CancellationCounter {
    #[cold]
    fn drop(&mut self) {
        CANCELLATIONS.set(CANCELLATIONS.get() + 1);
        if CANCELLATIONS.get() > MOST_CANCELLATIONS {
            let _ = writeln!(
                io::stderr(),
                "a stackful coroutine cannot be dropped: its body caught the unwinding and \
                 suspended again {MOST_CANCELLATIONS} times. Pass payloads that you do not know \
                 on with `std::panic::resume_unwind`."
            );
            process::abort();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::fits_unboxed;

    /// Only optimised code can hold such a value without overflowing its stack, so no body is run.
    #[test]
    fn an_empty_body_aligned_beyond_the_stack_is_boxed() {
        #[repr(align(524288))]
        struct Aligned;

        assert!(!fits_unboxed::<Aligned>());
        assert!(fits_unboxed::<[u8; 1024]>());
    }
}
