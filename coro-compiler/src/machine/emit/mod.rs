//! Prints the tree, the layout and the questions. What runs has been decided, so this cannot fail.
//!
//! ```text
//! enum State<T> { Loop1(T), Start }
//! machine::new(State::Start, |state, input| { match state { .. } .. })
//! ```
//!
//! `state` has the enums, `chain` the switches and loops, `nodes` the statements, `dialect` the
//! user's own code, `protocol` the ways in which a step ends, `questions` what only rustc can answer,
//! `stand_ins` what is left of a struct, and `recursion` a function's calls of itself.
//! `names` and `lints` keep it all apart from the user's.

mod captures;
mod chain;
mod dialect;
mod lints;
mod names;
mod nodes;
mod protocol;
mod questions;
mod recursion;
mod stand_ins;
mod state;

pub(crate) use lints::of_closure as allowed_lints;
pub(super) use stand_ins::StandIns;
pub(super) use state::States;

use super::hir::Variables;
use super::layout::Layout;
use super::optimise::Optimised;
use super::structure::{Chain, Tree};
use crate::definition::{Captures, Definition};
use crate::front::types::MOST_LOANS;
use crate::old_lints;
use names::Names;
use proc_macro2::TokenStream;
use protocol::Protocol;
use quote::quote;
use std::cell::{Cell, OnceCell, RefCell};

struct Emitter<'a> {
    definition: &'a Definition,
    tree: &'a Tree,
    layout: &'a Layout,
    variables: &'a Variables,
    names: Names<'a>,
    states: States<'a>,
    stand_ins: StandIns,
    protocol: Protocol<'a>,
    answers: questions::Answers<'a>,
    /// The chains that are being printed, from the outside in, each with its current stretch.
    chains: RefCell<Vec<(&'a Chain, usize)>>,
    /// Whether the code printed so far names the marker of the yielded type.
    uses_yield_type: Cell<bool>,
    allows_deprecated: OnceCell<bool>,
}

/// An expression of type `coro::Machine<impl Step<..>>`. `finish` adds what the options need.
pub(super) fn emit(
    Optimised(tree): &Optimised,
    definition: &Definition,
    finish: fn(&Definition, &Layout, &States<'_>, &StandIns, TokenStream) -> TokenStream,
) -> TokenStream {
    let (layout, tables) = (&tree.layout, &tree.layout.regions.graph.tables);
    let emitter = Emitter {
        definition,
        tree,
        layout,
        variables: &tables.variables,
        names: Names::new(&tables.variables),
        states: States::new(definition, layout),
        stand_ins: StandIns::new(layout),
        protocol: Protocol::new(definition, tables.features),
        answers: questions::Answers::new(layout),
        chains: RefCell::new(Vec::new()),
        uses_yield_type: Cell::new(false),
        allows_deprecated: OnceCell::new(),
    };
    let (enums, stand_ins) = (
        emitter.states.declarations(),
        emitter.stand_ins.declarations(),
    );
    let items = tables.items.iter().map(|item| match item {
        syn::Item::Macro(_) => quote!(#[allow(unused_macros)] #item),
        _ => quote!(#item),
    });
    let (constructor, captures) = (emitter.constructor(), emitter.capture_checks());
    let markers = emitter.outer_markers();
    let start = emitter.states.variant(
        super::regions::Member::Region(super::cfg::START),
        tables
            .arguments
            .iter()
            .map(|it| quote::ToTokens::to_token_stream(&it.ident))
            .collect(),
    );
    let (step, lints) = (emitter.step(), lints::of_closure());
    let inline = tree.has_hints.then(|| quote!(#[inline(always)]));
    let drain = tree.drain.as_ref().map(|it| emitter.drain(it));
    let mut machine = finish(
        definition,
        layout,
        &emitter.states,
        &emitter.stand_ins,
        quote!(__machine),
    );
    if emitter.keeps_frames() {
        machine = emitter.with_frames(machine);
    }
    // The outer `allow` lets the inner ones stand in a crate that forbids a group of lints.
    quote!({ #[allow(forbidden_lint_groups)] {
        #[allow(unused_imports)]
        use ::coro::__private::machine::{self as __coro, methods::*};
        #enums
        #stand_ins
        #(#items)*
        #captures
        #markers
        #lints
        let __machine = #constructor(#start, #inline #step);
        #drain
        #machine
    } })
}

impl<'a> Emitter<'a> {
    fn constructor(&self) -> TokenStream {
        let loans = &self.definition.loans;
        if loans.is_empty() {
            return quote!(__coro::new);
        }
        let unused = (loans.len()..MOST_LOANS).map(|index| names::label("unused", index));
        let loans: Vec<syn::Lifetime> = loans.iter().cloned().chain(unused).collect();
        let (input, output) = self.signature();
        quote!(__coro::lending::<dyn for<#(#loans),*> __coro::Loan<#(#loans),*, Input = #input, Output = #output>, _, _>)
    }

    /// The code of `chain`, between the markers of types and the questions about them.
    fn with_questions(&self, chain: &'a Chain, is_step: bool) -> TokenStream {
        self.uses_yield_type.set(false);
        let hidden = is_step.then(|| self.hidden_yields());
        let (hint, code) = (is_step.then(|| self.failure_hint()), self.chain(chain));
        let (markers, questions) = (self.markers(is_step), self.questions(is_step));
        // Where the machine is not chosen, the borrow checker skips all that follows this call.
        let gate = self.layout.types_decide.then(|| old_lints::gate(false));
        match questions.is_empty() {
            true => quote!(#gate #markers #hint #hidden #code),
            false => quote!(#gate #markers #hint #hidden { #code }; #questions __coro::never()),
        }
    }

    /// The closure that one resume calls.
    fn step(&self) -> TokenStream {
        let body = self.with_link(
            self.protocol
                .around(self.with_questions(&self.tree.step, true)),
        );
        let capture = (self.definition.captures != Captures::Borrow).then(|| quote!(move));
        let (state, input) = (self.states.reference(super::loops::BODY), names::input());
        if !self.definition.loans.is_empty() {
            return quote!(#capture |#state: &mut _, #input| { #body });
        }
        let (resume_type, output) = self.signature();
        quote!(#capture |#state: &mut _, #input: #resume_type| -> #output { #body })
    }

    /// The statement that adds the closure for `fold` to `__machine`.
    fn drain(&self, chain: &'a Chain) -> TokenStream {
        let (state, input) = (self.states.reference(super::loops::BODY), names::input());
        let (body, lints) = (self.with_questions(chain, false), lints::of_closure());
        let start = self
            .states
            .any_fields(super::regions::Member::Region(super::cfg::START));
        quote! {
            #[allow(unused)]
            #lints
            let __machine = __coro::draining(__machine, #[inline(always)] move |#state, __sink| {
                let #input = ();
                if let #start = #state { #body }
                __coro::Stepped::Over
            });
        }
    }
}

/// Code that is type-checked and never runs. The borrow checker skips it.
fn unreachable(statements: TokenStream) -> TokenStream {
    match statements.is_empty() {
        true => statements,
        false => quote!(if false { __coro::never(); #statements }),
    }
}
