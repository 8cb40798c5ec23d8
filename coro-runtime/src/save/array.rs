//! What is left of an array in a `for` loop. std's iterator cannot be rebuilt from fewer than `N` items.

use core::array;
use core::fmt::{self, Formatter};
use core::marker::PhantomData;
use core::mem::{self, MaybeUninit};
use serde_core::de::{Error, SeqAccess, Visitor};
use serde_core::{Deserialize, Deserializer, Serialize, Serializer};

/// Every element that the iterator has left is initialised. `Option`s would double a step's cost.
pub struct Array<T, const N: usize>(array::IntoIter<MaybeUninit<T>, N>);

impl<T, const N: usize> Array<T, N> {
    /// Takes up to `N` items from `next`, until its first `None`.
    #[inline]
    pub(super) fn from_fn(mut next: impl FnMut() -> Option<T>) -> Self {
        let mut count: usize = 0;
        let items: [Option<T>; N] = array::from_fn(|index| {
            let item: Option<T> = (count == index).then(&mut next).flatten();
            count += usize::from(item.is_some());
            item
        });
        let items = items.map(|it| it.map_or(MaybeUninit::uninit(), MaybeUninit::new));
        let mut items: array::IntoIter<MaybeUninit<T>, N> = items.into_iter();
        if count < N {
            items.nth_back(N - count - 1);
        }
        Self(items)
    }

    fn as_slice(&self) -> &[T] {
        let left = self.0.as_slice();
        // SAFETY: the elements that are left are initialised, and have the layout of a `T`.
        unsafe { core::slice::from_raw_parts(left.as_ptr().cast(), left.len()) }
    }
}

impl<T, const N: usize> Drop for Array<T, N> {
    #[inline]
    fn drop(&mut self) {
        if mem::needs_drop::<T>() {
            let left = core::ptr::from_mut(self.0.as_mut_slice()) as *mut [T];
            // SAFETY: the elements that are left are initialised, and nothing reads them again.
            unsafe { left.drop_in_place() }
        }
    }
}

impl<T: Clone, const N: usize> Clone for Array<T, N> {
    fn clone(&self) -> Self {
        let mut items = self.as_slice().iter().cloned();
        Self::from_fn(|| items.next())
    }
}

impl<T, const N: usize> Iterator for Array<T, N> {
    type Item = T;

    #[inline(always)]
    fn next(&mut self) -> Option<T> {
        // SAFETY: it was among the elements that are left, and no longer is.
        self.0.next().map(|it| unsafe { it.assume_init() })
    }
}

impl<T, const N: usize> DoubleEndedIterator for Array<T, N> {
    #[inline(always)]
    fn next_back(&mut self) -> Option<T> {
        // SAFETY: it was among the elements that are left, and no longer is.
        self.0.next_back().map(|it| unsafe { it.assume_init() })
    }
}

impl<T, const N: usize> ExactSizeIterator for Array<T, N> {
    #[inline(always)]
    fn len(&self) -> usize {
        self.0.len()
    }
}

impl<T: Serialize, const N: usize> Serialize for Array<T, N> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_slice().serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de>, const N: usize> Deserialize<'de> for Array<T, N> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(AtMost(PhantomData))
    }
}

struct AtMost<T, const N: usize>(PhantomData<T>);

impl<'de, T: Deserialize<'de>, const N: usize> Visitor<'de> for AtMost<T, N> {
    type Value = Array<T, N>;

    fn expecting(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write!(formatter, "at most {N} items")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut saved: A) -> Result<Array<T, N>, A::Error> {
        let mut failure: Option<A::Error> = None;
        let items: Array<T, N> =
            Array::from_fn(|| saved.next_element().map_err(|it| failure = Some(it)).ok()?);
        if let Some(error) = failure {
            return Err(error);
        }
        if items.len() == N && saved.next_element::<T>()?.is_some() {
            return Err(Error::invalid_length(N + 1, &self));
        }
        Ok(items)
    }
}
