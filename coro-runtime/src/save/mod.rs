//! Saving and loading state machines, in the format of `docs/save-format.md`.
//!
//! Generated code describes a state as a [`layout::Layout`]: its points, and the variables of each.
//!
//! | Modules | Job |
//! |---|---|
//! | `write`, `read`, `state`, `text` | Turn a layout into serde's calls. |
//! | `envelope`, `frames` | Wrap the records of a coroutine that has `len` or is recursive. |
//! | `origin` | Says whether a save's fingerprint fits the code. |
//! | `progress`, `refusal`, `load` | Say why a load has failed. |
//! | `codecs`, `choice` | Have the ways to store one value, and pick one. |
//! | `none`, `formats` | Allow for what particular data formats can and cannot do. |
//! | `lifted` | Brings back the closure. |
//! | `iterators`, `array`, `stepped`, `adaptors`, `zip`, `chain`, `delegates` | Stand in for std's iterators in `for` loops. |

#[doc(hidden)]
mod adaptors;
#[doc(hidden)]
mod array;
#[doc(hidden)]
mod chain;
#[doc(hidden)]
mod choice;
#[doc(hidden)]
mod codecs;
#[doc(hidden)]
mod delegates;
mod envelope;
mod formats;
#[cfg(feature = "alloc")]
mod frames;
#[doc(hidden)]
mod iterators;
#[doc(hidden)]
mod layout;
#[doc(hidden)]
mod lifted;
mod load;
mod none;
mod origin;
mod progress;
mod read;
mod refusal;
mod state;
#[doc(hidden)]
mod stepped;
mod text;
mod write;
#[doc(hidden)]
mod zip;

use crate::Machine;
use crate::machine::support::Inspect;
use crate::machine::support::machine::{Rejected, never};
use refusal::Refusal;
use serde_core::{Deserialize, Deserializer, Serialize, Serializer};

pub use load::{LoadError, load, load_with};

/// The format of a recursive coroutine, or of one with `len`.
const ENVELOPE: u32 = 3;
const RECORD: &str = "Coroutine";
const FIELDS: &[&str] = &["format", "coroutine", "fingerprint", "state", "check"];

/// The format of a coroutine that declares `version`.
#[inline(always)]
fn format_of(version: Option<u32>) -> u32 {
    1 + u32::from(version.is_some())
}

/// Generated code reaches this as `machine::save`.
#[doc(hidden)]
pub mod support {
    pub use super::adaptors::*;
    pub use super::chain::*;
    pub use super::codecs::*;
    pub use super::delegates::*;
    pub use super::iterators::*;
    pub use super::layout::*;
    pub use super::lifted::*;
    pub use super::zip::*;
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

    /// Some formats discard an error's text, so the reason is also left in `refusal`. A caller that
    /// tells the reason itself passes `Some`, and the error then does not repeat it.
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
