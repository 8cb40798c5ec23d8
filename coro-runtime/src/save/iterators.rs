//! Turns the iterator of a `for` loop into one that gives the same items and can be saved.
//!
//! Only `for` and our `adaptors` ever call these, so they have just the methods that those use.

use super::codecs::{Codec, Special};
use core::fmt::{self, Formatter};
use core::marker::PhantomData;
use core::ops::RangeInclusive;
use serde_core::de::{Error, SeqAccess, Visitor};
use serde_core::ser::SerializeSeq;
use serde_core::{Deserialize, Deserializer, Serialize, Serializer};

/// An iterator before its conversion. Its inherent methods win over [`AsItIs`].
pub struct Source<I>(pub I);

/// Half-open ranges and the user's own iterators need no conversion.
pub trait AsItIs<I> {
    fn __coro_savable(self) -> I;
}

impl<I> AsItIs<I> for Source<I> {
    #[inline(always)]
    fn __coro_savable(self) -> I {
        self.0
    }
}

impl<T> Source<RangeInclusive<T>> {
    #[inline(always)]
    pub fn __coro_savable(self) -> Savable<RangeInclusive<T>> {
        Savable(self.0)
    }
}

impl<T, const N: usize> Source<core::array::IntoIter<T, N>> {
    #[inline]
    pub fn __coro_savable(mut self) -> Array<T, N> {
        let count: usize = self.0.len();
        Array::of(core::array::from_fn(|_| self.0.next()), count)
    }
}

#[cfg(feature = "alloc")]
mod allocated {
    use super::{Savable, Source};
    use alloc::collections::{binary_heap, btree_map, btree_set, linked_list, vec_deque};
    use alloc::vec::{self, Vec};

    impl<T> Source<vec::IntoIter<T>> {
        #[inline(always)]
        pub fn __coro_savable(self) -> Savable<vec::IntoIter<T>> {
            Savable(self.0)
        }
    }

    /// These cannot show what they have left, so their items move into a `Vec`, in their order.
    macro_rules! collected {
        ($([$($generics:ident),*] $iterator:ty => $item:ty;)*) => {$(
            impl<$($generics),*> Source<$iterator> {
                pub fn __coro_savable(self) -> Savable<vec::IntoIter<$item>> {
                    Savable(Vec::from_iter(self.0).into_iter())
                }
            }
        )*};
    }

    collected! {
        [T] core::option::IntoIter<T> => T;
        [T] binary_heap::IntoIter<T> => T;
        [K, V] btree_map::IntoIter<K, V> => (K, V);
        [T] btree_set::IntoIter<T> => T;
        [T] linked_list::IntoIter<T> => T;
        [T] vec_deque::IntoIter<T> => T;
    }

    #[cfg(feature = "std")]
    collected! {
        [K, V] std::collections::hash_map::IntoIter<K, V> => (K, V);
        [T] std::collections::hash_set::IntoIter<T> => T;
    }
}

/// One of std's iterators, stored by the codec [`Special`].
#[derive(Clone)]
pub struct Savable<I>(I);

impl<I: Iterator> Iterator for Savable<I> {
    type Item = I::Item;

    #[inline(always)]
    fn next(&mut self) -> Option<I::Item> {
        self.0.next()
    }

    #[inline(always)]
    fn nth(&mut self, n: usize) -> Option<I::Item> {
        self.0.nth(n)
    }
}

impl<I: DoubleEndedIterator> DoubleEndedIterator for Savable<I> {
    #[inline(always)]
    fn next_back(&mut self) -> Option<I::Item> {
        self.0.next_back()
    }

    #[inline(always)]
    fn nth_back(&mut self, n: usize) -> Option<I::Item> {
        self.0.nth_back(n)
    }
}

impl<I: ExactSizeIterator> ExactSizeIterator for Savable<I> {
    #[inline(always)]
    fn len(&self) -> usize {
        self.0.len()
    }
}

impl<I> Serialize for Savable<I>
where
    Special: Codec<I>,
{
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Special::write(&self.0, serializer)
    }
}

impl<'de, I> Deserialize<'de> for Savable<I>
where
    Special: Codec<I>,
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Special::read(deserializer).map(Self)
    }
}

/// What is left of an array. std's iterator cannot be rebuilt from fewer than `N` items.
#[derive(Clone)]
pub struct Array<T, const N: usize>(core::array::IntoIter<Option<T>, N>);

impl<T, const N: usize> Array<T, N> {
    /// The first `count` of `items`, all of which are `Some`.
    #[inline]
    fn of(items: [Option<T>; N], count: usize) -> Self {
        let mut items: core::array::IntoIter<Option<T>, N> = items.into_iter();
        if count < N {
            items.nth_back(N - count - 1);
        }
        Self(items)
    }
}

impl<T, const N: usize> Iterator for Array<T, N> {
    type Item = T;

    #[inline(always)]
    fn next(&mut self) -> Option<T> {
        self.0.next()?
    }
}

impl<T, const N: usize> DoubleEndedIterator for Array<T, N> {
    #[inline(always)]
    fn next_back(&mut self) -> Option<T> {
        self.0.next_back()?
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
        let mut items: S::SerializeSeq = serializer.serialize_seq(Some(self.0.len()))?;
        for item in self.0.as_slice().iter().flatten() {
            items.serialize_element(item)?;
        }
        items.end()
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
        let (mut items, mut count): ([Option<T>; N], usize) = ([const { None }; N], 0);
        while let Some(item) = saved.next_element()? {
            let too_many = || Error::invalid_length(count + 1, &self);
            *items.get_mut(count).ok_or_else(too_many)? = Some(item);
            count += 1;
        }
        Ok(Array::of(items, count))
    }
}
