//! Defines the operators around a state machine, which has consumed every one that it can see.
//!
//! One that another macro hides must be an error, and must not reach an enclosing coroutine's
//! definition. Calling each once also counts as a use of the user's `use coro::yield_`.

use crate::front::survey::Survey;
use crate::syntax::Operator;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

pub(super) fn for_machine(survey: &Survey) -> TokenStream {
    Operator::ALL
        .into_iter()
        .filter(|it| survey.calls_other_macros || survey.operators.contains(it))
        .map(refuse)
        .collect()
}

/// Statements after which `operator` is an error.
pub(super) fn refuse(operator: Operator) -> TokenStream {
    let name: Ident = Ident::new(operator.name(), Span::call_site());
    quote! {
        macro_rules! #name {
            (@defined) => {};
            ($($operands:tt)*) => { ::coro::__private::hidden! { #name $($operands)* } };
        }
        #name!(@defined);
    }
}
