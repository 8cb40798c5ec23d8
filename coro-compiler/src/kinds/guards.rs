//! Statements around a coroutine that are there only for the sake of diagnostics.

use crate::definition::Definition;
use crate::front::survey::Survey;
use crate::old_lints;
use crate::syntax::Operator;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

/// Counts as a use of `use coro::yield_`, which the rewritten body no longer reaches.
///
/// An import takes a name in every namespace that has it. The module makes sure that one does.
pub(super) fn use_imports(survey: &Survey) -> Option<TokenStream> {
    let names = survey
        .operators
        .iter()
        .map(|it| Ident::new(it.name(), Span::call_site()));
    survey
        .yields()
        .then(|| quote!({ #(mod #names {} use #names as _;)* }))
}

/// A state machine has consumed every operator that it can see. One that another macro hides must
/// be an error, and must not reach the definition of an enclosing coroutine.
pub(super) fn refuse_hidden(survey: &Survey) -> Option<TokenStream> {
    let definitions = Operator::ALL.into_iter().map(refuse);
    (survey.calls_other_macros).then(|| old_lints::operators(definitions.collect()))
}

/// A definition after which `operator` is an error.
pub(super) fn refuse(operator: Operator) -> TokenStream {
    let name: Ident = Ident::new(operator.name(), Span::call_site());
    quote! {
        macro_rules! #name {
            ($($operands:tt)*) => { ::coro::__private::hidden! { #name } };
        }
    }
}

/// Counts as a use of the `mut` in `mut self`, which a state machine binds anew.
pub(super) fn use_mut_self(definition: &Definition) -> Option<TokenStream> {
    match &definition.parameters.first()?.pattern {
        syn::Pat::Ident(it) if it.ident == "self" && it.mutability.is_some() => {
            let receiver = &it.ident;
            Some(quote!(let _ = &mut #receiver;))
        }
        _ => None,
    }
}
