//! Coroutines that run on a stack of their own, and the operators built on them.
//!
//! Each layer uses only those before it: `stack` hands out guarded memory, `fiber` runs a closure
//! on it, `body` adds the life cycle, and `owned` and `scoped` decide who may resume it.

mod body;
mod error;
mod fiber;
mod owned;
mod scoped;
mod stack;
pub(crate) mod support;
mod yielder;

pub use error::{NotSuspended, ResumeError, StackError};
pub use owned::Stackful;
pub use scoped::Scoped;
pub use yielder::Yielder;
