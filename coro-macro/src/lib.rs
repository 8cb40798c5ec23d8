//! The procedural macros of `coro`: a shim over `coro-compiler`. Use them through `coro`.
#![forbid(unsafe_code)]
#![warn(missing_docs)]

use coro_compiler::{Environment, Features, Input};
use proc_macro::TokenStream;

const ENVIRONMENT: Environment<'static> = Environment {
    features: Features {
        alloc: cfg!(feature = "alloc"),
        serde: cfg!(feature = "serde"),
        stream: cfg!(feature = "stream"),
    },
    cfg: None,
    guards: true,
    // A macro is built with the debug assertions of the profile that uses it.
    optimise: !cfg!(debug_assertions),
};

// rustdoc appends these two descriptions to those that `coro` gives.

/// `docs/guide.md` in the repository introduces this attribute.
#[proc_macro_attribute]
pub fn coroutine(options: TokenStream, item: TokenStream) -> TokenStream {
    let (options, item) = (options.into(), item.into());
    coro_compiler::expand(&Input::Function { options, item }, &ENVIRONMENT).into()
}

/// `docs/kinds.md` in the repository has the rules of this macro.
#[proc_macro]
pub fn generator(input: TokenStream) -> TokenStream {
    coro_compiler::expand(&Input::Generator(input.into()), &ENVIRONMENT).into()
}

/// The second call for a coroutine that has `#[cfg]` inside it.
#[doc(hidden)]
#[proc_macro_attribute]
pub fn configured(arguments: TokenStream, probe: TokenStream) -> TokenStream {
    coro_compiler::expand_configured(arguments.into(), probe.into(), &ENVIRONMENT).into()
}
