//! Coroutines whose body is a future made by rustc: `pinned` ones, streams and the fallback.
//!
//! A yield hands its value over and returns `Pending`. The `frame` that polls the future takes the
//! value, and has the next input ready for the next poll. The values go by one of two routes:
//!
//! - The `mailbox` is on the stack of each poll, and is found through the waker. The future then
//!   holds no pointer to its own frame, so the optimiser can keep it in registers.
//! - The `slot` is in the frame. It is for a body that may wait for something other than its
//!   resumer. Such a body needs the caller's own waker, and goes on in a later poll.
//!
//! `stage` is the life cycle that both share. `pinned` and `stream` are the public faces of a frame,
//! and `nested` is `yield_from!`. `lending` and `inputs` wrap a frame, for the option `lend` and for an
//! `async` body that is resumed with values. `source` is `for await`.

pub(crate) mod ending;
pub(crate) mod frame;
pub(crate) mod identity;
#[cfg(feature = "stream")]
mod inputs;
mod lending;
pub(crate) mod mailbox;
pub(crate) mod nested;
pub(crate) mod pinned;
pub(crate) mod slot;
pub(crate) mod source;
pub(crate) mod stage;
#[cfg(feature = "stream")]
mod stream;
pub(crate) mod support;

pub use pinned::Pinned;
#[cfg(feature = "stream")]
pub use stream::Streaming;
