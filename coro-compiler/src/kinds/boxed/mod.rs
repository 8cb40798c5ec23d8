//! The option `boxed`, for a coroutine of any kind.

mod lifetime;
mod link;

use crate::definition::Definition;
use crate::driver::Plan;
use crate::front::choice::Kind;
use crate::front::function::Function;
use crate::front::interface::Interface;
use crate::front::options::Boxing;
use crate::front::types;
use crate::syntax::Operator;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Error, Lifetime, Type};

/// The expression that makes the boxed coroutine. `lower` is the back end of its kind.
pub(super) fn compile(
    plan: &Plan,
    boxing: &Boxing,
    lower: impl Fn(&Definition) -> syn::Result<TokenStream>,
) -> syn::Result<TokenStream> {
    let definition: &Definition = &plan.definition;
    let name: &str = &definition.name;
    let marker: TokenStream = match boxing.send {
        Some(_) => quote!(::coro::__private::Sendable),
        None => quote!(::coro::__private::Local),
    };
    if plan.kind == Kind::Stream {
        let stream: TokenStream = lower(definition)?;
        let boxed: TokenStream = stream_type(&definition.yield_type, boxing, &quote!('_));
        return Ok(
            quote!(::core::convert::identity::<#boxed>(::coro::__private::Box::pin(#stream))),
        );
    }
    if plan.kind == Kind::Pinned {
        let pinned: TokenStream = lower(definition)?;
        return Ok(quote!(#marker::joining(#pinned)));
    }
    if plan.kind == Kind::Machine && plan.survey.operators.contains(&Operator::YieldFrom) {
        let machine: TokenStream = lower(&link::linked(definition, &marker))?;
        return Ok(quote!({
            use ::coro::__private::LinkAny as _;
            #marker::linked(#name, #machine)
        }));
    }
    let (coroutine, resume_type): (TokenStream, &Type) =
        (lower(definition)?, &definition.resume_type);
    Ok(quote!(#marker::plain::<#resume_type, _, _>(#name, #coroutine)))
}

/// The function's return type. This may add lifetimes and bounds to its signature.
pub(super) fn return_type(
    function: &mut Function,
    boxing: &Boxing,
    kind: Kind,
) -> syn::Result<TokenStream> {
    let lifetime: Lifetime = match &boxing.lifetime {
        Some(written) => written.clone(),
        None => lifetime::infer(&mut function.signature, &mut function.interface),
    };
    let Interface {
        resume_type,
        yield_type,
        return_type,
        ..
    } = &function.interface;
    Ok(match (kind, boxing.send) {
        (Kind::Stream, _) if types::is_unit(return_type) => {
            stream_type(yield_type, boxing, &lifetime)
        }
        (Kind::Stream, _) => {
            let message: &str = "a `boxed` stream has nowhere to put a result: \
                                 yield it and remove the return type, or remove `boxed`";
            return Err(Error::new_spanned(return_type, message));
        }
        (_, Some(_)) => {
            quote!(::coro::SendBoxed<#lifetime, #yield_type, #resume_type, #return_type>)
        }
        (_, None) => quote!(::coro::Boxed<#lifetime, #yield_type, #resume_type, #return_type>),
    })
}

/// The type that `futures` calls `BoxStream`, or `LocalBoxStream`.
fn stream_type(item: &Type, boxing: &Boxing, lifetime: &impl ToTokens) -> TokenStream {
    let send: Option<TokenStream> = boxing.send.map(|_| quote!(+ ::core::marker::Send));
    quote! {
        ::core::pin::Pin<::coro::__private::Box<dyn ::coro::__private::Stream<Item = #item> #send + #lifetime>>
    }
}
