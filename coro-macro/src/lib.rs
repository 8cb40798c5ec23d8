//! The procedural macros of `coro`: a shim over `coro-compiler`. Use them through `coro`.
#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod manual;

use coro_compiler::{Environment, Features, Input};
use proc_macro::TokenStream;
use std::sync::LazyLock;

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

/// Whether rust-analyzer has loaded these macros, which it does in a program of its own.
///
/// Asking by `cfg(rust_analyzer)` would make rustc parse a second copy of each body, and the editor
/// wait for the compiler's passes at each keystroke.
static IS_IN_EDITOR: LazyLock<bool> = LazyLock::new(|| {
    let program = std::env::current_exe().unwrap_or_default();
    (program.file_name()).is_some_and(|it| it.as_encoded_bytes().starts_with(b"rust-analyzer"))
});

fn expand(input: &Input) -> TokenStream {
    match *IS_IN_EDITOR {
        true => coro_compiler::expand_for_editor(input, &ENVIRONMENT).into(),
        false => coro_compiler::expand(input, &ENVIRONMENT).into(),
    }
}

// rustdoc appends these two descriptions to those that `coro` gives.

/// `docs/guide.md` in the repository introduces this attribute.
#[proc_macro_attribute]
pub fn coroutine(options: TokenStream, item: TokenStream) -> TokenStream {
    let (options, item) = (options.into(), item.into());
    expand(&Input::Function { options, item })
}

/// `docs/kinds.md` in the repository has the rules of this macro.
#[proc_macro]
pub fn generator(input: TokenStream) -> TokenStream {
    expand(&Input::Generator(input.into()))
}

/// The second call for a coroutine that has `#[cfg]` inside it.
#[doc(hidden)]
#[proc_macro_attribute]
pub fn configured(arguments: TokenStream, probe: TokenStream) -> TokenStream {
    coro_compiler::expand_configured(arguments.into(), probe.into(), &ENVIRONMENT).into()
}

/// The second call for a body that is shown to rust-analyzer.
#[doc(hidden)]
#[proc_macro]
pub fn editor_body(input: TokenStream) -> TokenStream {
    coro_compiler::expand_editor_body(input.into()).into()
}

/// A module for each page of the manual. Only rustdoc calls it.
#[doc(hidden)]
#[proc_macro]
pub fn manual(_: TokenStream) -> TokenStream {
    let modules = manual::modules().expect("the manual can be read");
    modules.parse().expect("each page is a string literal")
}
