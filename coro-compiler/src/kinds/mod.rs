//! Hands a `Definition` to the back end of its kind, and puts the result in the user's form.
//!
//! `machine` is a compiler of its own. The other kinds leave the work to rustc: they put the body,
//! as written, into a closure, with the operators defined as local macros.

mod boxed;
mod closure;
mod future;
mod guards;
mod recursion;
mod stackful;

use crate::definition::Definition;
use crate::driver::Plan;
use crate::environment::Environment;
use crate::front::choice::Kind;
use crate::front::form::Form;
use crate::front::interface::Interface;
use crate::machine;
use proc_macro2::TokenStream;
use quote::quote;

pub(crate) fn emit(mut plan: Plan, environment: &Environment<'_>) -> syn::Result<TokenStream> {
    let mut statements: TokenStream = TokenStream::new();
    if plan.form.body().is_some() {
        if environment.guards {
            statements.extend(guards::use_imports(&plan.survey));
            if plan.kind == Kind::Machine {
                statements.extend(guards::refuse_hidden(&plan.survey));
            }
        }
        statements.extend(coroutine(&plan, environment.optimise)?);
    }
    let rewritten: TokenStream = match &mut plan.form {
        Form::Generator(_) => quote!({ #statements }),
        Form::Function(function) => {
            let output: TokenStream = match &plan.options.boxed {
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

/// The expression that makes the coroutine.
fn coroutine(plan: &Plan, optimise: bool) -> syn::Result<TokenStream> {
    let lower = |definition: &Definition| match plan.kind {
        Kind::Machine => machine::compile(definition, optimise),
        Kind::Pinned | Kind::Stream => Ok(future::compile(
            definition,
            plan.kind,
            plan.options.boxed.is_some(),
        )),
        Kind::Stackful => Ok(stackful::compile(
            definition,
            plan.options.stack_size.as_ref(),
        )),
    };
    match &plan.options.boxed {
        Some(boxing) => boxed::compile(plan, boxing, lower),
        None if plan.kind == Kind::Machine => {
            recursion::check(&plan.definition).and_then(|()| lower(&plan.definition))
        }
        None => lower(&plan.definition),
    }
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
        Kind::Stream => (quote!(Streaming), quote!(FutureBody)),
    };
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
