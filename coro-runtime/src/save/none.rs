//! Held values that are `None`, for formats that leave their entries out.

use super::codecs::Codec;
use super::formats;
use core::fmt::{self, Display, Formatter};
use serde_core::de::{self, Visitor};
use serde_core::ser::{self, Impossible};
use serde_core::{Deserializer, Serialize, Serializer};

/// Puts the `None` of `T` in `place`. Tells whether `T` has one.
#[cold]
pub(super) fn restore<C: Codec<T>, T>(place: &mut Option<T>) -> bool {
    C::read(Absent { makes: true }, place).is_ok()
}

/// Whether `T` has a `None`. No value is made, so no destructor runs.
pub(super) fn exists<C: Codec<T>, T>() -> bool {
    matches!(
        C::read(Absent { makes: false }, &mut None),
        Err(Answer::IsNone)
    )
}

/// A value whose entry a format may leave out only if all of it is `None`.
///
/// `toml::Value` leaves out an entry that has a `None` anywhere in an array, and reports nothing.
/// It goes by the kind of the error, so another kind makes the save fail.
pub(super) struct Whole<T>(pub T);

impl<T: Serialize> Serialize for Whole<T> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer).map_err(|error| {
            match formats::swallows_none::<S::Error>() && self.0.serialize(Probe).is_err() {
                true => ser::Error::custom(error),
                false => error,
            }
        })
    }
}

#[derive(Debug)]
enum Answer {
    IsNone,
    IsNot,
}

impl Display for Answer {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.write_str("an absent value")
    }
}

impl de::StdError for Answer {}

impl de::Error for Answer {
    fn custom<T: Display>(_: T) -> Self {
        Self::IsNot
    }
}

impl ser::Error for Answer {
    fn custom<T: Display>(_: T) -> Self {
        Self::IsNot
    }
}

/// The value of an entry that is not there.
struct Absent {
    makes: bool,
}

impl<'de> Deserializer<'de> for Absent {
    type Error = Answer;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Answer> {
        match self.makes {
            true => visitor.visit_none(),
            false => Err(Answer::IsNot),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Answer> {
        match self.makes {
            true => visitor.visit_none(),
            false => Err(Answer::IsNone),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Answer> {
        visitor.visit_newtype_struct(self)
    }

    serde_core::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        unit_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

/// Succeeds for `None` alone.
struct Probe;

macro_rules! is_not_none {
    ($($method:ident $(<$value:ident>)? ($($parameter:ty),*) $(-> $compound:ident)?;)*) => {$(
        $(type $compound = Impossible<(), Answer>;)?

        fn $method$(<$value: Serialize + ?Sized>)?(
            self,
            $(_: $parameter),*
        ) -> Result<($(Self::$compound)?), Answer> {
            Err(Answer::IsNot)
        }
    )*};
}

#[allow(unused_parens)]
impl Serializer for Probe {
    type Ok = ();
    type Error = Answer;

    fn serialize_none(self) -> Result<(), Answer> {
        Ok(())
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        value: &T,
    ) -> Result<(), Answer> {
        value.serialize(self)
    }

    is_not_none! {
        serialize_bool(bool); serialize_char(char); serialize_f32(f32); serialize_f64(f64);
        serialize_i8(i8); serialize_i16(i16); serialize_i32(i32); serialize_i64(i64);
        serialize_u8(u8); serialize_u16(u16); serialize_u32(u32); serialize_u64(u64);
        serialize_str(&str); serialize_bytes(&[u8]); serialize_some<T>(&T);
        serialize_unit(); serialize_unit_struct(&str); serialize_unit_variant(&str, u32, &str);
        serialize_newtype_variant<T>(&str, u32, &str, &T);
        serialize_seq(Option<usize>) -> SerializeSeq;
        serialize_tuple(usize) -> SerializeTuple;
        serialize_tuple_struct(&str, usize) -> SerializeTupleStruct;
        serialize_tuple_variant(&str, u32, &str, usize) -> SerializeTupleVariant;
        serialize_map(Option<usize>) -> SerializeMap;
        serialize_struct(&str, usize) -> SerializeStruct;
        serialize_struct_variant(&str, u32, &str, usize) -> SerializeStructVariant;
    }

    fn collect_str<T: Display + ?Sized>(self, _: &T) -> Result<(), Answer> {
        Err(Answer::IsNot)
    }
}
