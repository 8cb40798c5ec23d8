//! Coroutines whose body is a future made by rustc: `pinned` ones, and streams.
//!
//! A yield puts its value into a `slot` and returns `Pending`. The `frame` that owns both the slot
//! and the future takes the value out, and puts the next input in. `pinned` and `stream` are the
//! public faces of a frame, and `nested` is `yield_from!`.

pub(crate) mod ending;
pub(crate) mod frame;
pub(crate) mod nested;
pub(crate) mod pinned;
pub(crate) mod slot;
#[cfg(feature = "stream")]
mod stream;
pub(crate) mod support;

pub use pinned::Pinned;
#[cfg(feature = "stream")]
pub use stream::Streaming;
