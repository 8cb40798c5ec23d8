//! Saves a recursive machine as a flat list of ordinary records, one for each frame.

use super::{Refusal, Save};
use crate::machine::recursion::{Callee, NoCallers, Recursive, Stack};
use alloc::vec::Vec;
use core::fmt::{self, Formatter};
use core::marker::PhantomData;
use serde_core::de::{DeserializeSeed, Error, MapAccess, SeqAccess, Unexpected, Visitor};
use serde_core::ser::{SerializeSeq, SerializeStruct};
use serde_core::{Deserialize, Deserializer, Serialize, Serializer};

const FORMAT: u32 = 3;
const RECORD: &str = "Frames";
const FIELDS: &[&str] = &["format", "depth", "frames"];

/// Every call of its name was of another function, so it is saved as any other machine.
impl<F: Save, T> Save for Recursive<F, NoCallers, T> {
    #[inline]
    fn save<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.innermost.save(serializer)
    }

    #[inline]
    fn load<'de, D: Deserializer<'de>>(
        deserializer: D,
        refusal: &mut Option<Refusal>,
    ) -> Result<Self, D::Error> {
        F::load(deserializer, refusal).map(|frame| Self::new(frame, NoCallers))
    }
}

impl<F: Save, T> Save for Recursive<F, Stack<F>, T> {
    fn save<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let frames = Listed(&self.callers.0, &self.innermost);
        let mut record = serializer.serialize_struct(RECORD, FIELDS.len())?;
        record.serialize_field("format", &FORMAT)?;
        record.serialize_field("depth", &(frames.0.len() as u64 + 1))?;
        record.serialize_field("frames", &frames)?;
        record.end()
    }

    fn load<'de, D: Deserializer<'de>>(
        deserializer: D,
        refusal: &mut Option<Refusal>,
    ) -> Result<Self, D::Error> {
        let reader = Record::<F>(refusal, PhantomData);
        let (depth, mut callers) = deserializer.deserialize_struct(RECORD, FIELDS, reader)?;
        match callers.0.pop() {
            Some(innermost) if depth == callers.0.len() as u64 + 1 => {
                Ok(Self::new(innermost, callers))
            }
            _ => Err(damaged::<F, _>(
                "its `depth` is not the number of its frames",
            )),
        }
    }
}

fn damaged<F: Save, E: Error>(fault: &str) -> E {
    E::custom(format_args!("cannot load coroutine `{}`: {fault}", F::NAME))
}

/// The callers, and then the innermost frame.
struct Listed<'a, F>(&'a [F], &'a F);

struct Saved<'a, F>(&'a F);

impl<F: Save> Serialize for Listed<'_, F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut list = serializer.serialize_seq(Some(self.0.len() + 1))?;
        for frame in self.0.iter().chain([self.1]) {
            list.serialize_element(&Saved(frame))?;
        }
        list.end()
    }
}

impl<F: Save> Serialize for Saved<'_, F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.save(serializer)
    }
}

// These read the whole save, its list of frames, and one frame.
struct Record<'a, F>(&'a mut Option<Refusal>, PhantomData<F>);
struct List<'a, F>(&'a mut Option<Refusal>, PhantomData<F>);
struct Frame<'a, F>(&'a mut Option<Refusal>, PhantomData<F>);

impl<F: Save> Record<'_, F> {
    fn check<E: Error>(&mut self, format: u32) -> Result<(), E> {
        if format == FORMAT {
            return Ok(());
        }
        // The earlier formats are those of a function that is not recursive.
        *self.0 = Some(match format {
            1..FORMAT => Refusal::Changed,
            _ => Refusal::Format(format),
        });
        Err(damaged::<F, E>(
            "the save is not that of a recursive function",
        ))
    }
}

impl<'de, F: Save> Visitor<'de> for Record<'_, F> {
    type Value = (u64, Stack<F>);

    fn expecting(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write!(formatter, "a save of coroutine `{}`", F::NAME)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut fields: A) -> Result<Self::Value, A::Error> {
        let short = || damaged::<F, A::Error>("the save ends too soon");
        self.check(fields.next_element()?.ok_or_else(short)?)?;
        let depth = fields.next_element()?.ok_or_else(short)?;
        let frames = fields.next_element_seed(List(self.0, PhantomData))?;
        Ok((depth, frames.ok_or_else(short)?))
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut fields: A) -> Result<Self::Value, A::Error> {
        let (mut format, mut depth, mut frames) = (None, None, None);
        while let Some(field) = fields.next_key_seed(Field)? {
            match field {
                Some(0) if format.is_none() => format = Some(self.check(fields.next_value()?)?),
                Some(1) if depth.is_none() => depth = Some(fields.next_value()?),
                Some(2) if frames.is_none() => {
                    frames = Some(fields.next_value_seed(List(self.0, PhantomData))?);
                }
                _ => return Err(damaged::<F, _>("a field is unknown or repeated")),
            }
        }
        let whole = format.and(depth.zip(frames));
        whole.ok_or_else(|| damaged::<F, _>("a field is missing"))
    }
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
        Ok(usize::try_from(index).ok())
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<Self::Value, E> {
        self.visit_bytes(name.as_bytes())
    }

    fn visit_bytes<E>(self, name: &[u8]) -> Result<Self::Value, E> {
        Ok(FIELDS.iter().position(|it| it.as_bytes() == name))
    }
}

impl<'de, F: Save> DeserializeSeed<'de> for List<'_, F> {
    type Value = Stack<F>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Stack<F>, D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de, F: Save> Visitor<'de> for List<'_, F> {
    type Value = Stack<F>;

    fn expecting(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write!(formatter, "the frames of coroutine `{}`", F::NAME)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Stack<F>, A::Error> {
        let mut frames = Stack(Vec::new());
        while let Some(frame) = list.next_element_seed(Frame(&mut *self.0, PhantomData))? {
            frames.0.push(frame);
        }
        Ok(frames)
    }
}

impl<'de, F: Save> DeserializeSeed<'de> for Frame<'_, F> {
    type Value = F;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<F, D::Error> {
        F::load(deserializer, self.0)
    }
}

/// A caller's delegate is the next frame, so it is saved as a mere `true`.
impl<A> Serialize for Callee<A> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bool(true)
    }
}

impl<'de, A> Deserialize<'de> for Callee<A> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match bool::deserialize(deserializer)? {
            true => Ok(Self(PhantomData)),
            false => Err(Error::invalid_value(Unexpected::Bool(false), &"`true`")),
        }
    }
}
