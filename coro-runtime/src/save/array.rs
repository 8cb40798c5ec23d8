//! A part of an array: what a `for` loop has left of one, or what a load has read so far.
//!
//! std's iterator cannot be rebuilt from fewer than `N` items, and building an array by value takes
//! dozens of times its size in stack, in a debug build.

use super::codecs::{Codec, Plain, Seed};
use core::fmt::{self, Formatter};
use core::mem::{self, MaybeUninit};
use core::ops::Range;
use core::{ptr, slice};
use serde_core::de::{DeserializeOwned, Error, SeqAccess, Visitor};
use serde_core::{Deserialize, Deserializer, Serialize, Serializer};

/// `Option`s would double a step's cost.
pub struct Array<T, const N: usize> {
    items: [MaybeUninit<T>; N],
    /// The items that are initialised. It lies within `0..N`, and its start is not past its end.
    alive: Range<usize>,
}

impl<T, const N: usize> Array<T, N> {
    #[inline]
    pub(super) fn empty() -> Self {
        let items = [const { MaybeUninit::uninit() }; N];
        Self { items, alive: 0..0 }
    }

    /// The first `N` of `items`.
    #[inline]
    pub(super) fn of(items: impl Iterator<Item = T>) -> Self {
        let mut array = Self::empty();
        items.take(N).for_each(|it| array.push(it));
        array
    }

    #[inline]
    fn push(&mut self, item: T) {
        self.items[self.alive.end].write(item);
        self.alive.end += 1;
    }

    /// Reads items by the codec `C`, until it is full or they end.
    pub(super) fn fill<'de, C: Codec<T>, A: SeqAccess<'de>>(
        &mut self,
        saved: &mut A,
    ) -> Result<(), A::Error> {
        while self.alive.end < N {
            let mut item = None;
            saved.next_element_seed(Seed::<C, T>::new(&mut item))?;
            let Some(item) = item else { break };
            self.push(item);
        }
        Ok(())
    }

    /// Moves the items into `place`, if there are `N`.
    pub(super) fn take_whole(&mut self, place: &mut Option<[T; N]>) -> bool {
        let is_whole: bool = self.alive == (0..N);
        if is_whole {
            self.alive = 0..0;
            // SAFETY: all the items were alive, and no longer are. The two arrays have one layout.
            *place = Some(unsafe { ptr::read(self.items.as_ptr().cast::<[T; N]>()) });
        }
        is_whole
    }

    fn as_slice(&self) -> &[T] {
        let items: &[MaybeUninit<T>] = &self.items[self.alive.clone()];
        // SAFETY: the items that are alive are initialised.
        unsafe { slice::from_raw_parts(items.as_ptr().cast(), items.len()) }
    }

    /// # Safety
    /// The item must have been alive until now, and no longer be.
    #[inline(always)]
    unsafe fn read(&mut self, index: usize) -> T {
        // SAFETY: it was alive, so it is in bounds and initialised, and nothing reads it again.
        unsafe { self.items.get_unchecked(index).assume_init_read() }
    }

    /// Drops the first `count` items, or with `from_back` the last.
    #[inline]
    fn discard(&mut self, count: usize, from_back: bool) {
        let (Range { start, end }, count) = (self.alive.clone(), count.min(self.len()));
        let dead: Range<usize>;
        (dead, self.alive) = match from_back {
            true => (end - count..end, start..end - count),
            false => (start..start + count, start + count..end),
        };
        if mem::needs_drop::<T>() {
            // SAFETY: these were alive, and no longer are, even if a destructor panics.
            unsafe { ptr::drop_in_place(ptr::from_mut(&mut self.items[dead]) as *mut [T]) }
        }
    }
}

impl<T, const N: usize> Drop for Array<T, N> {
    #[inline]
    fn drop(&mut self) {
        self.discard(N, false);
    }
}

impl<T: Clone, const N: usize> Clone for Array<T, N> {
    fn clone(&self) -> Self {
        Self::of(self.as_slice().iter().cloned())
    }
}

impl<T, const N: usize> Iterator for Array<T, N> {
    type Item = T;

    #[inline(always)]
    fn next(&mut self) -> Option<T> {
        // SAFETY: the index has just left `alive`.
        self.alive.next().map(|it| unsafe { self.read(it) })
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<T> {
        self.discard(n, false);
        self.next()
    }

    #[inline(always)]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.alive.size_hint()
    }
}

impl<T, const N: usize> DoubleEndedIterator for Array<T, N> {
    #[inline(always)]
    fn next_back(&mut self) -> Option<T> {
        // SAFETY: the index has just left `alive`.
        (self.alive.next_back()).map(|it| unsafe { self.read(it) })
    }

    #[inline]
    fn nth_back(&mut self, n: usize) -> Option<T> {
        self.discard(n, true);
        self.next_back()
    }
}

impl<T, const N: usize> ExactSizeIterator for Array<T, N> {}

impl<T: Serialize, const N: usize> Serialize for Array<T, N> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_slice().serialize(serializer)
    }
}

impl<'de, T: Serialize + DeserializeOwned, const N: usize> Deserialize<'de> for Array<T, N> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut array = Self::empty();
        deserializer.deserialize_seq(AtMost(&mut array))?;
        Ok(array)
    }
}

struct AtMost<'a, T, const N: usize>(&'a mut Array<T, N>);

impl<'de, T: Serialize + DeserializeOwned, const N: usize> Visitor<'de> for AtMost<'_, T, N> {
    type Value = ();

    fn expecting(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write!(formatter, "at most {N} items")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut saved: A) -> Result<(), A::Error> {
        self.0.fill::<Plain, A>(&mut saved)?;
        if self.0.len() == N && saved.next_element::<T>()?.is_some() {
            return Err(Error::invalid_length(N + 1, &self));
        }
        Ok(())
    }
}
