//! The state machine back end.

use crate::definition::Definition;
use proc_macro2::TokenStream;

/// Lowers `definition` to an expression of type `coro::Machine<impl Step<..>>`.
pub(crate) fn compile(definition: &Definition) -> syn::Result<TokenStream> {
    Err(syn::Error::new(
        definition.span,
        "the state machine back end is not written yet",
    ))
}
