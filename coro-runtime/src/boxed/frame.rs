//! One level of a chain: a single allocation that holds a body of any type, and later its result.

use core::alloc::Layout;
use core::mem::{self, ManuallyDrop, MaybeUninit};
use core::pin::Pin;
use core::ptr::NonNull;

use super::chain::Chain;
use super::spare;
use super::ticket::{Ownership, Ticket};
use crate::CoroutineState;

/// Why a frame has stopped.
pub(super) enum Event<'a, Y, R> {
    Yielded(Y),
    /// It waits for the result of this child, which starts with this input.
    Delegated(Chain<'a, Y, R>, R),
    /// Its result is in place.
    Completed,
}

/// A body as a frame sees it.
pub(super) trait Level<'a, Y, R> {
    type Return;

    /// `input` is `None` when a child has completed. What it yields is never `Event::Completed`.
    fn advance(
        self: Pin<&mut Self>,
        input: Option<R>,
    ) -> CoroutineState<Event<'a, Y, R>, Self::Return>;
}

/// The part of a frame that does not depend on its body's type.
#[repr(C)]
pub(super) struct Header<'a, Y, R> {
    ownership: Ownership,
    pub parent: Option<NonNull<Self>>,
    /// Safety: the frame's chain calls it, and not after it has given `Completed` or panicked.
    pub resume: unsafe fn(NonNull<()>, Option<R>) -> Event<'a, Y, R>,
    /// Drops the body and leaves the frame. Safety: the frame's chain calls it, as its last use of
    /// the frame, and says truly whether `resume` has given `Completed`.
    pub close: unsafe fn(NonNull<()>, bool),
}

#[repr(C)]
struct Frame<'a, Y, R, L: Level<'a, Y, R>> {
    header: Header<'a, Y, R>,
    result: MaybeUninit<L::Return>,
    body: ManuallyDrop<L>,
}

/// A chain of one new frame, and the ticket for its result.
#[inline]
pub(super) fn allocate<'a, Y, R, L>(body: L) -> (Chain<'a, Y, R>, Ticket<L::Return>)
where
    L: Level<'a, Y, R> + 'a,
{
    const { assert!(mem::offset_of!(Frame<'a, Y, R, L>, result) == result_offset::<L::Return>()) };
    let layout = Layout::new::<Frame<'a, Y, R, L>>();
    let contents = Frame {
        header: Header {
            ownership: Ownership::shared(layout),
            parent: None,
            resume: Frame::<'a, Y, R, L>::resume,
            close: Frame::<'a, Y, R, L>::close,
        },
        result: MaybeUninit::uninit(),
        body: ManuallyDrop::new(body),
    };
    // SAFETY: `repr(C)` puts the header and its ownership first and the result next, and these are
    // the frame's only two owners. The body outlives `'a`.
    unsafe {
        let frame = spare::allocate(layout).cast::<Frame<'a, Y, R, L>>();
        frame.write(contents);
        (Chain::of(frame.cast()), Ticket::new(frame.cast()))
    }
}

/// Where a frame keeps a result of type `T`. A header has the same size whatever its types are.
pub(super) const fn result_offset<T>() -> usize {
    size_of::<Header<'_, (), ()>>().next_multiple_of(align_of::<T>())
}

impl<'a, Y, R, L: Level<'a, Y, R>> Frame<'a, Y, R, L> {
    unsafe fn resume(frame: NonNull<()>, input: Option<R>) -> Event<'a, Y, R> {
        let frame: *mut Self = frame.cast().as_ptr();
        // SAFETY: the chain alone uses the body, which stays where it is until `close` drops it.
        let body: Pin<&mut L> = unsafe { Pin::new_unchecked(&mut (*frame).body) };
        match body.advance(input) {
            CoroutineState::Yielded(event) => event,
            CoroutineState::Complete(result) => {
                // SAFETY: the ticket does not look at the result until `close` has delivered it.
                unsafe { (*frame).result.write(result) };
                Event::Completed
            }
        }
    }

    unsafe fn close(frame: NonNull<()>, has_result: bool) {
        /// Dropped only if the body's destructor panics, which counts as the body's panic.
        struct Abandon<T>(NonNull<Ownership>, Option<*mut T>);

        impl<T> Drop for Abandon<T> {
            fn drop(&mut self) {
                // SAFETY: the result is there and undelivered, and this is the chain's last use.
                unsafe {
                    self.1.inspect(|result| result.drop_in_place());
                    Ownership::release(self.0, None::<*mut T>);
                }
            }
        }

        let this: *mut Self = frame.cast().as_ptr();
        // SAFETY: the chain still owns the frame.
        let result: *mut L::Return = unsafe { &raw mut (*this).result }.cast();
        let result: Option<*mut L::Return> = has_result.then_some(result);
        let guard: Abandon<L::Return> = Abandon(frame.cast(), result);
        // SAFETY: the body is alive, and is not used again.
        unsafe { ManuallyDrop::drop(&mut (*this).body) };
        mem::forget(guard);
        // SAFETY: the body has been dropped, and this is the chain's last use.
        unsafe { Ownership::release(frame.cast(), result) }
    }
}
