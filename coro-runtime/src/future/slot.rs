//! Passes values between a frame and a future that may also wait for something else.
//!
//! The frame touches it only between polls. The future touches it through the one `Handle`, which
//! is in effect a `&mut` borrow: the body is generic over its lifetime, so it cannot get out of the
//! future, and nothing can use it while the future is not being polled or dropped.

use core::cell::UnsafeCell;
use core::marker::{PhantomData, PhantomPinned};
use core::pin::Pin;
use core::ptr::NonNull;
use core::task::{Context, Poll};

use super::support::Invariant;

enum Contents<Y, R> {
    Empty,
    /// The arguments and the first input, which are on the stack of the first poll.
    Parcel(NonNull<()>),
    Yielded(Y),
    Resumed(R),
    /// An item that waits to be taken: see `lending`.
    Lent(NonNull<()>),
    /// A boxed child that waits to be taken: see `boxed::pinned`.
    #[cfg(feature = "alloc")]
    Offered(NonNull<()>),
}

/// The future points to it, so a `&mut Slot` must not claim to be unique: hence `PhantomPinned`.
pub struct Slot<Y, R>(UnsafeCell<Contents<Y, R>>, PhantomPinned);

// SAFETY: an offer or a loan is only an address, until the frame finds it to be its own. A parcel is not
// left here between polls.
unsafe impl<Y: Send, R: Send> Send for Slot<Y, R> {}
// SAFETY: nothing can be reached through a `&Slot` without `unsafe`.
unsafe impl<Y, R> Sync for Slot<Y, R> {}

impl<Y, R> Slot<Y, R> {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self(UnsafeCell::new(Contents::Empty), PhantomPinned)
    }

    /// # Safety
    /// The handle must not be used after the slot has moved or gone, or at the same time as another.
    #[inline(always)]
    pub(super) unsafe fn handle<'a>(&self) -> Handle<'a, Y, R> {
        Handle {
            slot: NonNull::from(self),
            borrow: PhantomData,
        }
    }
}

/// The parameter of a body's closure: the right to its arguments and its slot.
pub struct SlotEntry<'a, A, Y, R>(Handle<'a, Y, R>, PhantomData<(A, Invariant<A>)>);

impl<'a, A, Y, R> SlotEntry<'a, A, Y, R> {
    /// # Safety
    /// The entry may take what `parcel` points to. Before that goes, the entry has gone too, or
    /// `take_parcel` has been called.
    #[inline(always)]
    pub(super) unsafe fn new(mut handle: Handle<'a, Y, R>, parcel: NonNull<(A, R)>) -> Self {
        handle.put(Contents::Parcel(parcel.cast()));
        Self(handle, PhantomData)
    }

    /// Takes the arguments and the first input.
    ///
    /// # Panics
    /// If the first poll has ended.
    #[inline(always)]
    pub fn open(mut self) -> (Handle<'a, Y, R>, A, R) {
        let Some(parcel) = self.0.take_parcel() else {
            panic!("a coroutine has waited before taking its arguments")
        };
        // SAFETY: a parcel in the slot is alive, and is the one that came with this entry.
        let (arguments, input) = unsafe { parcel.cast::<(A, R)>().read() };
        (self.0, arguments, input)
    }
}

/// A body's access to its slot.
pub struct Handle<'a, Y, R> {
    slot: NonNull<Slot<Y, R>>,
    borrow: PhantomData<&'a ()>,
}

// SAFETY: it is a unique borrow of a place that holds a `Y` or an `R`.
unsafe impl<Y: Send, R: Send> Send for Handle<'_, Y, R> {}
// SAFETY: every access to the slot takes `&mut self`.
unsafe impl<Y, R> Sync for Handle<'_, Y, R> {}

impl<Y, R> Handle<'_, Y, R> {
    #[inline(always)]
    fn contents(&mut self) -> *mut Contents<Y, R> {
        // SAFETY: the slot is alive, as `Slot::handle` requires.
        unsafe { self.slot.as_ref() }.0.get()
    }

    /// The old contents are leaked. There are none, unless generated code was imitated badly.
    #[inline(always)]
    fn put(&mut self, contents: Contents<Y, R>) {
        // SAFETY: no other handle is in use.
        unsafe { self.contents().write(contents) }
    }

    #[inline(always)]
    pub(super) fn put_yielded(&mut self, value: Y) {
        self.put(Contents::Yielded(value));
    }

    #[inline(always)]
    pub(super) fn put_input(&mut self, input: R) {
        self.put(Contents::Resumed(input));
    }

    /// # Safety
    /// Before this is called again, something else must be put into the slot.
    #[inline(always)]
    pub(super) unsafe fn take_yielded(&mut self) -> Option<Y> {
        // SAFETY: no other handle is in use.
        let Contents::Yielded(value) = (unsafe { &*self.contents() }) else {
            return None;
        };
        // SAFETY: the original is not read again, and is overwritten if it could be dropped.
        let value: Y = unsafe { core::ptr::read(value) };
        if core::mem::needs_drop::<Y>() {
            self.put(Contents::Empty);
        }
        Some(value)
    }

    #[inline(always)]
    pub(super) fn take_input(&mut self) -> Option<R> {
        // SAFETY: no other handle is in use.
        let Contents::Resumed(input) = (unsafe { &*self.contents() }) else {
            return None;
        };
        // SAFETY: `put` overwrites the original without dropping it.
        let input: R = unsafe { core::ptr::read(input) };
        self.put(Contents::Empty);
        Some(input)
    }

    #[inline(always)]
    pub(super) fn take_parcel(&mut self) -> Option<NonNull<()>> {
        // SAFETY: no other handle is in use.
        let &Contents::Parcel(parcel) = (unsafe { &*self.contents() }) else {
            return None;
        };
        self.put(Contents::Empty);
        Some(parcel)
    }

    /// # Safety
    /// `item` is that of a pinned `Loan` with this handle, and is withdrawn before it is dropped.
    #[inline(always)]
    pub(super) unsafe fn put_loan(&mut self, item: NonNull<()>) {
        self.put(Contents::Lent(item));
    }

    #[inline(always)]
    pub(super) fn take_loan(&mut self) -> Option<NonNull<()>> {
        // SAFETY: no other handle is in use.
        let &Contents::Lent(item) = (unsafe { &*self.contents() }) else {
            return None;
        };
        self.put(Contents::Empty);
        Some(item)
    }

    /// # Safety
    /// `offer` is as `boxed::pinned` describes it, and is withdrawn before it is dropped.
    #[cfg(feature = "alloc")]
    #[inline(always)]
    pub(crate) unsafe fn put_offer(&mut self, offer: NonNull<()>) {
        self.put(Contents::Offered(offer));
    }

    #[cfg(feature = "alloc")]
    #[inline(always)]
    pub(crate) fn take_offer(&mut self) -> Option<NonNull<()>> {
        // SAFETY: no other handle is in use.
        let &Contents::Offered(offer) = (unsafe { &*self.contents() }) else {
            return None;
        };
        self.put(Contents::Empty);
        Some(offer)
    }

    /// The same access, for as long as `self` is borrowed.
    #[inline(always)]
    pub fn reborrow(&mut self) -> Handle<'_, Y, R> {
        Handle {
            slot: self.slot,
            borrow: PhantomData,
        }
    }
}

/// Waits for the next input. It registers no waker: whoever takes the yielded value polls again.
pub struct NextInput<'a, Y, R>(pub(super) Handle<'a, Y, R>);

impl<Y, R> Unpin for NextInput<'_, Y, R> {}

impl<Y, R> Future for NextInput<'_, Y, R> {
    type Output = R;

    #[inline(always)]
    fn poll(mut self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<R> {
        self.0.take_input().map_or(Poll::Pending, Poll::Ready)
    }
}
