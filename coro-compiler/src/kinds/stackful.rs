//! The stackful back end: the body becomes a closure, in which a yield is a call to its `Yielder`.

use super::closure::{self, hidden};
use super::delegate;
use crate::definition::{Definition, Fallibility};
use crate::front::choice::Reason;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::Expr;

/// Lowers `definition` to an expression of type `coro::Stackful<..>`.
pub(super) fn compile(definition: &Definition, stack_size: Option<&Expr>) -> TokenStream {
    let Definition {
        name,
        resume_type,
        yield_type,
        return_type,
        ..
    } = definition;
    let (yielder, input): (Ident, Ident) = (hidden("__coro_yielder"), closure::first_input());
    let operand = quote!(::coro::__private::Child($child).unscoped());
    let child = delegate::resumable(definition, &operand, true);
    let with_no_first_input = match definition.may_drop_inputs() {
        true => delegate::with_no_first_input(&delegate::resumable(definition, &operand, false)),
        false => quote!(yield_from!($child, ())),
    };
    let imports = delegate::imports();
    let [named_yield, named_delegation] = crate::front::names::rules(definition);
    let operators: TokenStream = quote! {
        use ::coro::__private::RunChild as _;
        #imports
        macro_rules! yield_ {
            #named_yield
            () => { yield_!(()) };
            ($value:expr $(,)?) => { #yielder.suspend($value) };
        }
        macro_rules! yield_from {
            #named_delegation
            ($child:expr $(,)?) => { #with_no_first_input };
            ($child:expr, $first:expr $(,)?) => {
                ::coro::__private::Child(#child).run(#yielder, $first, |item| item)
            };
        }
        macro_rules! yielder {
            () => { #yielder };
        }
    };

    let mode: Option<TokenStream> = closure::capture_mode(definition);
    let prologue: TokenStream = closure::prologue(definition);
    let body: TokenStream = closure::body(
        definition,
        &operators,
        &quote!(::coro::__private::yielded(#yielder)),
        &|unit| quote!(::coro::__private::succeed(#yielder, #unit)),
    );
    let hint = (definition.fallibility == Fallibility::Always)
        .then(|| quote!(if false { return ::coro::__private::succeed(#yielder, ()); }));
    let mut closure: TokenStream = quote!(#mode |#yielder, #input| { #hint #prologue #body });
    if definition.fallibility != Fallibility::Never {
        closure = quote!(::coro::__private::yielding_failure::<#yield_type, #resume_type, _, _>(#closure));
    }
    let stack_size: TokenStream = match stack_size {
        Some(bytes) => quote!(::core::option::Option::Some(#bytes)),
        None => quote!(::core::option::Option::None),
    };
    quote! {
        ::coro::__private::stackful::<#yield_type, #resume_type, #return_type, _>(#name, #stack_size, #closure)
    }
}

/// Only the runtime knows whether the target has stacks. If not, it puts an error at the `reason`.
pub(super) fn if_available(rewritten: &TokenStream, reason: Reason) -> TokenStream {
    let span: Span = match reason {
        Reason::Option(span) | Reason::YieldInClosure(span) | Reason::Yielder(span) => span,
        Reason::Default | Reason::Async(_) => Span::call_site(),
    };
    quote_spanned!(Span::call_site().located_at(span)=> ::coro::__private::with_stacks! { #rewritten })
}
