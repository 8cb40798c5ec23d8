//! Pass 6: writes the closure.
//!
//! In: a `Plan`. Out: an expression that declares the state's enums, and joins the first state and
//! the closure that advances it.
//!
//! ```text
//! enum State<T> { Loop1(Loop1, T), Start, Complete, Panicked }
//! machine::new(State::Start, |state, input| { match state { .. } .. })
//! ```
//!
//! `state` has the enums, `level` the switch, `loops` and `versions` the loops, `region` the code
//! between roots, `exit` the ways out of it, `fragment` the user's own code, and `checks` what only
//! rustc can verify. `advice`, `suspects` and `evident` make its errors say what to do.
//! `fields` and `remains` hold what is left of a struct.
//! `options` and `save` add what `clone` and `serde` need, `drain` what makes `fold` fast, and
//! `lints` what keeps it all free of warnings.

mod advice;
mod checks;
mod drain;
mod evident;
mod exit;
mod fields;
mod fragment;
mod hints;
mod level;
mod lints;
mod loops;
mod names;
mod options;
mod region;
mod remains;
mod save;
mod state;
mod stretches;
mod suspects;
mod versions;

use super::holds::Plan;
use super::interface::{self, Interface, Protocol};
use super::regions::BODY;
use super::resolve::Argument;
use crate::definition::{Captures, Definition};
use crate::front::types::MOST_LOANS;
use hints::Hints;
use names::Names;
use proc_macro2::TokenStream;
use quote::quote;
use state::States;
use stretches::Stretches;
use syn::Lifetime;
use versions::{Version, Versions};

pub(super) struct Emitter<'a> {
    definition: &'a Definition,
    interface: &'a Interface,
    plan: &'a Plan,
    optimise: bool,
    arguments: &'a [Argument],
    names: Names<'a>,
    states: States<'a>,
    stand_ins: remains::StandIns,
    versions: Vec<Versions>,
    /// For each level, the version that is being written.
    writing: Vec<Version>,
    stretches: Vec<Stretches>,
    markers: checks::Markers,
    hints: Hints,
    /// For each variable, whether something may borrow from it.
    lenders: Vec<bool>,
    suspects: Vec<suspects::Suspect>,
}

pub(super) fn emit(
    definition: &Definition,
    interface: &Interface,
    arguments: &[Argument],
    plan: &mut Plan,
    optimise: bool,
) -> TokenStream {
    let suspects: Vec<suspects::Suspect> = suspects::suspects(definition, plan);
    for variable in suspects.iter().filter_map(suspects::Suspect::variable) {
        plan.facts[variable.0].is_suspect = true;
    }
    let plan: &Plan = plan;
    let mut emitter: Emitter<'_> = Emitter {
        definition,
        interface,
        plan,
        optimise,
        arguments,
        names: Names::new(plan),
        states: States::new(definition, plan, arguments.len()),
        stand_ins: remains::StandIns::new(plan),
        versions: versions::choose(plan),
        writing: vec![Version::Switched; plan.layout.levels.len()],
        stretches: vec![Stretches::default(); plan.layout.levels.len()],
        markers: checks::Markers::default(),
        hints: Hints::new(&plan.layout),
        lenders: advice::lenders(&plan.layout.graph),
        suspects,
    };
    let closure: TokenStream = emitter.closure();
    let draining: Option<TokenStream> = emitter.draining_closure();
    let items = &plan.layout.graph.items;
    let items = items.iter().map(|item| match item {
        syn::Item::Macro(_) => quote!(#[allow(unused_macros)] #item),
        _ => quote!(#item),
    });
    let enums: TokenStream = emitter.states.declarations();
    let stand_ins: TokenStream = emitter.stand_ins.declarations();
    let start: TokenStream = emitter.states.start(arguments.iter().map(|it| &it.ident));
    let captures: TokenStream = emitter.capture_checks();
    let constructor: TokenStream = emitter.constructor();
    let machine: TokenStream = emitter.with_options(quote!(__machine));
    let lints: TokenStream = lints::of_closure();
    let inline: Option<TokenStream> = optimise.then(|| quote!(#[inline(always)]));
    // The outer `allow` lets the inner ones stand in a crate that forbids a group of lints.
    quote!({ #[allow(forbidden_lint_groups)] {
        #[allow(unused_imports)]
        use ::coro::__private::machine::{self as __coro, methods::*};
        #enums
        #stand_ins
        #(#items)*
        #captures
        #lints
        let __machine = #constructor(#start, #inline #closure);
        #draining
        #machine
    } })
}

impl Emitter<'_> {
    fn constructor(&self) -> TokenStream {
        let loans: &[Lifetime] = &self.definition.loans;
        if loans.is_empty() {
            return quote!(__coro::new);
        }
        let unused = (loans.len()..MOST_LOANS).map(|index| names::label("unused", index));
        let loans: Vec<Lifetime> = loans.iter().cloned().chain(unused).collect();
        let (input, output) = (
            &self.definition.resume_type,
            self.interface.output(self.definition),
        );
        quote!(__coro::lending::<dyn for<#(#loans),*> __coro::Loan<#(#loans),*, Input = #input, Output = #output>, _, _>)
    }

    fn closure(&mut self) -> TokenStream {
        let mut body: TokenStream = self.level(BODY, Version::Switched);
        let (markers, checks): (TokenStream, TokenStream) = self.checks();
        body = match self.interface.protocol {
            Protocol::Unit => quote! {
                let mut __stepped = __coro::Stepped::Complete(());
                __coro::call(#[inline(always)] || { #body });
                #checks
                __stepped
            },
            _ if checks.is_empty() => body,
            _ => quote!({ #body }; #checks __coro::never()),
        };
        let capture = (self.definition.captures != Captures::Borrow).then(|| quote!(move));
        let (state, input) = (self.states.reference(BODY), interface::input());
        if !self.definition.loans.is_empty() {
            return quote!(#capture |#state: &mut _, #input| { #markers #body });
        }
        let (resume_type, output) = (
            &self.definition.resume_type,
            self.interface.output(self.definition),
        );
        quote!(#capture |#state: &mut _, #input: #resume_type| -> #output { #markers #body })
    }
}
