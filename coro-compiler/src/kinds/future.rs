//! The back end of pinned coroutines, streams and the fallback: the body becomes an async closure, in
//! which a yield is an `.await`.

use super::closure::{self, hidden};
use super::guards;
use crate::definition::{Definition, Fallibility};
use crate::front::choice::Kind;
use crate::front::types::is_never;
use crate::machine;
use crate::syntax::Operator;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::Lifetime;

/// Lowers `definition` to an expression of type `coro::Pinned<..>` or `coro::Streaming<..>`.
pub(super) fn compile(definition: &Definition, kind: Kind) -> TokenStream {
    let (name, body) = (&definition.name, body(definition, kind, None));
    match kind {
        Kind::Stream => quote!(#body.stream(#name)),
        _ => quote!(#body.pinned(#name)),
    }
}

/// The async closure, as the runtime's `Closure`. For `Kind::Machine` it is the fallback's.
/// The statement `gate` comes first in it.
pub(super) fn body(definition: &Definition, kind: Kind, gate: Option<TokenStream>) -> TokenStream {
    let Definition {
        resume_type,
        yield_type,
        return_type,
        ..
    } = definition;
    let (handle, types): (Ident, Ident) = (hidden("__coro_handle"), hidden("__coro_types"));
    let input: Ident = closure::first_input();

    // A label cannot be reached from a closure or an `async` block. So a yield that a macro has
    // moved into one fails the build, and rustc's error prints this name.
    let label: Lifetime = Lifetime::new(
        "'a_macro_has_moved_this_yield_into_a_closure_or_an_async_block",
        Span::mixed_site(),
    );
    let access: TokenStream = quote! {
        if false { break #label ::coro::__private::unreached() } else { #handle.reborrow() }
    };
    let operands: TokenStream = quote!($first, |item| item, #access);
    let (import, delegate) = match kind {
        Kind::Stream => (
            quote!(
                use ::coro::__private::IntoNested as _;
            ),
            quote!(#types.delegate_async($child.__coro_nested(), #operands)),
        ),
        _ if definition.is_boxed => (
            quote!(
                use ::coro::__private::JoinAny as _;
            ),
            quote!(::coro::__private::Joiner($child).join(#types, #operands)),
        ),
        _ => (quote!(), quote!(#types.delegate($child, #operands))),
    };
    let item = hidden("__coro_item");
    let suspend = match kind {
        // As in a state machine, the operand's temporaries end first.
        Kind::Machine => {
            quote!({ let #item = #types.item($value); #types.suspend(#item, #access).await })
        }
        _ => quote!(#types.suspend($value, #access).await),
    };
    let no_yielder: TokenStream = guards::refuse(Operator::Yielder);
    let operators: TokenStream = quote! {
        #import
        macro_rules! yield_ {
            () => { yield_!(()) };
            ($value:expr $(,)?) => { #suspend };
        }
        macro_rules! yield_from {
            ($child:expr $(,)?) => { yield_from!($child, ()) };
            ($child:expr, $first:expr $(,)?) => { #delegate.await };
        }
        #no_yielder
    };

    // rustc checks an async closure's body before it looks at the declared output, so a first
    // `return` must say what the others are coerced to.
    let (start, output_hint) = match definition.fallibility {
        Fallibility::Always => (
            quote!(failing),
            quote!(if false { return #types.succeed(()); }),
        ),
        Fallibility::Maybe => (quote!(failing), quote!()),
        Fallibility::Never if is_never(return_type) => (quote!(returning), quote!()),
        Fallibility::Never => {
            let option = quote!(::core::option::Option);
            let hint = quote!(if let #option::Some::<#return_type>(#input) = #option::None { return #input; });
            (quote!(returning), hint)
        }
    };
    let mode: Option<TokenStream> = closure::capture_mode(definition);
    let prologue: TokenStream = closure::prologue(definition);
    let body: TokenStream = closure::body(
        definition,
        &operators,
        &quote!(#types.yielded()),
        &|unit| quote!(#types.succeed(#unit)),
    );
    let coroutine: TokenStream = quote! {
        ::coro::__private::#start::<#yield_type, #resume_type, _, _>(async #mode |mut #handle, #input| {
            #gate
            let #types = ::coro::__private::Types::of(&#handle);
            #output_hint
            #prologue
            #label: { #body }
        })
    };
    if kind == Kind::Stream {
        return coroutine;
    }
    // The user has written no `.await` for these lints to speak of.
    let result: Ident = hidden("__coro_pinned");
    // What the state machine may do draws no warning from its fallback either.
    let lints = (kind == Kind::Machine).then(machine::allowed_lints);
    quote!({
        #lints
        #[allow(clippy::await_holding_lock, clippy::await_holding_refcell_ref)]
        let #result = #coroutine;
        #result
    })
}
