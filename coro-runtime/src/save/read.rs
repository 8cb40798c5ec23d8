//! Reads a save, in one pass and with no allocation of its own. Keys may come in any order.

use super::layout::{Layout, Point, Reader, Variables};
use super::{FIELDS, FORMAT, LoadError, RECORD};
use crate::machine::support::machine::State;
use core::fmt::{self, Display, Formatter};
use core::marker::PhantomData;
use serde_core::Deserializer;
use serde_core::de::{DeserializeSeed, Error, MapAccess, SeqAccess, Visitor};

/// Why a save that may well be intact is not for this coroutine.
#[derive(Clone, Copy)]
pub enum Refusal {
    Format(u32),
    Foreign,
    Changed,
}

impl Refusal {
    pub(super) fn of<E>(self, coroutine: &'static str) -> LoadError<E> {
        match self {
            Self::Format(version) => LoadError::UnknownFormat { coroutine, version },
            Self::Foreign => LoadError::Foreign { coroutine },
            Self::Changed => LoadError::Changed { coroutine },
        }
    }
}

#[cold]
fn damaged<E: Error>(coroutine: &str, fault: impl Display) -> E {
    E::custom(format_args!("cannot load coroutine `{coroutine}`: {fault}"))
}

#[inline]
pub(super) fn read<'de, S: State, L: Layout<S>, D: Deserializer<'de>>(
    deserializer: D,
    refusal: &mut Option<Refusal>,
) -> Result<S, D::Error> {
    deserializer.deserialize_struct(RECORD, FIELDS, Record::<S, L>(refusal, PhantomData))
}

/// Reads a string, and gives what the function makes of it.
struct Text<F>(F);

impl<'de, T, F: FnOnce(&[u8]) -> T> DeserializeSeed<'de> for Text<F> {
    type Value = T;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl<T, F: FnOnce(&[u8]) -> T> Visitor<'_> for Text<F> {
    type Value = T;

    fn expecting(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.write_str("a string")
    }

    #[inline]
    fn visit_str<E>(self, text: &str) -> Result<T, E> {
        Ok((self.0)(text.as_bytes()))
    }

    #[inline]
    fn visit_bytes<E>(self, text: &[u8]) -> Result<T, E> {
        Ok((self.0)(text))
    }
}

#[inline]
fn equals(wanted: &'static str) -> Text<impl FnOnce(&[u8]) -> bool> {
    Text(move |text: &[u8]| text == wanted.as_bytes())
}

#[inline]
fn position(names: &'static [&'static str]) -> Text<impl FnOnce(&[u8]) -> Option<usize>> {
    Text(move |text: &[u8]| names.iter().position(|it| it.as_bytes() == text))
}

/// The key of one of [`FIELDS`], which a format may store as its index.
struct Field;

impl<'de> DeserializeSeed<'de> for Field {
    type Value = Option<usize>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

impl Visitor<'_> for Field {
    type Value = Option<usize>;

    fn expecting(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.write_str("the name of a field")
    }

    fn visit_u64<E>(self, index: u64) -> Result<Self::Value, E> {
        Ok(usize::try_from(index).ok().filter(|it| *it < FIELDS.len()))
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<Self::Value, E> {
        position(FIELDS).visit_str(name)
    }

    fn visit_bytes<E: Error>(self, name: &[u8]) -> Result<Self::Value, E> {
        position(FIELDS).visit_bytes(name)
    }
}

struct Record<'a, S, L>(&'a mut Option<Refusal>, PhantomData<(S, L)>);

impl<S: State, L: Layout<S>> Record<'_, S, L> {
    #[inline]
    fn require<E: Error>(&mut self, holds: bool, otherwise: Refusal) -> Result<(), E> {
        if holds {
            return Ok(());
        }
        *self.0 = Some(otherwise);
        Err(E::custom(otherwise.of::<E>(S::NAME)))
    }

    #[inline]
    fn finish<E: Error>(state: Option<(S, u32)>, check: Option<u32>) -> Result<S, E> {
        match (state, check) {
            (Some((state, expected)), Some(check)) if check == expected => Ok(state),
            _ => Err(damaged(S::NAME, "its `check` does not match its `state`")),
        }
    }
}

impl<'de, S: State, L: Layout<S>> Visitor<'de> for Record<'_, S, L> {
    type Value = S;

    fn expecting(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write!(formatter, "a save of coroutine `{}`", S::NAME)
    }

    #[inline]
    fn visit_seq<A: SeqAccess<'de>>(mut self, mut fields: A) -> Result<S, A::Error> {
        let short = || damaged::<A::Error>(S::NAME, "the save ends too soon");
        let format: u32 = fields.next_element()?.ok_or_else(short)?;
        self.require(format == FORMAT, Refusal::Format(format))?;
        let is_ours: Option<bool> = fields.next_element_seed(equals(S::NAME))?;
        self.require(is_ours.ok_or_else(short)?, Refusal::Foreign)?;
        let is_same: Option<bool> = fields.next_element_seed(equals(L::FINGERPRINT))?;
        self.require(is_same.ok_or_else(short)?, Refusal::Changed)?;
        let state: Option<(S, u32)> = fields.next_element_seed(Tagged::<S, L>(PhantomData))?;
        Self::finish(state, fields.next_element()?)
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut fields: A) -> Result<S, A::Error> {
        let mut seen: [bool; FIELDS.len()] = [false; FIELDS.len()];
        let (mut state, mut check): (Option<(S, u32)>, Option<u32>) = (None, None);
        while let Some(field) = fields.next_key_seed(Field)? {
            let field: usize = field
                .filter(|it| !core::mem::replace(&mut seen[*it], true))
                .ok_or_else(|| damaged(S::NAME, "the save has an unknown or repeated field"))?;
            match field {
                0 => {
                    let format: u32 = fields.next_value()?;
                    self.require(format == FORMAT, Refusal::Format(format))?;
                }
                1 => self.require(fields.next_value_seed(equals(S::NAME))?, Refusal::Foreign)?,
                2 => {
                    let is_same: bool = fields.next_value_seed(equals(L::FINGERPRINT))?;
                    self.require(is_same, Refusal::Changed)?;
                }
                3 => match fields.next_value_seed(Tagged::<S, L>(PhantomData)) {
                    Ok(read) => state = Some(read),
                    // Before the fingerprint, this is how a changed body shows.
                    Err(error) if !seen[2] => return Err(damaged(S::NAME, error)),
                    Err(error) => return Err(error),
                },
                _ => check = Some(fields.next_value()?),
            }
        }
        match seen.iter().position(|it| !it) {
            Some(missing) => Err(damaged(
                S::NAME,
                format_args!("the save has no `{}`", FIELDS[missing]),
            )),
            None => Self::finish(state, check),
        }
    }
}

/// The field `state`. It gives the state, and the `check` that goes with it.
struct Tagged<S, L>(PhantomData<(S, L)>);

impl<'de, S: State, L: Layout<S>> DeserializeSeed<'de> for Tagged<S, L> {
    type Value = (S, u32);

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(S, u32), D::Error> {
        deserializer.deserialize_map(self)
    }
}

impl<'de, S: State, L: Layout<S>> Visitor<'de> for Tagged<S, L> {
    type Value = (S, u32);

    fn expecting(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write!(formatter, "the state of coroutine `{}`", S::NAME)
    }

    #[inline]
    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(S, u32), A::Error> {
        let find = |name: &[u8]| L::POINTS.iter().position(|it| it.name.as_bytes() == name);
        let Some(Some(index)) = map.next_key_seed(Text(find))? else {
            return Err(damaged(S::NAME, "it has no such suspension point"));
        };
        let (point, mut count): (&Point, usize) = (&L::POINTS[index], 0);
        let reader: Pending<'_, A> = Pending {
            map: &mut map,
            entries: Expected {
                coroutine: S::NAME,
                names: point.variables,
                count: &mut count,
            },
        };
        let state: S = L::read(index, reader)?;
        match map.next_key_seed(Text(|_: &[u8]| ()))? {
            Some(()) => Err(damaged(S::NAME, "the save has two suspension points")),
            None => Ok((state, point.check_with(count))),
        }
    }
}

struct Expected<'a> {
    coroutine: &'static str,
    names: &'static [&'static str],
    /// How many have been read.
    count: &'a mut usize,
}

/// A map whose next value has the variables.
struct Pending<'a, A> {
    map: &'a mut A,
    entries: Expected<'a>,
}

impl<'de, A: MapAccess<'de>> Reader<'de> for Pending<'_, A> {
    type Error = A::Error;

    #[inline]
    fn read<V: Variables>(self) -> Result<V::Values, A::Error> {
        self.map
            .next_value_seed(Entries::<V>(self.entries, PhantomData))
    }
}

struct Entries<'a, V>(Expected<'a>, PhantomData<V>);

impl<'de, V: Variables> DeserializeSeed<'de> for Entries<'_, V> {
    type Value = V::Values;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<V::Values, D::Error> {
        deserializer.deserialize_map(self)
    }
}

impl<'de, V: Variables> Visitor<'de> for Entries<'_, V> {
    type Value = V::Values;

    fn expecting(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write!(formatter, "the variables of `{}`", self.0.coroutine)
    }

    #[inline]
    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<V::Values, A::Error> {
        let (coroutine, names): (&str, &'static [&str]) = (self.0.coroutine, self.0.names);
        let mut partial: V::Partial = V::Partial::default();
        while let Some(index) = map.next_key_seed(position(names))? {
            let index: usize =
                index.ok_or_else(|| damaged(coroutine, "the save has an unknown variable"))?;
            if !V::read(&mut partial, index, &mut map)? {
                let name: &str = names[index];
                return Err(damaged(coroutine, format_args!("`{name}` is saved twice")));
            }
            *self.0.count += 1;
        }
        V::finish(partial)
            .map_err(|index| damaged(coroutine, format_args!("`{}` is missing", names[index])))
    }
}
