//! Reads the field `state` of a save: the name of a point, and its variables.

use super::layout::{Entry, Former, Layout, Reader, Variables};
use super::origin::Origin;
use super::progress::Progress;
use super::refusal::{Fault, Name};
use super::text::{Text, position};
use core::fmt::{self, Formatter};
use core::marker::PhantomData;
use serde_core::Deserializer;
use serde_core::de::{DeserializeSeed, IgnoredAny, MapAccess, Visitor};

pub(super) struct Tagged<'a, 'b, S, L> {
    state: &'a mut Option<S>,
    progress: &'a mut Progress<'b>,
    layout: PhantomData<L>,
}

impl<'a, 'b, S, L: Layout<S>> Tagged<'a, 'b, S, L> {
    #[inline]
    pub fn new(state: &'a mut Option<S>, progress: &'a mut Progress<'b>) -> Self {
        Self {
            state,
            progress,
            layout: PhantomData,
        }
    }

    /// The point that the code which wrote the save calls `name`.
    #[inline]
    fn point(&self, name: &[u8]) -> Option<usize> {
        let own = || L::POINTS.iter().position(|it| it.name.as_bytes() == name);
        if L::FORMER.is_empty() {
            return own();
        }
        let former = |it: &Former| position(it.points, name);
        match self.progress.origin {
            Some(Origin::Former(it)) => former(it),
            Some(_) => own(),
            // `yield 2` can be two yields. This is a guess, which the end of the record verifies.
            None => {
                let checked = |it: &Former| {
                    let (point, check) = (former(it)?, self.progress.check?);
                    let count = check.wrapping_sub(it.check(point)) as usize;
                    (count <= L::POINTS[point].variables.len()).then_some(point)
                };
                (L::FORMER.iter().find_map(checked).or_else(own))
                    .or_else(|| L::FORMER.iter().find_map(former))
            }
        }
    }
}

impl<'de, S, L: Layout<S>> DeserializeSeed<'de> for Tagged<'_, '_, S, L> {
    type Value = ();

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_map(self)
    }
}

impl<'de, S, L: Layout<S>> Visitor<'de> for Tagged<'_, '_, S, L> {
    type Value = ();

    fn expecting(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.write_str("a suspension point and its variables")
    }

    #[inline]
    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let find = |name: &[u8]| self.point(name).ok_or_else(|| Name::new(name));
        match map.next_key_seed(Text(find))? {
            Some(Ok(point)) => {
                self.progress.point = point;
                let reader = Pending {
                    map: &mut map,
                    state: self.state,
                    expected: Expected {
                        progress: self.progress,
                        names: L::POINTS[point].variables,
                        spare: L::VERSION.map(|it| it.needs[point].spare),
                    },
                };
                L::read(point, reader)?;
            }
            Some(Err(name)) => {
                self.progress.misfit(Fault::NoPoint(name))?;
                map.next_value::<IgnoredAny>()?;
            }
            None => return Err(self.progress.damaged("the save has no suspension point")),
        }
        match map.next_key_seed(Text(|_: &[u8]| ()))? {
            Some(()) => Err(self.progress.damaged("the save has two suspension points")),
            None => Ok(()),
        }
    }
}

struct Expected<'a, 'b> {
    progress: &'a mut Progress<'b>,
    names: &'static [&'static str],
    /// As in [`super::layout::Needs`]. `None` if the coroutine has no version.
    spare: Option<&'static [&'static str]>,
}

impl Expected<'_, '_> {
    /// Passes over the value of a variable that this body does not hold, if an older one may have.
    #[inline(always)]
    fn skip<'de, A: MapAccess<'de>>(
        &mut self,
        name: &'static str,
        map: &mut A,
    ) -> Result<(), A::Error> {
        let progress = &mut *self.progress;
        if self.spare.is_none() || (progress.origin.is_some() && !progress.is_edited()) {
            progress.misfit(Fault::Unknown(Name::new(name.as_bytes())))?;
        }
        progress.tally.has_skipped = true;
        match map.next_value() {
            Ok(IgnoredAny) => Ok(()),
            Err(cause) if progress.origin.is_none() => Err(cause),
            Err(_) => progress.misfit(Fault::Unskippable(name)),
        }
    }
}

/// A map whose next value has the variables.
struct Pending<'a, 'b, A, S> {
    map: &'a mut A,
    state: &'a mut Option<S>,
    expected: Expected<'a, 'b>,
}

impl<'de, A: MapAccess<'de>, S> Reader<'de, S> for Pending<'_, '_, A, S> {
    type Output = Result<(), A::Error>;

    #[inline]
    fn read<V: Variables>(self, build: fn(&mut V::Places) -> S) -> Self::Output {
        let Self {
            map,
            state,
            mut expected,
        } = self;
        let mut places = V::Places::default();
        map.next_value_seed(Entries::<V>(&mut expected, &mut places))?;
        match V::complete(&mut places, 0, &mut expected.progress.tally) {
            Ok(()) => put(state, build, &mut places),
            Err(index) => (expected.progress).misfit(Fault::Missing(expected.names[index]))?,
        }
        Ok(())
    }
}

/// A frame of its own, so that its copies of the state are not on the stack while values are read.
#[inline]
fn put<P, S>(state: &mut Option<S>, build: fn(&mut P) -> S, places: &mut P) {
    *state = Some(build(places));
}

struct Entries<'a, 'b, 'c, V: Variables>(&'a mut Expected<'b, 'c>, &'a mut V::Places);

impl<'de, V: Variables> DeserializeSeed<'de> for Entries<'_, '_, '_, V> {
    type Value = ();

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_map(self)
    }
}

enum Key {
    Held(usize),
    Spare(&'static str),
    Unknown(Name),
}

impl<'de, V: Variables> Visitor<'de> for Entries<'_, '_, '_, V> {
    type Value = ();

    fn expecting(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.write_str("a map of variables")
    }

    #[inline]
    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let Self(expected, places) = self;
        let (names, spare) = (&expected.names[..V::COUNT], expected.spare.unwrap_or(&[]));
        let key = |name: &[u8]| match position(names, name) {
            Some(index) => Key::Held(index),
            None => position(spare, name)
                .map_or_else(|| Key::Unknown(Name::new(name)), |it| Key::Spare(spare[it])),
        };
        while let Some(key) = map.next_key_seed(Text(key))? {
            let progress = &mut *expected.progress;
            progress.tally.read += 1;
            match key {
                Key::Held(index) => match V::read(places, index, &mut map) {
                    Ok(Entry::Read) => {}
                    Ok(Entry::Released) => expected.skip(names[index], &mut map)?,
                    Ok(Entry::Repeated) => {
                        return Err(progress.refuse(Fault::Repeated(names[index]), false));
                    }
                    Err(cause) => return Err(progress.bad_value(names[index], cause)),
                },
                Key::Spare(name) => expected.skip(name, &mut map)?,
                Key::Unknown(name) => {
                    progress.misfit(Fault::Unknown(name))?;
                    map.next_value::<IgnoredAny>()?;
                }
            }
        }
        Ok(())
    }
}
