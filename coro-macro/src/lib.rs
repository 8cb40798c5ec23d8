//! The procedural macros of `coro`: a shim over `coro-compiler`.
#![forbid(unsafe_code)]
