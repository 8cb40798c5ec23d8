//! Hands a `Definition` to the back end of its kind, and puts the result in the user's form.

mod operators;

use crate::driver::Plan;
use crate::environment::Environment;
use crate::front::choice::Kind;
use crate::front::form::Form;
use crate::front::types::Interface;
use crate::machine;
use proc_macro2::TokenStream;
use quote::quote;

pub(crate) fn emit(plan: Plan, environment: &Environment<'_>) -> syn::Result<TokenStream> {
    if plan.kind != Kind::Machine || plan.options.boxed.is_some() {
        return Err(syn::Error::new(
            plan.definition.span,
            "this kind is not written yet",
        ));
    }
    let coroutine: TokenStream = match plan.form.body() {
        Some(_) => machine::compile(&plan.definition)?,
        None => TokenStream::new(),
    };
    let guards: Option<TokenStream> = environment.guards.then(|| operators::guards(&plan.survey));
    Ok(match &plan.form {
        Form::Generator(_) => quote!({ #guards #coroutine }),
        Form::Function(function) => {
            let Interface {
                resume_type,
                yield_type,
                return_type,
                loan,
            } = &function.interface;
            let binder = loan.as_ref().map(|loan| quote!(for<#loan>));
            let clone = plan
                .definition
                .clone
                .then(|| quote!(+ ::core::clone::Clone));
            let serde = plan
                .definition
                .serde
                .then(|| quote!(+ ::coro::__private::Save));
            let output = quote!(::coro::Machine<impl #binder ::coro::__private::Step<#resume_type, Yield = #yield_type, Return = #return_type> #clone #serde>);
            function.rewritten(&output, &quote!(#guards #coroutine))
        }
    })
}
