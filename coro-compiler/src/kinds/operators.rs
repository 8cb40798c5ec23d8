//! Defines `yield_!`, `yield_from!` and `yielder!` as macros around a body.

use crate::front::survey::Survey;
use crate::syntax::Operator;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

/// Definitions for a state machine, which has consumed every operator that it can see.
///
/// One that another macro hides must be an error, and must not reach an enclosing coroutine's
/// definition. Calling each once also counts as a use of `use coro::yield_`.
pub(super) fn guards(survey: &Survey) -> TokenStream {
    let needed = Operator::ALL
        .into_iter()
        .filter(|it| survey.calls_other_macros || survey.operators.contains(it));
    let definitions = needed.map(|operator| {
        let name: Ident = Ident::new(operator.name(), Span::call_site());
        quote! {
            macro_rules! #name {
                ($($operands:tt)*) => { ::coro::__private::hidden!(#name $($operands)*) };
            }
            #name!(@defined);
        }
    });
    definitions.collect()
}
