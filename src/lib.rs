//! Coroutines for stable Rust.
//!
//! Put [`macro@coroutine`] on a function, or give a closure to [`generator!`]. The result is a
//! [`Coroutine`], and an [`Iterator`] if it takes no input and has no result. Start with the
//! [guide](manual::guide), the first page of the [`manual`].
//!
//! ```
//! #[coro::coroutine(yield = u32)]
//! fn countdown(from: u32) {
//!     for n in (1..=from).rev() {
//!         yield_!(n);
//!     }
//! }
//!
//! assert_eq!(countdown(3).collect::<Vec<_>>(), [3, 2, 1]);
//! ```
#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod macros;

#[cfg(feature = "stream")]
pub use coro_runtime::Streaming;
#[cfg(feature = "alloc")]
pub use coro_runtime::{Boxed, SendBoxed};
pub use coro_runtime::{Coroutine, CoroutineState, Machine, Pinned, Status, Yields};
#[cfg(feature = "serde")]
pub use coro_runtime::{LoadError, load, load_with};

#[allow(unused_imports, reason = "empty where stacks are unavailable")]
pub use coro_runtime::stackful::*;

/// Turns a function into a coroutine. Calling it runs none of the body.
///
/// ```
/// #[coro::coroutine(yield = u64)]
/// fn fibonacci() {
///     let (mut a, mut b) = (0, 1);
///     loop {
///         yield_!(a);
///         (a, b) = (b, a + b);
///     }
/// }
///
/// assert_eq!(fibonacci().take(5).collect::<Vec<_>>(), [0, 1, 1, 2, 3]);
/// ```
///
/// It goes on a free function, a method or a trait method. The declared return type is what the
/// coroutine completes with. On an `async fn` it gives a stream (cargo feature `stream`).
///
/// | Written | Meaning |
/// |---|---|
/// | `yield = T` | The yielded type, `()` if left out. Lifetimes are elided as in a return type. |
/// | `lend = &T` | In place of `yield`. An item may borrow the body's own variables until the next is asked for: see [`Pinned::next`]. |
/// | `#[resume] pat: R` | This parameter is left out of the call and receives the first resume's input. An elided lifetime in `R` is fresh at each resume. |
/// | `machine` | The body must be a state machine. Without this option, a body that cannot be one falls back to a boxed future. |
/// | `pinned` | The body runs as a future that the caller pins, so it may borrow its own locals with no box. |
/// | `stackful`, `stack_size = N` | The body runs on a stack of its own. |
/// | `boxed`, `boxed(Send)` | The coroutine's type can be named, as a `dyn` trait or mutual recursion needs. |
/// | `len = EXPRESSION` | The number of items, computed from the parameters. It gives `size_hint` and `ExactSizeIterator`. |
/// | `clone` | The coroutine is `Clone`. |
/// | `serde` | The coroutine can be saved and loaded (cargo feature `serde`). |
/// | `serde(version = N)` | As `serde`, and a save also loads into an edited body of the same version, if it fits. |
/// | `crate = path` | Where `coro` is, if the dependency is renamed or re-exported. |
///
/// The body suspends with [`yield_!`], [`yield_from!`] and [`yielder!`]. Where no return type is
/// declared and the yielded type is a `Result` or an `Option`, `?` yields the error and ends.
///
/// Write the attribute by its path, or import it under another name: a plain `#[coroutine]`
/// collides with an attribute built into rustc.
pub use coro_macro::coroutine;

/// Makes a coroutine of a closure, whose types are inferred.
///
/// ```
/// let numbers = [1, 2, 3, 4];
/// let evens = coro::generator!(|| for n in &numbers { if n % 2 == 0 { yield n } });
/// assert_eq!(evens.collect::<Vec<_>>(), [&2, &4]);
/// ```
///
/// The options of [`macro@coroutine`] come before the closure. The closure's one parameter, if
/// any, receives the first resume's input. An `async` closure makes a stream, and may use
/// `for await`. The `yield` keyword means [`yield_!`].
///
/// With `move` the coroutine takes the variables that it names, whole. Without `move` it borrows them.
pub use coro_macro::generator;

/// The pages of the repository's `docs` directory. Start with the [guide](manual::guide).
#[cfg(all(doc, not(doctest)))]
pub mod manual {
    coro_macro::manual!();
}

/// What only generated code needs. It is not part of the public interface.
#[doc(hidden)]
pub mod __private {
    pub use crate::__coro_hidden as hidden;
    pub use crate::__coro_opaque as opaque;
    pub use crate::if_it_is_recursive_add_the_option_boxed;
    pub use crate::in_a_trait_impl_write_boxed_static;
    pub use coro_macro::{configured, editor_body};
    pub use coro_runtime::__private::*;
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}

#[cfg(doctest)]
#[doc = include_str!("../docs/guide.md")]
mod guide_page {}

#[cfg(doctest)]
#[doc = include_str!("../docs/semantics.md")]
mod semantics_page {}

#[cfg(doctest)]
#[doc = include_str!("../docs/architecture.md")]
mod architecture_page {}

#[cfg(all(doctest, feature = "stackful"))]
#[doc = include_str!("../docs/operators.md")]
mod operators_page {}

#[cfg(all(doctest, feature = "stackful"))]
#[doc = include_str!("../docs/stackful.md")]
mod stackful_page {}

#[cfg(all(doctest, feature = "alloc", feature = "stream"))]
#[doc = include_str!("../docs/kinds.md")]
mod kinds_page {}

#[cfg(all(doctest, feature = "stream"))]
#[doc = include_str!("../docs/migrating.md")]
mod migrating_page {}

#[cfg(all(doctest, feature = "serde", feature = "std"))]
#[doc = include_str!("../docs/lending-cloning-saving.md")]
mod lending_cloning_saving_page {}

#[cfg(all(doctest, feature = "serde", feature = "std"))]
#[doc = include_str!("../docs/save-format.md")]
mod save_format_page {}
