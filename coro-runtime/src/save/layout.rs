//! How generated code describes a state: a flat list of points, each with its variables.
//!
//! The variables of a point are a balanced tree of pairs, so that a point takes one line of
//! generated code however many it has.

use super::codecs::{Codec, Coded, Seed};
use crate::machine::support::machine::Slot;
use core::marker::PhantomData;
use serde_core::de::MapAccess;
use serde_core::ser::SerializeMap;

pub use core::result::Result;

/// A place where a coroutine can be between two steps.
pub struct Point {
    pub name: &'static str,
    /// A hash of the fingerprint and the name.
    pub check: u32,
    pub variables: &'static [&'static str],
}

impl Point {
    /// The `check` of a save that has `count` variables.
    pub(super) fn check_with(&self, count: usize) -> u32 {
        self.check.wrapping_add(count as u32)
    }
}

pub trait Layout<S> {
    const FINGERPRINT: &'static str;
    const POINTS: &'static [Point];

    /// Hands `writer` the index of the state's point, and its variables.
    fn write<W: Writer>(state: &S, writer: W) -> W::Output;
    /// Builds the state at the point of this index, from the variables that `reader` gives.
    fn read<'de, R: Reader<'de>>(point: usize, reader: R) -> Result<S, R::Error>;
}

pub trait Writer {
    type Output;

    fn write<V: Variables>(self, point: usize, values: V::Borrowed<'_>) -> Self::Output;
}

pub trait Reader<'de> {
    type Error;

    fn read<V: Variables>(self) -> Result<V::Values, Self::Error>;
}

pub trait Variables {
    const COUNT: usize;
    type Values;
    type Borrowed<'a>: Copy
    where
        Self: 'a;
    /// Those that have been read so far.
    type Partial: Default;

    /// How many of them a save has.
    fn present(values: Self::Borrowed<'_>) -> usize;
    fn write<M: SerializeMap>(
        values: Self::Borrowed<'_>,
        names: &[&str],
        map: &mut M,
    ) -> Result<(), M::Error>;
    /// Reads the one at `index`. Tells whether it is new.
    fn read<'de, M: MapAccess<'de>>(
        partial: &mut Self::Partial,
        index: usize,
        map: &mut M,
    ) -> Result<bool, M::Error>;
    /// Fails with the index of one that is missing.
    fn finish(partial: Self::Partial) -> Result<Self::Values, usize>;
}

/// A variable that is used again, stored by the codec `C`.
pub struct Live<C, T>(PhantomData<(C, T)>);

impl<C: Codec<T>, T> Variables for Live<C, T> {
    const COUNT: usize = 1;
    type Values = T;
    type Borrowed<'a>
        = &'a T
    where
        Self: 'a;
    type Partial = Option<T>;

    #[inline]
    fn present(_: &T) -> usize {
        1
    }

    #[inline]
    fn write<M: SerializeMap>(value: &T, names: &[&str], map: &mut M) -> Result<(), M::Error> {
        map.serialize_entry(names[0], &Coded::<C, T>::new(value))
    }

    #[inline]
    fn read<'de, M: MapAccess<'de>>(
        partial: &mut Option<T>,
        _: usize,
        map: &mut M,
    ) -> Result<bool, M::Error> {
        let value: T = map.next_value_seed(Seed::<C, T>::NEW)?;
        Ok(partial.replace(value).is_none())
    }

    #[inline]
    fn finish(partial: Option<T>) -> Result<T, usize> {
        partial.ok_or(0)
    }
}

/// A variable that only waits to be dropped. It is left out if dropping it would do nothing, so a
/// save does not show whether the compiler could tell that from the source.
pub struct Kept<C, S>(PhantomData<(C, S)>);

fn droppable<S: Slot>(slot: &S) -> Option<&S::Value> {
    slot.get().filter(|_| core::mem::needs_drop::<S::Value>())
}

impl<C: Codec<S::Value>, S: Slot> Variables for Kept<C, S> {
    const COUNT: usize = 1;
    type Values = S;
    type Borrowed<'a>
        = &'a S
    where
        Self: 'a;
    type Partial = Option<S::Value>;

    #[inline]
    fn present(slot: &S) -> usize {
        usize::from(droppable(slot).is_some())
    }

    #[inline]
    fn write<M: SerializeMap>(slot: &S, names: &[&str], map: &mut M) -> Result<(), M::Error> {
        droppable(slot).map_or(Ok(()), |it| Live::<C, S::Value>::write(it, names, map))
    }

    #[inline]
    fn read<'de, M: MapAccess<'de>>(
        partial: &mut Self::Partial,
        index: usize,
        map: &mut M,
    ) -> Result<bool, M::Error> {
        Live::<C, S::Value>::read(partial, index, map)
    }

    #[inline]
    fn finish(partial: Self::Partial) -> Result<S, usize> {
        Ok(partial.map_or_else(S::default, S::filled))
    }
}

impl Variables for () {
    const COUNT: usize = 0;
    type Values = ();
    type Borrowed<'a> = ();
    type Partial = ();

    fn present((): ()) -> usize {
        0
    }

    fn write<M: SerializeMap>((): (), _: &[&str], _: &mut M) -> Result<(), M::Error> {
        Ok(())
    }

    fn read<'de, M: MapAccess<'de>>((): &mut (), _: usize, _: &mut M) -> Result<bool, M::Error> {
        Ok(false)
    }

    fn finish((): ()) -> Result<(), usize> {
        Ok(())
    }
}

impl<A: Variables, B: Variables> Variables for (A, B) {
    const COUNT: usize = A::COUNT + B::COUNT;
    type Values = (A::Values, B::Values);
    type Borrowed<'a>
        = (A::Borrowed<'a>, B::Borrowed<'a>)
    where
        Self: 'a;
    type Partial = (A::Partial, B::Partial);

    #[inline]
    fn present(values: Self::Borrowed<'_>) -> usize {
        A::present(values.0) + B::present(values.1)
    }

    #[inline]
    fn write<M: SerializeMap>(
        values: Self::Borrowed<'_>,
        names: &[&str],
        map: &mut M,
    ) -> Result<(), M::Error> {
        A::write(values.0, names, map)?;
        B::write(values.1, &names[A::COUNT..], map)
    }

    #[inline]
    fn read<'de, M: MapAccess<'de>>(
        partial: &mut Self::Partial,
        index: usize,
        map: &mut M,
    ) -> Result<bool, M::Error> {
        match index.checked_sub(A::COUNT) {
            None => A::read(&mut partial.0, index, map),
            Some(index) => B::read(&mut partial.1, index, map),
        }
    }

    #[inline]
    fn finish((first, second): Self::Partial) -> Result<Self::Values, usize> {
        let first: A::Values = A::finish(first)?;
        let second: B::Values = B::finish(second).map_err(|index| A::COUNT + index)?;
        Ok((first, second))
    }
}
