//! Saving and loading state machines, in the format of `docs/save-format.md`.
//!
//! Generated code describes a state as a [`layout::Layout`]: its points, and the variables of each.
//! `write` and `read` turn that into serde's calls, `codecs` has the ways to store one value and
//! `choice` picks one, `lifted` brings back the closure, and `iterators`, `array`, `stepped` and
//! `adaptors` stand in for std's iterators in `for` loops.

#[doc(hidden)]
mod adaptors;
#[doc(hidden)]
mod array;
#[doc(hidden)]
mod choice;
#[doc(hidden)]
mod codecs;
#[doc(hidden)]
mod delegates;
mod envelope;
#[cfg(feature = "alloc")]
mod frames;
#[doc(hidden)]
mod iterators;
#[doc(hidden)]
mod layout;
#[doc(hidden)]
mod lifted;
mod load;
mod read;
#[doc(hidden)]
mod stepped;
mod write;

use crate::Machine;
use crate::machine::support::Inspect;
use crate::machine::support::machine::{Rejected, never};
use read::Refusal;
use serde_core::{Deserialize, Deserializer, Serialize, Serializer};

pub use load::{LoadError, load, load_with};

/// The version of the format that is written.
const FORMAT: u32 = 1;
const RECORD: &str = "Coroutine";
const FIELDS: &[&str] = &["format", "coroutine", "fingerprint", "state", "check"];

/// Generated code reaches this as `machine::save`.
#[doc(hidden)]
pub mod support {
    pub use super::adaptors::*;
    pub use super::codecs::*;
    pub use super::delegates::*;
    pub use super::iterators::*;
    pub use super::layout::*;
    pub use super::lifted::*;
    pub use crate::__lifted as lifted;
}

/// A state machine that has the option `serde`.
#[doc(hidden)]
#[diagnostic::on_unimplemented(
    message = "this coroutine cannot be saved or loaded",
    note = "add the option `serde` to it"
)]
pub trait Save: Inspect + Sized {
    fn save<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error>;

    /// Some formats discard an error's text, so the reason is also left in `refusal`.
    fn load<'de, D: Deserializer<'de>>(
        deserializer: D,
        refusal: &mut Option<Refusal>,
    ) -> Result<Self, D::Error>;
}

impl<M: Inspect> Save for Rejected<M> {
    fn save<S: Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
        never()
    }

    fn load<'de, D: Deserializer<'de>>(_: D, _: &mut Option<Refusal>) -> Result<Self, D::Error> {
        never()
    }
}

impl<M: Save> Serialize for Machine<M> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.save(serializer)
    }
}

impl<'de, M: Save> Deserialize<'de> for Machine<M> {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        M::load(deserializer, &mut None).map(Machine)
    }
}
