//! The stand-in for std's `chain`.

use super::adaptors::{Is, adaptor};
use super::codecs::InPlace;
use super::formats;
use core::fmt::{self, Formatter};
use core::iter;
use serde_core::de::{SeqAccess, Visitor};
use serde_core::{Deserialize, Deserializer, Serialize, Serializer};

adaptor!(Chain<A, B> { first: Half<A>, second: Half<B> });

#[inline(always)]
pub fn chain<A, B, R: Is<iter::Chain<A, B>>>(first: A, second: B, _: fn(A, B) -> R) -> Chain<A, B> {
    let (first, second) = (Half(Some(first)), Half(Some(second)));
    Chain { first, second }
}

/// One half, until it is found to have run out.
#[derive(Clone)]
pub(super) struct Half<I>(Option<I>);

impl<I: Iterator> Half<I> {
    /// Takes an item, and drops this half when there is none.
    #[inline]
    fn take_or_clear(&mut self, take: impl FnOnce(&mut I) -> Option<I::Item>) -> Option<I::Item> {
        let item: Option<I::Item> = take(self.0.as_mut()?);
        if item.is_none() {
            self.0 = None;
        }
        item
    }

    /// The item at `index` by `nth`, or else what is left of the index for the other half.
    ///
    /// `nth` does not say how far it got, so each jump goes only as far as there are certain to be items.
    #[inline]
    fn find(
        &mut self,
        mut index: usize,
        nth: impl Fn(&mut I, usize) -> Option<I::Item>,
    ) -> Result<I::Item, usize> {
        loop {
            let skipped: usize = self.size_hint().0.saturating_sub(1).min(index);
            let item: I::Item = self.take_or_clear(|it| nth(it, skipped)).ok_or(index)?;
            if skipped == index {
                return Ok(item);
            }
            index -= skipped + 1;
        }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.as_ref().map_or((0, Some(0)), I::size_hint)
    }
}

impl<A: Iterator, B: Iterator<Item = A::Item>> Iterator for Chain<A, B> {
    type Item = A::Item;

    #[inline]
    fn next(&mut self) -> Option<A::Item> {
        (self.first.take_or_clear(A::next)).or_else(|| self.second.0.as_mut()?.next())
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<A::Item> {
        (self.first.find(n, A::nth)).map_or_else(|n| self.second.0.as_mut()?.nth(n), Some)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let (first, second) = (self.first.size_hint(), self.second.size_hint());
        let most = first.1.zip(second.1).and_then(|(a, b)| a.checked_add(b));
        (first.0.saturating_add(second.0), most)
    }
}

impl<A, B> DoubleEndedIterator for Chain<A, B>
where
    A: DoubleEndedIterator,
    B: DoubleEndedIterator<Item = A::Item>,
{
    #[inline]
    fn next_back(&mut self) -> Option<A::Item> {
        (self.second.take_or_clear(B::next_back)).or_else(|| self.first.0.as_mut()?.next_back())
    }

    #[inline]
    fn nth_back(&mut self, n: usize) -> Option<A::Item> {
        (self.second.find(n, B::nth_back)).map_or_else(|n| self.first.0.as_mut()?.nth_back(n), Some)
    }
}

impl<I: Serialize> Serialize for Half<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.0 {
            // In a tuple, an iterator that serializes as `null` is not taken for `None`.
            Some(inner) => serializer.serialize_some(&(inner,)),
            None if formats::lacks_none::<S::Error>() => serializer.serialize_some(&[(); 0]),
            None => serializer.serialize_none(),
        }
    }
}

impl<'de, I: Deserialize<'de>> Deserialize<'de> for Half<I> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut inner = None;
        let read = deserializer.deserialize_option(Inner(&mut inner));
        read.map(|()| Self(inner.take()))
    }
}

/// Reads `None`, `Some(())` or `Some((inner,))`.
struct Inner<'a, I>(&'a mut Option<I>);

impl<'de, I: Deserialize<'de>> Visitor<'de> for Inner<'_, I> {
    type Value = ();

    fn expecting(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.write_str("one half of a chain")
    }

    fn visit_none<E>(self) -> Result<(), E> {
        Ok(())
    }

    fn visit_unit<E>(self) -> Result<(), E> {
        Ok(())
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_tuple(1, self)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut tuple: A) -> Result<(), A::Error> {
        tuple.next_element_seed(InPlace(self.0)).map(drop)
    }
}
