//! The traits, wrappers and stacks behind `coro`. Use them through that crate.
#![no_std]
#![warn(missing_docs, clippy::undocumented_unsafe_blocks)]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod coroutine;
mod fallible;
mod machine;
mod status;

pub use coroutine::{Coroutine, CoroutineState};
pub use machine::Machine;
pub use status::Status;

/// What only generated code needs. It is not part of the public interface.
#[doc(hidden)]
pub mod __private {
    pub use crate::coroutine::IntoDelegate;
    pub use crate::fallible::Fallible;
    pub use crate::machine::support::*;
}
