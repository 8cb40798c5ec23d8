//! How one held value is stored: by its own `Serialize`, unless serde has none or a lossy one.

use crate::machine::support::machine::Nothing;
use core::fmt::{self, Formatter};
use core::marker::PhantomData;
use core::ops::RangeInclusive;
use serde_core::de::{DeserializeOwned, DeserializeSeed, Error, SeqAccess, Visitor};
use serde_core::ser::SerializeTuple;
use serde_core::{Deserialize, Deserializer, Serialize, Serializer};

pub trait Codec<T> {
    fn write<S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error>;
    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error>;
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

/// Reads a `T` by the codec `C`.
pub(super) struct Seed<C, T>(PhantomData<(C, T)>);

impl<C, T> Seed<C, T> {
    pub(super) const NEW: Self = Self(PhantomData);
}

impl<'de, C: Codec<T>, T> DeserializeSeed<'de> for Seed<C, T> {
    type Value = T;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        C::read(deserializer)
    }
}

pub struct Plain;

impl<T: Serialize + DeserializeOwned> Codec<T> for Plain {
    #[inline]
    fn write<S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
        value.serialize(serializer)
    }

    #[inline]
    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
        T::deserialize(deserializer)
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

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<RangeInclusive<T>, D::Error> {
        let (start, end, is_spent): (T, T, bool) = Deserialize::deserialize(deserializer)?;
        if is_spent && start != end {
            return Err(Error::custom("a range that has items left is marked spent"));
        }
        let mut range: RangeInclusive<T> = start..=end;
        if is_spent {
            range.next();
        }
        Ok(range)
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
    ) -> Result<alloc::vec::IntoIter<T>, D::Error> {
        alloc::vec::Vec::deserialize(deserializer).map(IntoIterator::into_iter)
    }
}

impl Codec<Nothing> for Special {
    fn write<S: Serializer>(value: &Nothing, _: S) -> Result<S::Ok, S::Error> {
        match *value {}
    }

    fn read<'de, D: Deserializer<'de>>(_: D) -> Result<Nothing, D::Error> {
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

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<[T; N], D::Error> {
        deserializer.deserialize_tuple(N, WholeArray::<C, T, N>(PhantomData))
    }
}

struct WholeArray<C, T, const N: usize>(PhantomData<(C, T)>);

impl<'de, C: Codec<T>, T, const N: usize> Visitor<'de> for WholeArray<C, T, N> {
    type Value = [T; N];

    fn expecting(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write!(formatter, "an array of {N} elements")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<[T; N], A::Error> {
        let mut array: [Option<T>; N] = [const { None }; N];
        for (index, place) in array.iter_mut().enumerate() {
            let element: Option<T> = elements.next_element_seed(Seed::<C, T>::NEW)?;
            *place = Some(element.ok_or_else(|| Error::invalid_length(index, &self))?);
        }
        Ok(array.map(|it| it.expect("every element has been read")))
    }
}
