//! Keeps compilers older than Rust 1.95 from blaming the user for generated code. With a newer one,
//! the output has none of this.

use crate::syntax::{choice_marker, is_word};
use proc_macro2::TokenStream;
use quote::quote;

/// The `definitions` of the operators, of which `unused_macros` would report the spare ones.
pub(crate) fn operators(definitions: TokenStream) -> TokenStream {
    if !cfg!(old_lints) {
        return definitions;
    }
    let allowed = definitions.into_iter().map(|token| {
        let allow = is_word(&token, "macro_rules").then(|| quote!(#[allow(unused_macros)]));
        quote!(#allow #token)
    });
    allowed.collect()
}

/// The statement that begins the closure of one copy of a body. Unless `falls_back` is what was
/// chosen, its value has an empty type, so the borrow checker skips all that follows.
///
/// After a call of such a type, `unused_variables` would take the closure's captures for unused.
/// It does not look at the type of an operator.
pub(crate) fn gate(falls_back: bool) -> TokenStream {
    let marker = choice_marker();
    match (cfg!(old_lints), falls_back) {
        (false, true) => quote!(#marker.prove();),
        (false, false) => quote!(#marker.disprove();),
        (true, true) => quote!(let _ = -#marker.by_operator();),
        (true, false) => quote!(let _ = !#marker.by_operator();),
    }
}
