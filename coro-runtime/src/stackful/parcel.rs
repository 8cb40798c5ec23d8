//! How values cross a switch without being copied on the way.
//!
//! An unoptimised build copies a value at each call that passes it on, and there are a dozen between
//! a yield and its resumer. So what is passed on is small: the value if it fits, and else its address.
//!
//! A parcel is also an `Option` whose tag is kept aside, so that it crosses the switch in a register
//! and a coroutine that cannot transfer pays nothing for those that can.

use alloc::boxed::Box;
use core::cell::Cell;
use core::marker::PhantomData;
use core::mem::{ManuallyDrop, MaybeUninit};
use core::ptr;

std::thread_local! {
    /// Whether this thread's parcel is empty. It has at most one, from a switch to the code on the
    /// other side, which opens or drops it before doing anything else.
    static IS_EMPTY: Cell<bool> = const { Cell::new(false) };
}

/// Room for a value or a pointer.
type Word = MaybeUninit<*mut ()>;

/// A yielded value or a large input, or for a transfer nothing. It owns the value, which stays in
/// the sender's frame unless it fits in a word.
pub struct Parcel<V>(Word, PhantomData<V>);

impl<V> Parcel<V> {
    const IS_INLINE: bool = size_of::<V>() <= size_of::<Word>();

    /// # Safety
    /// `value` must not be used again, and must stay where it is until the parcel is opened or dropped.
    #[inline(always)]
    pub(super) unsafe fn full(value: &mut ManuallyDrop<V>) -> Self {
        let value: *mut V = ptr::from_mut(value).cast();
        if !Self::IS_INLINE {
            return Self(Word::new(value.cast()), PhantomData);
        }
        let mut word = Word::zeroed();
        // SAFETY: the word has room for its bytes.
        unsafe {
            ptr::copy_nonoverlapping(value.cast::<u8>(), (&raw mut word).cast(), size_of::<V>())
        };
        Self(word, PhantomData)
    }

    /// # Safety
    /// It must be dropped before any other parcel on this thread is.
    #[inline]
    pub(super) unsafe fn empty() -> Self {
        IS_EMPTY.set(true);
        Self(Word::zeroed(), PhantomData)
    }

    /// # Safety
    /// It must be full.
    #[inline(always)]
    pub(super) unsafe fn open_full(self) -> V {
        // SAFETY: the caller's promise, and it is not used again.
        unsafe { ManuallyDrop::new(self).read() }
    }

    /// # Safety
    /// It must be full, and must not be read again.
    #[inline(always)]
    unsafe fn read(&self) -> V {
        // SAFETY: `full` has put the value or its address in the word. Only a value of no size can
        // need more alignment than the word has.
        unsafe {
            if Self::IS_INLINE {
                self.0.as_ptr().cast::<V>().read_unaligned()
            } else {
                self.0.assume_init().cast::<V>().read()
            }
        }
    }
}

/// Reached in a transfer, and when a body that is being unwound suspends again.
impl<V> Drop for Parcel<V> {
    fn drop(&mut self) {
        if !IS_EMPTY.replace(false) {
            // SAFETY: it is full unless the flag is set.
            drop(unsafe { self.read() });
        }
    }
}

/// A body's result. Its frame is gone by the time it arrives, so one that does not fit is boxed.
pub(super) struct Packed<T>(Room, PhantomData<T>);

type Room = MaybeUninit<[u128; 8]>;

impl<T> Packed<T> {
    const IS_INLINE: bool =
        size_of::<T>() <= size_of::<Room>() && align_of::<T>() <= align_of::<Room>();

    /// Calls `make`, so that its result need not be passed here.
    #[inline(always)]
    pub(super) fn new(make: impl FnOnce() -> T) -> Self {
        let mut room = Room::uninit();
        // SAFETY: the room is large enough for what is written to it, and aligned for it.
        unsafe {
            if Self::IS_INLINE {
                room.as_mut_ptr().cast::<T>().write(make());
            } else {
                room.as_mut_ptr().cast::<Box<T>>().write(Box::new(make()));
            }
        }
        Self(room, PhantomData)
    }

    #[inline]
    pub(super) fn open(self) -> T {
        // SAFETY: it is not used again.
        unsafe { ManuallyDrop::new(self).read() }
    }

    /// # Safety
    /// It must not be read again.
    #[inline]
    unsafe fn read(&self) -> T {
        // SAFETY: this is what `new` wrote.
        unsafe {
            if Self::IS_INLINE {
                self.0.as_ptr().cast::<T>().read()
            } else {
                *self.0.as_ptr().cast::<Box<T>>().read()
            }
        }
    }
}

/// Reached when a body catches the unwinding of its drop, and returns.
impl<T> Drop for Packed<T> {
    fn drop(&mut self) {
        // SAFETY: this is its last use.
        drop(unsafe { self.read() });
    }
}
