//! What the compiler must know of the build that it works for.

use proc_macro2::TokenStream;

/// The cargo features of `coro` that are on.
///
/// `stackful` is not among them. It also depends on the target, so generated code asks the runtime.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Features {
    /// Allows `boxed`.
    pub alloc: bool,
    /// Allows `serde`.
    pub serde: bool,
    /// Allows `async` bodies.
    pub stream: bool,
}

impl Features {
    /// Every feature.
    pub const ALL: Self = Self {
        alloc: true,
        serde: true,
        stream: true,
    };
}

/// What the compiler must know of the build that it works for.
#[derive(Clone, Copy)]
pub struct Environment<'a> {
    /// An option whose feature is off is refused.
    pub features: Features,
    /// Says whether a `cfg` predicate holds. Without it, a coroutine that has one expands to a
    /// second macro call, to which rustc passes the answers.
    pub cfg: Option<&'a dyn Fn(&TokenStream) -> bool>,
    /// Adds statements that only improve diagnostics. Output that is meant to be read can do
    /// without, unless it is nested in another coroutine and a macro hides one of its yields.
    pub guards: bool,
    /// Repeats code and adds hints. That is faster once it is optimised, and slower to check.
    pub optimise: bool,
}
