//! Rewrites a function into a coroutine.
#![forbid(unsafe_code)]

mod definition;
mod machine;
