//! Reads the strings of a save, which are only ever compared.

use super::formats;
use core::fmt::{self, Formatter};
use serde_core::Deserializer;
use serde_core::de::{DeserializeSeed, Error, Visitor};

/// Reads a string, and gives what the function makes of it.
pub(super) struct Text<F>(pub F);

impl<'de, T, F: FnOnce(&[u8]) -> T> DeserializeSeed<'de> for Text<F> {
    type Value = T;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        match formats::has_strings_as_bytes::<D::Error>() {
            true => deserializer.deserialize_bytes(self),
            false => deserializer.deserialize_str(self),
        }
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
pub(super) fn position(names: &[&str], text: &[u8]) -> Option<usize> {
    names.iter().position(|it| it.as_bytes() == text)
}

/// The key of one of these fields, which a format may store as its index.
pub(super) struct Field(pub &'static [&'static str]);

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
        Ok(usize::try_from(index).ok().filter(|it| *it < self.0.len()))
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<Self::Value, E> {
        self.visit_bytes(name.as_bytes())
    }

    fn visit_bytes<E: Error>(self, name: &[u8]) -> Result<Self::Value, E> {
        Ok(position(self.0, name))
    }
}
