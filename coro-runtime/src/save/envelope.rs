//! Format 3: a number, with the record of a machine or with those of its frames.
//!
//! ```text
//! { "format": 3, "len": 2, "machine": .. }    { "format": 3, "depth": 2, "frames": [.., ..] }
//! ```

use super::{Refusal, Save};
use crate::counted::Counted;
use core::fmt::{self, Formatter};
use core::marker::PhantomData;
use serde_core::de::{DeserializeSeed, Error, MapAccess, SeqAccess, Visitor};
use serde_core::ser::SerializeStruct;
use serde_core::{Deserializer, Serialize, Serializer};

const FORMAT: u32 = 3;

/// What an envelope holds beside its number.
pub(super) trait Contents: Sized {
    const COROUTINE: &'static str;
    const RECORD: &'static str;
    /// The names of the format, the number and the contents.
    const FIELDS: &'static [&'static str; 3];

    fn read<'de, D: Deserializer<'de>>(
        deserializer: D,
        refusal: &mut Option<Refusal>,
    ) -> Result<Self, D::Error>;
}

pub(super) fn write<C: Contents, S: Serializer>(
    serializer: S,
    number: u64,
    contents: &impl Serialize,
) -> Result<S::Ok, S::Error> {
    let mut record = serializer.serialize_struct(C::RECORD, C::FIELDS.len())?;
    record.serialize_field(C::FIELDS[0], &FORMAT)?;
    record.serialize_field(C::FIELDS[1], &number)?;
    record.serialize_field(C::FIELDS[2], contents)?;
    record.end()
}

pub(super) fn read<'de, C: Contents, D: Deserializer<'de>>(
    deserializer: D,
    refusal: &mut Option<Refusal>,
) -> Result<(u64, C), D::Error> {
    deserializer.deserialize_struct(C::RECORD, C::FIELDS, Envelope(refusal, PhantomData))
}

pub(super) fn damaged<E: Error>(coroutine: &str, fault: &str) -> E {
    E::custom(format_args!("cannot load coroutine `{coroutine}`: {fault}"))
}

/// A machine, to be written.
pub(super) struct Saved<'a, M>(pub &'a M);

impl<M: Save> Serialize for Saved<'_, M> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.save(serializer)
    }
}

/// A machine that has been read.
pub(super) struct Whole<M>(pub M);

impl<M: Save> Contents for Whole<M> {
    const COROUTINE: &'static str = M::NAME;
    const RECORD: &'static str = "Counted";
    const FIELDS: &'static [&'static str; 3] = &["format", "len", "machine"];

    fn read<'de, D: Deserializer<'de>>(
        deserializer: D,
        refusal: &mut Option<Refusal>,
    ) -> Result<Self, D::Error> {
        M::load(deserializer, refusal).map(Self)
    }
}

#[diagnostic::do_not_recommend]
impl<M: Save, const CHECKED: bool> Save for Counted<M, CHECKED> {
    fn save<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        write::<Whole<M>, S>(serializer, self.left as u64, &Saved(&self.body))
    }

    fn load<'de, D: Deserializer<'de>>(
        deserializer: D,
        refusal: &mut Option<Refusal>,
    ) -> Result<Self, D::Error> {
        let (left, Whole(body)) = read(deserializer, refusal)?;
        match usize::try_from(left) {
            Ok(left) => Ok(Self { body, left }),
            Err(_) => Err(damaged(M::NAME, "its `len` is too large for this machine")),
        }
    }
}

/// Reads a `C`.
pub(super) struct Seed<'a, C>(pub &'a mut Option<Refusal>, pub PhantomData<C>);

impl<'de, C: Contents> DeserializeSeed<'de> for Seed<'_, C> {
    type Value = C;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<C, D::Error> {
        C::read(deserializer, self.0)
    }
}

struct Envelope<'a, C>(&'a mut Option<Refusal>, PhantomData<C>);

impl<C: Contents> Envelope<'_, C> {
    fn check<E: Error>(&mut self, format: u32) -> Result<(), E> {
        if format == FORMAT {
            return Ok(());
        }
        // The earlier formats are those of a function that needed no envelope.
        *self.0 = Some(match format {
            1..FORMAT => Refusal::Changed,
            _ => Refusal::Format(format),
        });
        Err(damaged(C::COROUTINE, "the save is not in format 3"))
    }
}

impl<'de, C: Contents> Visitor<'de> for Envelope<'_, C> {
    type Value = (u64, C);

    fn expecting(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write!(formatter, "a save of coroutine `{}`", C::COROUTINE)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut fields: A) -> Result<Self::Value, A::Error> {
        let short = || damaged::<A::Error>(C::COROUTINE, "the save ends too soon");
        self.check(fields.next_element()?.ok_or_else(short)?)?;
        let number = fields.next_element()?.ok_or_else(short)?;
        let contents = fields.next_element_seed(Seed(self.0, PhantomData))?;
        Ok((number, contents.ok_or_else(short)?))
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut fields: A) -> Result<Self::Value, A::Error> {
        let (mut format, mut number, mut contents) = (None, None, None);
        while let Some(field) = fields.next_key_seed(Field(C::FIELDS))? {
            match field {
                Some(0) if format.is_none() => format = Some(self.check(fields.next_value()?)?),
                Some(1) if number.is_none() => number = Some(fields.next_value()?),
                Some(2) if contents.is_none() => {
                    contents = Some(fields.next_value_seed(Seed(self.0, PhantomData))?);
                }
                _ => return Err(damaged(C::COROUTINE, "a field is unknown or repeated")),
            }
        }
        let whole = format.and(number.zip(contents));
        whole.ok_or_else(|| damaged(C::COROUTINE, "a field is missing"))
    }
}

/// The key of one of these fields, which a format may store as its index.
struct Field(&'static [&'static str]);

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
        Ok(self.0.iter().position(|it| it.as_bytes() == name))
    }
}
