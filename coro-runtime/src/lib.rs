//! The traits, wrappers and stacks behind `coro`. Use them through that crate.
#![no_std]
#![warn(missing_docs, clippy::undocumented_unsafe_blocks)]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[cfg(feature = "alloc")]
mod boxed;
mod coroutine;
#[doc(hidden)]
mod counted;
#[doc(hidden)]
pub mod editor;
#[doc(hidden)]
mod fallible;
mod future;
#[doc(hidden)]
mod iterable;
mod lifecycle;
mod machine;
mod never;
#[cfg(feature = "serde")]
mod save;
// The targets are those for which `Cargo.toml` brings in corosensei.
#[cfg_attr(
    not(all(
        feature = "stackful",
        any(
            all(windows, any(target_arch = "x86_64", target_arch = "x86")),
            all(
                unix,
                any(
                    target_arch = "x86_64",
                    target_arch = "x86",
                    target_arch = "aarch64",
                    target_arch = "riscv64",
                    target_arch = "riscv32",
                    target_arch = "loongarch64",
                    all(target_arch = "arm", not(target_vendor = "apple")),
                    all(target_arch = "powerpc64", target_abi = "elfv2"),
                ),
                not(any(
                    target_os = "espidf",
                    target_os = "horizon",
                    target_os = "nuttx",
                    target_os = "vita",
                )),
            ),
        ),
    )),
    path = "stackful/unavailable.rs"
)]
pub mod stackful;
mod status;
mod yields;

#[cfg(feature = "alloc")]
pub use boxed::{Boxed, SendBoxed};
pub use coroutine::{Coroutine, CoroutineState};
pub use future::Pinned;
#[cfg(feature = "stream")]
pub use future::Streaming;
pub use machine::Machine;
use machine::hints::cold_path;
#[cfg(feature = "serde")]
pub use save::{LoadError, load, load_with};
pub use status::Status;
pub use yields::Yields;

/// What only generated code needs. It is not part of the public interface.
#[doc(hidden)]
pub mod __private {
    #[cfg(feature = "alloc")]
    pub use crate::boxed::support::*;
    pub use crate::coroutine::IntoDelegate;
    pub use crate::counted::{Countable, HasLen};
    pub use crate::editor;
    pub use crate::fallible::Fallible;
    pub use crate::future::support::*;
    pub use crate::iterable::{Beginning, Delegate, NotADelegate, WithNoFirstInput};
    pub use crate::machine::support::*;
    pub use crate::never::Never;
    #[cfg(feature = "serde")]
    pub use crate::save::Save;
    pub use crate::stackful::support::*;
}
