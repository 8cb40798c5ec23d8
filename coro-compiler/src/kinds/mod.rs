//! Hands a `Definition` to the back end of its kind, and puts the result in the user's form.
//!
//! `machine` is a compiler of its own. The other kinds leave the work to rustc: they put the body,
//! as written, into a closure, with the operators defined as local macros. `choice` puts a state
//! machine and its fallback together.

mod boxed;
mod choice;
mod closure;
mod future;
mod guards;
mod lifetime;
mod recursion;
mod stackful;

use crate::definition::Definition;
use crate::environment::Environment;
use crate::front::choice::Kind;
use crate::front::form::Form;
use crate::front::interface::Interface;
use crate::front::plan::Plan;
use proc_macro2::TokenStream;
use quote::quote;

pub(crate) fn emit(mut plan: Plan, environment: &Environment<'_>) -> syn::Result<TokenStream> {
    let mut statements = TokenStream::new();
    if plan.form.body().is_some() {
        if environment.guards {
            statements.extend(guards::use_imports(&plan.survey));
        }
        if plan.kind == Kind::Machine {
            statements.extend(guards::refuse_hidden(&plan.survey).filter(|_| environment.guards));
            statements.extend(guards::use_mut_self(&plan.definition));
        }
        statements.extend(coroutine(&mut plan, environment.optimise)?);
    }
    let rewritten = match &mut plan.form {
        Form::Generator(_) => quote!({ #statements }),
        Form::Function(function) => {
            let output = match &plan.options.boxed {
                Some(boxing) => boxed::return_type(function, boxing, plan.kind)?,
                None => return_type(&function.interface, &plan.definition, plan.kind),
            };
            function.rewritten(&output, &statements)
        }
    };
    Ok(match plan.kind {
        Kind::Stackful => stackful::if_available(&rewritten, plan.reason),
        _ => rewritten,
    })
}

/// The expression that makes the coroutine. This may add a lifetime to the signature.
fn coroutine(plan: &mut Plan, optimise: bool) -> syn::Result<TokenStream> {
    let definition = &plan.definition;
    if let Some(boxing) = &plan.options.boxed {
        return boxed::compile(plan, boxing, optimise);
    }
    Ok(match plan.kind {
        Kind::Machine => {
            recursion::check(definition)?;
            let made = choice::make(definition, optimise)?;
            if let (Form::Function(function), true) = (&mut plan.form, made.mixes_lifetimes()) {
                lifetime::add_shortest(&mut function.signature, &mut function.interface);
            }
            choice::behind_a_machine(made, definition)
        }
        Kind::Pinned | Kind::Stream => future::compile(definition, plan.kind),
        Kind::Stackful => stackful::compile(definition, plan.options.stack_size.as_ref()),
    })
}

/// Our `impl` token is of edition 2024, so it captures every lifetime whatever the user's edition.
fn return_type(interface: &Interface, definition: &Definition, kind: Kind) -> TokenStream {
    let Interface {
        resume_type,
        yield_type,
        return_type,
        loans,
    } = interface;
    let (wrapper, description): (TokenStream, TokenStream) = match kind {
        Kind::Machine => (quote!(Machine), quote!(Step)),
        Kind::Pinned => (quote!(Pinned), quote!(FutureBody)),
        Kind::Stackful => (quote!(Stackful), quote!(StackBody)),
        Kind::Stream if definition.takes_inputs() => (quote!(Streaming), quote!(AsyncBody)),
        Kind::Stream => (quote!(Streaming), quote!(FutureBody)),
    };
    if definition.lends {
        let family = future::family(yield_type);
        return quote!(::coro::#wrapper<impl ::coro::__private::LendingBody<Lends = #family>>);
    }
    let binder: Option<TokenStream> = (!loans.is_empty()).then(|| quote!(for<#(#loans),*>));
    let clone: Option<TokenStream> = definition.clone.then(|| quote!(+ ::core::clone::Clone));
    let serde: Option<TokenStream> = definition.serde.then(|| quote!(+ ::coro::__private::Save));
    quote! {
        ::coro::#wrapper<
            impl #binder ::coro::__private::#description<#resume_type, Yield = #yield_type, Return = #return_type>
                #clone #serde
        >
    }
}
