//! Hands a `Definition` to the back end of its kind, and puts the result in the user's form.
//!
//! `machine` is a compiler of its own. The other kinds leave the work to rustc: they put the body,
//! as written, into a closure, with the operators defined as local macros. `choice` puts a state
//! machine and its fallback together. `editor` is the back end for rust-analyzer.

mod boxed;
mod choice;
mod closure;
mod delegate;
pub(crate) mod editor;
mod future;
mod guards;
mod len;
mod lifetime;
mod stackful;

use crate::definition::Definition;
use crate::environment::Environment;
use crate::front::choice::Kind;
use crate::front::form::Form;
use crate::front::interface::Interface;
use crate::front::plan::Plan;
use choice::Made;
use proc_macro2::TokenStream;
use quote::quote;
use syn::parse_quote;

/// What the return type needs in case the function is recursive.
#[derive(Default)]
struct Recursion {
    /// What tells the body's calls of this function from those of another of its name.
    key: Option<TokenStream>,
    /// rustc may find that the type contains itself, and its error should then name the fix.
    needs_advice: bool,
}

pub(crate) fn emit(mut plan: Plan, environment: &Environment<'_>) -> syn::Result<TokenStream> {
    let (mut statements, mut recursion) = (TokenStream::new(), Recursion::default());
    if plan.form.body().is_some() {
        if environment.guards {
            statements.extend(guards::use_imports(&plan.survey));
        }
        if plan.kind == Kind::Machine {
            statements.extend(guards::refuse_hidden(&plan.survey).filter(|_| environment.guards));
            statements.extend(guards::use_mut_self(&plan.definition));
        }
        statements.extend(len::evaluate(&mut plan));
        let coroutine = coroutine(&mut plan, environment, &mut recursion)?;
        statements.extend(match plan.options.boxed {
            Some(_) => coroutine,
            None => len::counted(&plan, coroutine),
        });
    }
    let rewritten = match &mut plan.form {
        Form::Generator(_) => quote!({ #statements }),
        Form::Function(function) => {
            let written_lifetimes = function.signature.generics.lifetimes().count();
            let output = match &plan.options.boxed {
                Some(boxing) => boxed::return_type(function, boxing, plan.kind)?,
                None => {
                    let has_len = plan.options.len.is_some();
                    return_type(
                        &function.interface,
                        &plan.definition,
                        plan.kind,
                        &recursion,
                        has_len,
                    )
                }
            };
            if recursion.key.is_some() {
                // The key is more than a trait's signature promises.
                (function.attributes).push(parse_quote!(#[allow(refining_impl_trait)]));
            }
            let rewritten = function.rewritten(&output, &statements);
            match plan.options.boxed.is_some() && environment.guards {
                true => boxed::with_advice(rewritten, function, written_lifetimes),
                false => rewritten,
            }
        }
    };
    Ok(match plan.kind {
        Kind::Stackful => stackful::if_available(&rewritten, plan.reason),
        _ => rewritten,
    })
}

/// The expression that makes the coroutine. This may add a lifetime to the signature.
fn coroutine(
    plan: &mut Plan,
    environment: &Environment<'_>,
    recursion: &mut Recursion,
) -> syn::Result<TokenStream> {
    let (definition, optimise) = (&plan.definition, environment.optimise);
    if let Some(boxing) = &plan.options.boxed {
        return boxed::compile(plan, boxing, optimise);
    }
    Ok(match plan.kind {
        Kind::Machine => {
            let made = choice::make(definition, optimise)?;
            if let (Form::Function(function), true) = (&mut plan.form, made.mixes_lifetimes()) {
                lifetime::add_shortest(&mut function.signature, &mut function.interface);
            }
            if let Made::Machine(machine) | Made::Open(machine) = &made {
                recursion.key.clone_from(&machine.key);
                recursion.needs_advice = machine.may_hold_itself && environment.guards;
            }
            choice::behind_a_machine(made, definition)
        }
        Kind::Pinned | Kind::Stream => future::compile(definition, plan.kind),
        Kind::Stackful => stackful::compile(definition, plan.options.stack_size.as_ref()),
    })
}

/// Our `impl` token is of edition 2024, so it captures every lifetime whatever the user's edition.
fn return_type(
    interface: &Interface,
    definition: &Definition,
    kind: Kind,
    recursion: &Recursion,
    has_len: bool,
) -> TokenStream {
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
    let len = has_len.then(|| quote!(+ ::coro::__private::HasLen));
    let key = recursion.key.iter();
    let bounds = quote! {
        #binder ::coro::__private::#description<#resume_type, Yield = #yield_type, Return = #return_type>
            #clone #serde #len #(+ ::coro::__private::machine::recursion::MadeBy<#key>)*
    };
    match recursion.needs_advice {
        true => {
            quote!(::coro::#wrapper<::coro::__private::if_it_is_recursive_add_the_option_boxed!(#bounds)>)
        }
        false => quote!(::coro::#wrapper<impl #bounds>),
    }
}
