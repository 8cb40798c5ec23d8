//! Writes the loop around a level, and the ways into it. `versions` explains the choice.

use super::versions::Version;
use super::{Emitter, lints, names};
use crate::machine::graph::BlockId;
use crate::machine::holds::{Held, Part};
use crate::machine::interface;
use crate::machine::regions::{LevelId, Member};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::Lifetime;

impl Emitter<'_> {
    /// Puts the loop of `level` after a labelled block around `before`, the code that enters it.
    pub(super) fn inner_level(&mut self, before: TokenStream, level: LevelId) -> TokenStream {
        let (enter, round) = (names::enter(level), names::round(level));
        let (entry, references) = (names::label("enter", level.0), self.references(level));
        let outer: Version = self.version_of(self.states.owner(Member::Level(level)));
        if !outer.is_resumable() {
            let tie: TokenStream = self.tie_round(level, |any| quote!(#round = #any;));
            let rounds: TokenStream = self.rounds(level, outer);
            return quote!(let mut #round = #entry: { #before }; #tie #references #rounds);
        }
        let tie: TokenStream =
            self.tie_round(level, |any| quote!(#enter = __coro::Enter::Head(#any);));
        let rest: TokenStream = match self.optimise && self.versions[level.0].can_be_split {
            true => self.resume_then_loop(level),
            false => self.rounds(level, Version::Switched),
        };
        quote!(let mut #enter = #entry: { #before }; #tie #references #rest)
    }

    fn resume_then_loop(&mut self, level: LevelId) -> TokenStream {
        let (enter, round, input) = (names::enter(level), names::round(level), interface::input());
        let rounds: TokenStream = self.rounds(level, Version::Fresh);
        let (head, resumed) = (
            names::label("head", level.0),
            self.level(level, Version::Resumed),
        );
        let first_round: TokenStream = quote! {
            match #enter {
                __coro::Enter::Head(#round) => #round,
                __coro::Enter::Resume(#input) => #head: { #resumed },
            }
        };
        if self.versions[level.0].can_resume_first {
            return quote!(let mut #round = #first_round; #rounds);
        }
        // rustc infers the types of an assignment from the left, and runs it from the right.
        let tie: TokenStream = self.tie_round(level, |any| quote!(#round = #any;));
        quote!(let mut #round; #tie *__coro::afterwards(#rounds) = { #round = #first_round; };)
    }

    fn rounds(&mut self, level: LevelId, version: Version) -> TokenStream {
        let (label, body): (Lifetime, TokenStream) =
            (names::label("loop", level.0), self.level(level, version));
        let body: TokenStream =
            self.guard_against_hidden_jumps(self.plan.layout.levels[level.0].head, body);
        let round: Ident = names::round(level);
        match version {
            Version::Draining => quote!(loop { #round = #label: { #body }; __coro::END_ROUND(); }),
            _ => quote!(#label: loop { #body }),
        }
    }

    /// Binds the level's enum, and what stays in place beside it.
    fn references(&self, level: LevelId) -> TokenStream {
        let held: &[Held] = &self.plan.in_place[level.0];
        let references = held.iter().map(|it| match it.part {
            Part::Whole => self.names.in_place(it.variable).into_token_stream(),
            _ => quote!(_),
        });
        let inner: TokenStream = self.states.reference(level).into_token_stream();
        let pattern: TokenStream = self
            .states
            .variant(Member::Level(level), references.chain([inner]));
        let variables = &self.plan.layout.graph.variables;
        let is_shared = |it: &&Held| {
            let variable = &variables[it.variable];
            it.part == Part::Whole && !variable.mutable && variable.shape.is_copy()
        };
        let shared = held.iter().filter(is_shared).map(|it| {
            let name: Ident = self.names.in_place(it.variable);
            let lints: TokenStream = lints::of_rebinding([&variables[it.variable]]);
            quote!(#lints let #name = &*#name;)
        });
        let lints: TokenStream = lints::of_rebinding(held.iter().map(|it| &variables[it.variable]));
        let outer: Ident = self
            .states
            .reference(self.states.owner(Member::Level(level)));
        quote!(#lints let #pattern = &mut *#outer else { __coro::never() }; #(#shared)*)
    }

    /// A labelled block makes an error of a `break` in a macro, which would bind to a loop of ours.
    pub(super) fn guard_against_hidden_jumps(
        &self,
        head: BlockId,
        body: TokenStream,
    ) -> TokenStream {
        let label: Lifetime = names::label("body", head.0);
        match self.interface.has_unknown_macros {
            true => quote!(#label: { #body }),
            false => body,
        }
    }
}
