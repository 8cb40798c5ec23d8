//! Writes a save.

use super::layout::{Layout, Point, Variables, Writer};
use super::{FIELDS, RECORD, format_of};
use crate::machine::support::machine::State;
use serde_core::ser::{SerializeMap, SerializeStruct};
use serde_core::{Serialize, Serializer};

#[inline]
pub(super) fn write<S: State, L: Layout<S>, W: Serializer>(
    state: &S,
    serializer: W,
) -> Result<W::Ok, W::Error> {
    let mut record: W::SerializeStruct = serializer.serialize_struct(RECORD, FIELDS.len())?;
    record.serialize_field("format", &format_of(L::VERSION.map(|it| it.number)))?;
    record.serialize_field("coroutine", S::NAME)?;
    let points: &[Point] = L::POINTS;
    L::write(state, Remainder { record, points })
}

/// The fields that depend on the point.
struct Remainder<R> {
    record: R,
    points: &'static [Point],
}

impl<R: SerializeStruct> Writer for Remainder<R> {
    type Output = Result<R::Ok, R::Error>;

    #[inline]
    fn write<V: Variables>(mut self, point: usize, values: V::Borrowed<'_>) -> Self::Output {
        let point: &Point = &self.points[point];
        self.record
            .serialize_field("fingerprint", point.fingerprint)?;
        let state: Tagged<Entries<'_, V>> = Tagged(point.name, Entries(point.variables, values));
        self.record.serialize_field("state", &state)?;
        let check: u32 = point.check.wrapping_add(V::present(values) as u32);
        self.record.serialize_field("check", &check)?;
        self.record.end()
    }
}

/// A map with one entry. Its key comes before its value however a format orders keys.
struct Tagged<T>(&'static str, T);

impl<T: Serialize> Serialize for Tagged<T> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map: S::SerializeMap = serializer.serialize_map(Some(1))?;
        map.serialize_entry(self.0, &self.1)?;
        map.end()
    }
}

struct Entries<'a, V: Variables + 'a>(&'static [&'static str], V::Borrowed<'a>);

impl<V: Variables> Serialize for Entries<'_, V> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map: S::SerializeMap = serializer.serialize_map(Some(V::present(self.1)))?;
        V::write(self.1, self.0, &mut map)?;
        map.end()
    }
}
