//! Prepares the operand of a `yield_from!`, which may be iterable in place of a coroutine.
//!
//! A state machine has the same steps, in `desugar::yields`.

use super::closure::hidden;
use crate::definition::Definition;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

/// `operand` if it is a coroutine, and otherwise a coroutine of its items.
pub(super) fn resumable(
    definition: &Definition,
    operand: &TokenStream,
    has_first_input: bool,
) -> TokenStream {
    prepared(definition, operand, has_first_input, "__coro_can_resume")
}

/// As [`resumable`], where a stream will do too.
pub(super) fn pollable(
    definition: &Definition,
    operand: &TokenStream,
    has_first_input: bool,
) -> TokenStream {
    prepared(definition, operand, has_first_input, "__coro_can_poll")
}

fn prepared(
    definition: &Definition,
    operand: &TokenStream,
    has_first_input: bool,
    question: &str,
) -> TokenStream {
    let input = definition.input_of_a_delegate(has_first_input);
    let question = Ident::new(question, Span::call_site());
    quote!(::coro::__private::Delegate::<_, #input, _>::new(#operand).#question().__coro_iterable())
}

/// The imports that the expressions of this module need.
pub(super) fn imports() -> TokenStream {
    quote!(
        #[allow(unused_imports)]
        use ::coro::__private::{NotADelegate as _, WithNoFirstInput as _};
    )
}

/// `yield_from!(child)` in a body that has inputs. An iterator's first item gets it the first input.
pub(super) fn with_no_first_input(child: &TokenStream) -> TokenStream {
    let (delegate, value) = (hidden("__coro_delegate"), hidden("__coro_value"));
    let beginning = quote!(::coro::__private::Beginning);
    quote!(match #child {
        mut #delegate => match #delegate.__coro_begin() {
            #beginning::Input(#value) => yield_from!(#delegate, #value),
            #beginning::Item(#value) => {
                let #value = yield_!(#value);
                yield_from!(#delegate, #value)
            }
            #beginning::Result(#value) => #value,
        },
    })
}
