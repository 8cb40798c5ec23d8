//! Gives the iterator of a `yield_from!` the form in which a `for` loop's is saved.
//!
//! ```text
//! delegate.__coro_source().__coro_savable().__coro_converted()
//! ```

use super::iterators::Source;
use crate::iterable::Iterating;
use serde_core::{Deserialize, Deserializer, Serialize, Serializer};

/// A delegate that is a coroutine, and needs no conversion.
pub struct Unconverted<C>(C);

impl<I> Iterating<I> {
    #[inline(always)]
    pub fn __coro_source(self) -> Source<I> {
        Source(self.0)
    }
}

/// The method above, for any other delegate.
pub trait NotIterating: Sized {
    #[inline(always)]
    fn __coro_source(self) -> Source<Unconverted<Self>> {
        Source(Unconverted(self))
    }
}

impl<C> NotIterating for C {}

impl<C> Unconverted<C> {
    #[inline(always)]
    pub fn __coro_converted(self) -> C {
        self.0
    }
}

/// The method above, for an iterator.
pub trait Converted: Sized {
    #[inline(always)]
    fn __coro_converted(self) -> Iterating<Self> {
        Iterating(self)
    }
}

impl<I: Iterator> Converted for I {}

impl<I: Serialize> Serialize for Iterating<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<'de, I: Deserialize<'de>> Deserialize<'de> for Iterating<I> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        I::deserialize(deserializer).map(Self)
    }
}
