//! How one held value is stored: by its own `Serialize`, unless serde has none or a lossy one.

use super::array::Array;
use super::layout::live;
use crate::machine::support::machine::Nothing;
use core::fmt::{self, Formatter};
use core::marker::PhantomData;
use core::ops::RangeInclusive;
use serde_core::de::{DeserializeOwned, DeserializeSeed, Error, SeqAccess, Visitor};
use serde_core::ser::SerializeTuple;
use serde_core::{Deserialize, Deserializer, Serialize, Serializer};

pub trait Codec<T> {
    /// Whether `T` has values.
    const IS_HELD: bool = true;

    fn write<S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error>;
    /// Fills `place` if it succeeds. A value that is returned is copied into each frame on its way.
    fn read<'de, D: Deserializer<'de>>(
        deserializer: D,
        place: &mut Option<T>,
    ) -> Result<(), D::Error>;
}

/// A value that serializes by the codec `C`.
pub(super) struct Coded<'a, C, T>(&'a T, PhantomData<C>);

impl<'a, C, T> Coded<'a, C, T> {
    pub(super) fn new(value: &'a T) -> Self {
        Self(value, PhantomData)
    }
}

impl<C: Codec<T>, T> Serialize for Coded<'_, C, T> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        C::write(self.0, serializer)
    }
}

/// Reads a `T` into a place, by the codec `C`.
pub(super) struct Seed<'a, C, T>(&'a mut Option<T>, PhantomData<C>);

impl<'a, C, T> Seed<'a, C, T> {
    #[inline]
    pub(super) fn new(place: &'a mut Option<T>) -> Self {
        Self(place, PhantomData)
    }
}

impl<'de, C: Codec<T>, T> DeserializeSeed<'de> for Seed<'_, C, T> {
    type Value = ();

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        C::read(deserializer, self.0)
    }
}

pub struct Plain;

impl<T: Serialize + DeserializeOwned> Codec<T> for Plain {
    #[inline]
    fn write<S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
        value.serialize(serializer)
    }

    #[inline]
    fn read<'de, D: Deserializer<'de>>(
        deserializer: D,
        place: &mut Option<T>,
    ) -> Result<(), D::Error> {
        T::deserialize(deserializer).map(|value| *place = Some(value))
    }
}

/// The types of std that have a form of their own in a save.
pub struct Special;

/// serde's own form forgets that `1..=1` has given its item, which would then come twice.
impl<T: Serialize + DeserializeOwned + PartialOrd> Codec<RangeInclusive<T>> for Special
where
    RangeInclusive<T>: Iterator,
{
    fn write<S: Serializer>(range: &RangeInclusive<T>, serializer: S) -> Result<S::Ok, S::Error> {
        let is_spent: bool = range.is_empty() && range.start() == range.end();
        (range.start(), range.end(), is_spent).serialize(serializer)
    }

    fn read<'de, D: Deserializer<'de>>(
        deserializer: D,
        place: &mut Option<RangeInclusive<T>>,
    ) -> Result<(), D::Error> {
        let (start, end, is_spent): (T, T, bool) = Deserialize::deserialize(deserializer)?;
        if is_spent && start != end {
            return Err(Error::custom("a range that has items left is marked spent"));
        }
        let mut range: RangeInclusive<T> = start..=end;
        if is_spent {
            range.next();
        }
        *place = Some(range);
        Ok(())
    }
}

#[cfg(feature = "alloc")]
impl<T: Serialize + DeserializeOwned> Codec<alloc::vec::IntoIter<T>> for Special {
    fn write<S: Serializer>(
        items: &alloc::vec::IntoIter<T>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        items.as_slice().serialize(serializer)
    }

    fn read<'de, D: Deserializer<'de>>(
        deserializer: D,
        place: &mut Option<alloc::vec::IntoIter<T>>,
    ) -> Result<(), D::Error> {
        alloc::vec::Vec::deserialize(deserializer).map(|items| *place = Some(items.into_iter()))
    }
}

impl Codec<Nothing> for Special {
    const IS_HELD: bool = false;

    fn write<S: Serializer>(value: &Nothing, _: S) -> Result<S::Ok, S::Error> {
        match *value {}
    }

    fn read<'de, D: Deserializer<'de>>(_: D, _: &mut Option<Nothing>) -> Result<(), D::Error> {
        Err(Error::custom("the save has a variable that is not held"))
    }
}

/// An array of any length, in the form that serde gives those of up to 32 elements.
pub struct Elements<C>(PhantomData<C>);

impl<C: Codec<T>, T, const N: usize> Codec<[T; N]> for Elements<C> {
    fn write<S: Serializer>(array: &[T; N], serializer: S) -> Result<S::Ok, S::Error> {
        let mut tuple: S::SerializeTuple = serializer.serialize_tuple(N)?;
        for element in array {
            tuple.serialize_element(&Coded::<C, T>::new(element))?;
        }
        tuple.end()
    }

    fn read<'de, D: Deserializer<'de>>(
        deserializer: D,
        place: &mut Option<[T; N]>,
    ) -> Result<(), D::Error> {
        deserializer.deserialize_tuple(N, WholeArray::<C, T, N>(place, PhantomData))
    }
}

struct WholeArray<'a, C, T, const N: usize>(&'a mut Option<[T; N]>, PhantomData<C>);

impl<'de, C: Codec<T>, T, const N: usize> Visitor<'de> for WholeArray<'_, C, T, N> {
    type Value = ();

    fn expecting(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write!(formatter, "an array of {N} elements")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<(), A::Error> {
        let mut array = Array::<T, N>::empty();
        array.fill::<C, A>(&mut elements)?;
        match array.take_whole(self.0) {
            true => Ok(()),
            false => Err(Error::invalid_length(array.len(), &self)),
        }
    }
}

/// Reads the next element of a tuple that has `index` before it.
#[inline]
pub(super) fn element<'de, T: Deserialize<'de>, A: SeqAccess<'de>>(
    tuple: &mut A,
    place: &mut Option<T>,
    index: usize,
) -> Result<(), A::Error> {
    let found = tuple.next_element_seed(InPlace(place))?;
    found.ok_or_else(|| Error::invalid_length(index, &"all the fields of an iterator"))
}

/// As [`Seed`], by the value's own `Deserialize`.
pub(super) struct InPlace<'a, T>(pub &'a mut Option<T>);

impl<'de, T: Deserialize<'de>> DeserializeSeed<'de> for InPlace<'_, T> {
    type Value = ();

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        T::deserialize(deserializer).map(|value| *self.0 = Some(value))
    }
}

/// The `Deserialize` of a type that is read into a place.
#[inline]
pub(super) fn by_value<T, E>(read: impl FnOnce(&mut Option<T>) -> Result<(), E>) -> Result<T, E> {
    let mut place = None;
    read(&mut place).map(|()| live(&mut place))
}
