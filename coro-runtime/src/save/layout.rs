//! How generated code describes a state: a flat list of points, each with its variables.
//!
//! The variables of a point are a balanced tree of pairs, so that a point takes one line of
//! generated code however many it has.

use super::codecs::{Codec, Coded, Seed};
use super::{none, origin};
use crate::machine::support::machine::Slot;
use core::marker::PhantomData;
use serde_core::de::MapAccess;
use serde_core::ser::SerializeMap;

pub use core::mem::needs_drop;

/// A place where a coroutine can be between two steps.
pub struct Point {
    pub name: &'static str,
    pub fingerprint: &'static str,
    /// A hash of the fingerprint and the name. A save adds the number of its variables.
    pub check: u32,
    pub variables: &'static [&'static str],
}

/// What `serde(version = N)` adds, to load the saves of other bodies.
#[derive(Clone, Copy)]
pub struct Version {
    pub number: u32,
    /// For each point.
    pub needs: &'static [Needs],
    /// The marks that tell apart whatever reads the same as something else in the body.
    pub twins: &'static [&'static str],
}

/// What a point asks of a save that another body wrote.
pub struct Needs {
    /// For each variable, whether it is used again or may have something to drop.
    pub matters: &'static [bool],
    /// The variables in scope that are not held, and whose saved values can be passed over.
    pub spare: &'static [&'static str],
}

/// The same body as it was before it named its yields, or took a version. It wrote format 1.
pub struct Former {
    pub fingerprint: &'static str,
    /// What it called each point.
    pub points: &'static [&'static str],
}

impl Former {
    /// As [`Point::check`].
    pub(super) fn check(&self, point: usize) -> u32 {
        origin::check(self.fingerprint.as_bytes(), self.points[point])
    }
}

pub trait Layout<S> {
    const POINTS: &'static [Point];
    const VERSION: Option<Version> = None;
    const FORMER: &'static [Former] = &[];

    /// Hands `writer` the index of the state's point, and its variables.
    fn write<W: Writer>(state: &S, writer: W) -> W::Output;
    /// Hands `reader` the variables of the point of this index, and the way to build its state.
    fn read<'de, R: Reader<'de, S>>(point: usize, reader: R) -> R::Output;
}

pub trait Writer {
    type Output;

    fn write<V: Variables>(self, point: usize, values: V::Borrowed<'_>) -> Self::Output;
}

pub trait Reader<'de, S> {
    type Output;

    fn read<V: Variables>(self, build: fn(&mut V::Places) -> S) -> Self::Output;
}

/// Takes a [`Live`] variable out of its place.
#[inline]
pub fn live<T>(place: &mut Option<T>) -> T {
    place.take().expect("the variables are complete")
}

/// Takes a [`Kept`] variable out of its place.
#[inline]
pub fn kept<S: Slot>(place: &mut Option<S::Value>) -> S {
    place.take().map_or_else(S::default, S::filled)
}

/// What became of one entry of a save.
pub enum Entry {
    Read,
    /// The variable has a value already.
    Repeated,
    /// The variable has no destructor to wait for, so there is no place for it.
    Released,
}

/// How the entries of a save compare with the variables of its point.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub(super) read: usize,
    pub(super) has_skipped: bool,
    /// How many [`Live`] variables have no entry, and were taken to be `None`.
    pub(super) omitted: usize,
    pub(super) first_omitted: Option<usize>,
    /// How many [`Kept`] variables have no entry, and may have been `None` rather than moved.
    pub(super) optional: usize,
    /// The variables with no entry, each by its [`bit`].
    pub(super) absent: u64,
}

/// The variables from the 64th on share one, which can only refuse more.
#[inline]
pub(super) fn bit(index: usize) -> u64 {
    1 << index.min(63)
}

pub trait Variables {
    const COUNT: usize;
    type Borrowed<'a>: Copy
    where
        Self: 'a;
    /// An `Option` for each, to read it into.
    type Places: Default;

    /// How many of them a save has.
    fn present(values: Self::Borrowed<'_>) -> usize;
    /// Always inlined, so that each name is a constant where it is written.
    fn write<M: SerializeMap>(
        values: Self::Borrowed<'_>,
        names: &[&str],
        map: &mut M,
    ) -> Result<(), M::Error>;
    /// Reads the one at `index`. Unless it says [`Entry::Read`], the value is still to come.
    fn read<'de, M: MapAccess<'de>>(
        places: &mut Self::Places,
        index: usize,
        map: &mut M,
    ) -> Result<Entry, M::Error>;
    /// Accounts for those that had no entry, or fails with the index of one that is missing.
    /// `first` is the index of the first of them.
    fn complete(places: &mut Self::Places, first: usize, tally: &mut Tally) -> Result<(), usize>;
}

/// A variable that is used again, stored by the codec `C`.
pub struct Live<C, T>(PhantomData<(C, T)>);

impl<C: Codec<T>, T> Variables for Live<C, T> {
    const COUNT: usize = 1;
    type Borrowed<'a>
        = &'a T
    where
        Self: 'a;
    type Places = Option<T>;

    #[inline]
    fn present(_: &T) -> usize {
        1
    }

    #[inline(always)]
    fn write<M: SerializeMap>(value: &T, names: &[&str], map: &mut M) -> Result<(), M::Error> {
        // `serialize_entry` would not be inlined.
        map.serialize_key(names[0])?;
        map.serialize_value(&none::Whole(Coded::<C, T>::new(value)))
    }

    #[inline]
    fn read<'de, M: MapAccess<'de>>(
        places: &mut Option<T>,
        _: usize,
        map: &mut M,
    ) -> Result<Entry, M::Error> {
        if places.is_some() {
            return Ok(Entry::Repeated);
        }
        map.next_value_seed(Seed::<C, T>::new(places))?;
        Ok(Entry::Read)
    }

    #[inline]
    fn complete(place: &mut Option<T>, index: usize, tally: &mut Tally) -> Result<(), usize> {
        if place.is_none() {
            if !none::restore::<C, T>(place) {
                return Err(index);
            }
            tally.omitted += 1;
            tally.first_omitted.get_or_insert(index);
            tally.absent |= bit(index);
        }
        Ok(())
    }
}

/// A variable that only waits to be dropped. It is left out if dropping it would do nothing, so a
/// save does not show whether the compiler could tell that from the source.
pub struct Kept<C, S>(PhantomData<(C, S)>);

fn droppable<S: Slot>(slot: &S) -> Option<&S::Value> {
    slot.get().filter(|_| needs_drop::<S::Value>())
}

impl<C: Codec<S::Value>, S: Slot> Variables for Kept<C, S> {
    const COUNT: usize = 1;
    type Borrowed<'a>
        = &'a S
    where
        Self: 'a;
    type Places = Option<S::Value>;

    #[inline]
    fn present(slot: &S) -> usize {
        usize::from(droppable(slot).is_some())
    }

    #[inline(always)]
    fn write<M: SerializeMap>(slot: &S, names: &[&str], map: &mut M) -> Result<(), M::Error> {
        droppable(slot).map_or(Ok(()), |it| Live::<C, S::Value>::write(it, names, map))
    }

    #[inline]
    fn read<'de, M: MapAccess<'de>>(
        places: &mut Self::Places,
        index: usize,
        map: &mut M,
    ) -> Result<Entry, M::Error> {
        match C::IS_HELD {
            true => Live::<C, S::Value>::read(places, index, map),
            false => Ok(Entry::Released),
        }
    }

    #[inline]
    fn complete(place: &mut Self::Places, index: usize, tally: &mut Tally) -> Result<(), usize> {
        if needs_drop::<S::Value>() && place.is_none() {
            tally.optional += usize::from(none::exists::<C, S::Value>());
            tally.absent |= bit(index);
        }
        Ok(())
    }
}

impl Variables for () {
    const COUNT: usize = 0;
    type Borrowed<'a> = ();
    type Places = ();

    fn present((): ()) -> usize {
        0
    }

    fn write<M: SerializeMap>((): (), _: &[&str], _: &mut M) -> Result<(), M::Error> {
        Ok(())
    }

    fn read<'de, M: MapAccess<'de>>((): &mut (), _: usize, _: &mut M) -> Result<Entry, M::Error> {
        Ok(Entry::Released)
    }

    fn complete((): &mut (), _: usize, _: &mut Tally) -> Result<(), usize> {
        Ok(())
    }
}

impl<A: Variables, B: Variables> Variables for (A, B) {
    const COUNT: usize = A::COUNT + B::COUNT;
    type Borrowed<'a>
        = (A::Borrowed<'a>, B::Borrowed<'a>)
    where
        Self: 'a;
    type Places = (A::Places, B::Places);

    #[inline]
    fn present(values: Self::Borrowed<'_>) -> usize {
        A::present(values.0) + B::present(values.1)
    }

    #[inline(always)]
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
        places: &mut Self::Places,
        index: usize,
        map: &mut M,
    ) -> Result<Entry, M::Error> {
        match index.checked_sub(A::COUNT) {
            None => A::read(&mut places.0, index, map),
            Some(index) => B::read(&mut places.1, index, map),
        }
    }

    #[inline]
    fn complete(places: &mut Self::Places, first: usize, tally: &mut Tally) -> Result<(), usize> {
        A::complete(&mut places.0, first, tally)?;
        B::complete(&mut places.1, first + A::COUNT, tally)
    }
}
