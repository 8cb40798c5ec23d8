//! The option `boxed`, for a coroutine of any kind.

mod link;

use super::choice::{self, Made};
use super::{future, lifetime, stackful};
use crate::definition::{Captures, Definition};
use crate::front::choice::Kind;
use crate::front::function::Function;
use crate::front::interface::Interface;
use crate::front::options::Boxing;
use crate::front::plan::Plan;
use crate::front::types;
use crate::syntax::{Operator, is_word};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Error, Lifetime, Type, Visibility};

/// The expression that makes the boxed coroutine.
pub(super) fn compile(plan: &Plan, boxing: &Boxing, optimise: bool) -> syn::Result<TokenStream> {
    let definition = &plan.definition;
    let Definition {
        name, resume_type, ..
    } = definition;
    let marker = match boxing.send {
        Some(_) => quote!(::coro::__private::Sendable),
        None => quote!(::coro::__private::Local),
    };
    Ok(match plan.kind {
        Kind::Machine => machine(plan, &marker, optimise)?,
        Kind::Pinned => {
            let pinned = future::compile(definition, Kind::Pinned);
            quote!(#marker::joining(#pinned))
        }
        Kind::Stackful => {
            let stackful = stackful::compile(definition, plan.options.stack_size.as_ref());
            quote!(#marker::plain::<#resume_type, _, _>(#name, #stackful))
        }
        Kind::Stream => {
            let stream = super::len::counted(plan, future::compile(definition, Kind::Stream));
            let boxed = stream_type(&definition.yield_type, boxing, &quote!('_));
            quote!(::core::convert::identity::<#boxed>(::coro::__private::Box::pin(#stream)))
        }
    })
}

/// A state machine, or else its fallback, which needs no box of its own here.
fn machine(plan: &Plan, marker: &TokenStream, optimise: bool) -> syn::Result<TokenStream> {
    let definition = &plan.definition;
    let Definition {
        name,
        resume_type,
        yield_type,
        ..
    } = definition;
    let linked = (plan.survey.operators.contains(&Operator::YieldFrom))
        .then(|| link::linked(definition, marker));
    let import = linked.is_some().then(|| {
        quote!(
            use ::coro::__private::LinkAny as _;
        )
    });
    let pinned = || future::compile(definition, Kind::Machine);
    let boxed = match choice::make(linked.as_ref().unwrap_or(definition), optimise)? {
        Made::Machine(machine) if linked.is_some() => {
            let machine = machine.tokens;
            quote!(#marker::linked(#name, #machine))
        }
        Made::Machine(machine) => {
            let machine = machine.tokens;
            quote!(#marker::plain::<#resume_type, _, _>(#name, #machine))
        }
        Made::Open(machine) if definition.captures == Captures::None => {
            let mut machine = machine.tokens;
            if linked.is_some() {
                machine = quote!(::coro::__private::Linking(#machine));
            }
            let future = future::body(definition, Kind::Machine, choice::gate());
            let chosen = choice::either(definition, &machine, &quote!(#future.pinned(#name)));
            quote!(::coro::__private::Boxable::<#yield_type, #resume_type, #marker>::boxed(#chosen, #name))
        }
        // The two copies of a `generator!` have types that are too unlike to be inferred together.
        Made::Open(machine) => {
            let (warning, pinned) = (
                choice::warning(definition, machine.first_hazard.as_ref()),
                pinned(),
            );
            quote!(#warning #marker::joining(#pinned))
        }
        Made::Refused(refusal) => {
            let (warning, pinned) = (choice::warning(definition, Some(&refusal)), pinned());
            quote!(#warning #marker::joining(#pinned))
        }
    };
    Ok(quote!({ #import #boxed }))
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
    named_type(&function.interface, boxing, kind, &lifetime)
}

pub(super) fn named_type(
    interface: &Interface,
    boxing: &Boxing,
    kind: Kind,
    lifetime: &Lifetime,
) -> syn::Result<TokenStream> {
    let Interface {
        resume_type,
        yield_type,
        return_type,
        ..
    } = interface;
    Ok(match (kind, boxing.send) {
        (Kind::Stream, _) if types::is_unit(return_type) => {
            stream_type(yield_type, boxing, lifetime)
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

/// If a `self` by value has made us add a lifetime, a trait that lacks it gets an error with the fix.
pub(super) fn with_advice(
    rewritten: TokenStream,
    function: &Function,
    written_lifetimes: usize,
) -> TokenStream {
    let Function {
        signature,
        visibility,
        body,
        ..
    } = function;
    let by_value = (signature.receiver()).is_some_and(|it| types::lifetimes(&it.ty).is_empty());
    let may_implement_a_trait = matches!(visibility, Visibility::Inherited) && body.is_some();
    if !(by_value && may_implement_a_trait)
        || signature.generics.lifetimes().count() == written_lifetimes
    {
        return rewritten;
    }
    let tokens = Vec::from_iter(rewritten);
    let name = tokens
        .iter()
        .position(|it| is_word(it, "fn"))
        .map_or(0, |it| it + 2);
    let count = signature.generics.to_token_stream().into_iter().count();
    let (head, generics, rest) = (
        &tokens[..name],
        &tokens[name + 1..name + count - 1],
        &tokens[name + count..],
    );
    quote!(
        ::coro::__private::in_a_trait_impl_write_boxed_static! { [#(#head)*] [#(#generics)*] #(#rest)* }
    )
}

/// The type that `futures` calls `BoxStream`, or `LocalBoxStream`.
fn stream_type(item: &Type, boxing: &Boxing, lifetime: &impl ToTokens) -> TokenStream {
    let send: Option<TokenStream> = boxing.send.map(|_| quote!(+ ::core::marker::Send));
    let sync = boxing.sync.map(|_| quote!(+ ::core::marker::Sync));
    quote! {
        ::core::pin::Pin<::coro::__private::Box<dyn ::coro::__private::Stream<Item = #item> #send #sync + #lifetime>>
    }
}
