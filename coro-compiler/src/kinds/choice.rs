//! Chooses between the state machine and its fallback.
//!
//! Where the syntax decides, only one of them is emitted. Otherwise both are, and the machine's copy
//! gives a marker the type `Yes` or `No`. The branch that is not taken has no part in the result's type.
//!
//! ```text
//! if !falls_back.holds() { falls_back.if_no(machine) } else { falls_back.if_yes(fallback(future)) }
//! ```

use super::future;
use crate::definition::{Captures, Definition};
use crate::diagnostics;
use crate::front::choice::Kind;
use crate::machine::{self, Failure, Machine, Refusal};
use crate::old_lints;
use crate::syntax::{ONE_TYPE_FOR_TWO, choice_marker};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

pub(super) enum Made {
    Machine(Machine),
    /// The types decide.
    Open(Machine),
    /// It falls back whatever its types are.
    Refused(Refusal),
}

pub(super) fn make(definition: &Definition, optimise: bool) -> syn::Result<Made> {
    match machine::compile(definition, optimise) {
        Ok(machine) if machine.first_hazard.is_some() => Ok(Made::Open(machine)),
        Ok(machine) => Ok(Made::Machine(machine)),
        Err(Failure::Refusal(refusal)) if definition.may_fall_back() => Ok(Made::Refused(refusal)),
        Err(failure) => Err(failure.into_error(definition)),
    }
}

impl Made {
    pub fn mixes_lifetimes(&self) -> bool {
        matches!(self, Self::Machine(it) | Self::Open(it) if it.mixes_lifetimes)
    }
}

/// An expression of type `coro::Machine<..>`.
pub(super) fn behind_a_machine(made: Made, definition: &Definition) -> TokenStream {
    match made {
        Made::Machine(machine) => machine.tokens,
        Made::Refused(refusal) => {
            let (warning, fallback) = (
                warning(definition, Some(&refusal)),
                fallback(definition, None),
            );
            quote!({ #warning #fallback })
        }
        Made::Open(machine) if definition.captures == Captures::None => {
            either(definition, &machine.tokens, &fallback(definition, gate()))
        }
        // What the caller does with the chosen copy must settle the types of the other too.
        Made::Open(machine) => {
            let tied = |copy: TokenStream| quote!(__interface.is_interface_of(#copy));
            let chosen = either(
                definition,
                &tied(machine.tokens),
                &tied(fallback(definition, gate())),
            );
            quote!({
                let __interface = ::coro::__private::machine::Type::<(_, _, _)>::INFERRED;
                #chosen
            })
        }
    }
}

/// Where the fallback is not chosen, the borrow checker skips all that follows this statement.
pub(super) fn gate() -> Option<TokenStream> {
    Some(old_lints::gate(true))
}

fn fallback(definition: &Definition, gate: Option<TokenStream>) -> TokenStream {
    let (name, body) = (
        &definition.name,
        future::body(definition, Kind::Machine, gate),
    );
    let marker = match definition.captures {
        Captures::None => format_ident!("__Name"),
        Captures::Borrow | Captures::Move => format_ident!("{ONE_TYPE_FOR_TWO}"),
    };
    quote! {
        ::coro::__private::machine::fallback(
            {
                #[allow(non_camel_case_types)]
                struct #marker;
                impl ::coro::__private::machine::Named for #marker { const NAME: &'static str = #name; }
                #marker
            },
            #body,
        )
    }
}

/// The value of `machine` or that of `fallback`. The first must give the marker its type.
pub(super) fn either(
    definition: &Definition,
    machine: &TokenStream,
    fallback: &TokenStream,
) -> TokenStream {
    let marker = choice_marker();
    let value = match definition.captures {
        Captures::Borrow => quote!(SHARED),
        Captures::None | Captures::Move => quote!(INFERRED),
    };
    quote!({
        let #marker = ::coro::__private::machine::Type::#value;
        // The copy that is not chosen raises none of the lints that come with borrow checking.
        #[allow(unreachable_code, unfulfilled_lint_expectations)]
        let __chosen = if !#marker.holds() {
            #marker.disprove();
            #marker.if_no(#machine)
        } else {
            #marker.prove();
            #marker.if_yes(#fallback)
        };
        __chosen
    })
}

/// The warning of a body that falls back for certain, if the feature asks for one.
pub(super) fn warning(definition: &Definition, cause: Option<&Refusal>) -> Option<TokenStream> {
    let cause = cause.filter(|_| definition.warns_of_fallback)?;
    let always = quote!(::coro::__private::machine::Yes);
    Some(diagnostics::fallback_warning(
        &always,
        &cause.sentence(),
        cause.span,
    ))
}
