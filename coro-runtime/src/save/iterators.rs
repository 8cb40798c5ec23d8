//! Turns the iterator of a `for` loop into one that gives the same items and can be saved.
//!
//! Only `for` and our adaptors ever call these, so they have just the methods that those use.

use super::adaptors::StepBy;
use super::array::Array;
use super::codecs::{Codec, Special, by_value};
use super::stepped::SteppedRange;
use core::ops::{Range, RangeInclusive};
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
        Array::of(&mut self.0)
    }
}

/// std's own `step_by` is much faster on a range, and a range's can be taken apart again.
impl<T: Clone> Source<StepBy<Range<T>>>
where
    Range<T>: Iterator,
{
    #[inline(always)]
    pub fn __coro_savable(self) -> Savable<SteppedRange<T>> {
        Savable(self.0.into())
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

    #[inline(always)]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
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
        by_value(|place| Special::read(deserializer, place)).map(Self)
    }
}
