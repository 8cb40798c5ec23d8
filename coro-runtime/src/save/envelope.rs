//! Format 3: a number, with the record of a machine or with those of its frames.
//!
//! ```text
//! { "format": 3, "len": 2, "machine": .. }    { "format": 3, "depth": 2, "frames": [.., ..] }
//! ```

use super::layout::live;
use super::progress::Progress;
use super::refusal::Fault;
use super::text::Field;
use super::{ENVELOPE, Refusal, Save};
use crate::counted::Counted;
use core::fmt::{self, Formatter};
use serde_core::de::{DeserializeSeed, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_core::ser::SerializeStruct;
use serde_core::{Deserializer, Serialize, Serializer};

/// What an envelope holds beside its number.
pub(super) trait Contents: Sized {
    const COROUTINE: &'static str;
    const RECORD: &'static str;
    /// The names of the format, the number and the contents.
    const FIELDS: &'static [&'static str; 3];

    /// Fills `place` if it succeeds.
    fn read<'de, D: Deserializer<'de>>(
        deserializer: D,
        place: &mut Option<Self>,
        refusal: &mut Option<Refusal>,
    ) -> Result<(), D::Error>;
}

pub(super) fn write<C: Contents, S: Serializer>(
    serializer: S,
    number: u64,
    contents: &impl Serialize,
) -> Result<S::Ok, S::Error> {
    let mut record = serializer.serialize_struct(C::RECORD, C::FIELDS.len())?;
    record.serialize_field(C::FIELDS[0], &ENVELOPE)?;
    record.serialize_field(C::FIELDS[1], &number)?;
    record.serialize_field(C::FIELDS[2], contents)?;
    record.end()
}

/// Gives the number, and fills `place`.
pub(super) fn read<'de, C: Contents, D: Deserializer<'de>>(
    deserializer: D,
    place: &mut Option<C>,
    refusal: &mut Option<Refusal>,
) -> Result<u64, D::Error> {
    let progress = Progress::new(C::COROUTINE, refusal);
    deserializer.deserialize_struct(C::RECORD, C::FIELDS, Envelope(place, progress))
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
        place: &mut Option<Self>,
        refusal: &mut Option<Refusal>,
    ) -> Result<(), D::Error> {
        M::load(deserializer, refusal).map(|machine| *place = Some(Self(machine)))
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
        let mut body: Option<Whole<M>> = None;
        let left = usize::try_from(read(deserializer, &mut body, refusal)?);
        let how = "its `len` is too large for this machine";
        let left = left.map_err(|_| Progress::new(M::NAME, refusal).damaged(how));
        left.map(|left| Self {
            body: live(&mut body).0,
            left,
        })
    }
}

/// Reads a `C` into a place.
pub(super) struct Seed<'a, C>(pub &'a mut Option<C>, pub &'a mut Option<Refusal>);

impl<'de, C: Contents> DeserializeSeed<'de> for Seed<'_, C> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        C::read(deserializer, self.0, self.1)
    }
}

struct Envelope<'a, C>(&'a mut Option<C>, Progress<'a>);

impl<C> Envelope<'_, C> {
    fn format<E: Error>(&mut self, format: u32) -> Result<(), E> {
        match format {
            ENVELOPE => Ok(()),
            1..ENVELOPE => Err(self.1.refuse(Fault::Envelope, true)),
            _ => Err(self.1.refuse(Fault::Format(format), false)),
        }
    }

    fn contents(&mut self) -> Seed<'_, C> {
        Seed(self.0, self.1.refusal)
    }
}

impl<'de, C: Contents> Visitor<'de> for Envelope<'_, C> {
    type Value = u64;

    fn expecting(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        self.1.expecting(formatter)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut fields: A) -> Result<u64, A::Error> {
        let format = self.1.present(fields.next_element()?)?;
        self.format(format)?;
        let number = self.1.present(fields.next_element()?)?;
        let contents = fields.next_element_seed(self.contents())?;
        self.1.present(contents.and(Some(number)))
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut fields: A) -> Result<u64, A::Error> {
        let (mut seen, mut has_stray, mut number) = ([false; 3], false, 0);
        while let Some(field) = fields.next_key_seed(Field(C::FIELDS))? {
            match field.filter(|it| !core::mem::replace(&mut seen[*it], true)) {
                Some(0) => self.format(fields.next_value()?)?,
                Some(1) => number = fields.next_value()?,
                Some(_) => fields.next_value_seed(self.contents())?,
                // The format, which may be still to come, can explain it.
                None => (IgnoredAny, has_stray) = (fields.next_value()?, true),
            }
        }
        self.1.require_fields(C::FIELDS, &seen, has_stray)?;
        Ok(number)
    }
}
