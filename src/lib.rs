//! Coroutines for stable Rust.
#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

pub use coro_runtime::{Coroutine, CoroutineState, Machine, Status};

#[allow(unused_imports, reason = "empty where stacks are unavailable")]
pub use coro_runtime::stackful::*;

#[doc(hidden)]
pub use coro_runtime::__private;
