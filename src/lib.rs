//! Coroutines for stable Rust.
#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

pub use coro_runtime::{Coroutine, CoroutineState, Machine, Status};

#[doc(hidden)]
pub use coro_runtime::__private;
