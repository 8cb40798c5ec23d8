//! Rewrites a function, or a closure, into a coroutine.
//!
//! The front end (`front`) turns tokens into a validated `Definition` and chooses a [`Kind`]. One
//! back end lowers it to an expression: `machine` for a state machine, `kinds` for the others.
//! Nothing here needs to run inside a procedural macro.
#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod definition;
mod diagnostics;
mod driver;
mod environment;
mod front;
mod inquiry;
#[cfg(feature = "inspect")]
#[doc(hidden)]
pub mod inspect;
mod kinds;
mod machine;
mod old_lints;
mod sorted;
mod std_macros;
mod syntax;
mod walk;

pub use driver::{Compiled, compile, expand, expand_configured, expand_for_editor};
pub use environment::{Environment, Features};
pub use front::choice::{Kind, Reason};
pub use front::form::Input;
pub use kinds::editor::expand_editor_body;
