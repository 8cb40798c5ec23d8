//! Coroutines that run on a stack of their own, and the operators built on them.
//!
//! Each layer uses only those before it: `stack` hands out guarded memory, `fiber` runs a closure
//! on it, `body` adds the life cycle, and `owned`, `scoped` and `shared` decide who may resume it.
//! `handle` is the face of `shared`, and the public modules are control operators written with those.
//!
//! The safety arguments take it that a `'static` body borrows nothing from outside its stack. The
//! exception is a thread-local's `with`, which cannot be detected: see [`Yielder::suspend`].

mod advice;
mod body;
pub mod continuation;
mod error;
mod fiber;
mod handle;
mod operators;
mod owned;
mod parcel;
mod scoped;
mod shared;
mod stack;
pub mod subcontinuation;
pub(crate) mod support;
pub mod symmetric;
mod yielder;

pub use error::{NotSuspended, ResumeError, StackError};
pub use handle::{Current, Handle};
pub use owned::Stackful;
pub use scoped::Scoped;
pub use yielder::Yielder;
