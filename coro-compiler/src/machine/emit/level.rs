//! Writes a level: the switch on its enum, and its regions in the order of the source.
//!
//! That order lets rustc infer each type before it is needed. A region that others jump forward to
//! follows a labelled block around them, so only a loop's back edge goes round again.
//!
//! ```text
//! let (x,) = 'join: {
//!     match state { Start => { ..; break 'join (x,) }, Yield1(..) => { ..; break 'join (x,) } }
//! };
//! ..
//! ```

use super::{Emitter, names};
use crate::machine::graph::{BlockId, START};
use crate::machine::holds::{Held, Part};
use crate::machine::interface;
use crate::machine::regions::{BODY, LevelId, Member, Root};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::Lifetime;

impl Emitter<'_> {
    /// Resume points that are next to each other share one `match`.
    fn groups(&self, level: LevelId) -> Vec<Vec<Member>> {
        let layout = &self.plan.layout;
        let is_entry = |member: &Member| matches!(member, Member::Region(root) if matches!(layout.roots[root.0], Some(Root::Start | Root::Head(_) | Root::Resume(_))));
        layout.levels[level.0]
            .members
            .chunk_by(|a, b| is_entry(a) && is_entry(b))
            .map(<[Member]>::to_vec)
            .collect()
    }

    pub(super) fn level(&mut self, level: LevelId) -> TokenStream {
        let groups: Vec<Vec<Member>> = self.groups(level);
        let Some((first, followers)) = groups.split_first() else {
            return TokenStream::new();
        };
        let mut code: TokenStream = self.switch(level, &first[1..], followers);
        for group in followers {
            code = self.follow(level, code, group);
        }
        code
    }

    /// The head of the level and its first resume points, with jumps to the later ones.
    fn switch(
        &mut self,
        level: LevelId,
        first: &[Member],
        followers: &[Vec<Member>],
    ) -> TokenStream {
        let (head, input): (BlockId, Ident) =
            (self.plan.layout.levels[level.0].head, interface::input());
        let head_region: TokenStream = self.region(head);
        let arms: TokenStream = self.resume_arms(first);
        let forward = followers.iter().filter_map(|group| {
            let paths = group.iter().map(|member| self.states.path(*member));
            let jump: TokenStream = match group[0] {
                Member::Level(inner) => {
                    let label: Lifetime = names::label("enter", inner.0);
                    quote!(break #label __coro::Enter::Resume(#input))
                }
                Member::Region(root) if self.is_resume_point(root) => {
                    let label: Lifetime = names::block_label(root);
                    quote!(break #label #input)
                }
                Member::Region(_) => return None,
            };
            Some(quote!(#(#paths { .. })|* => #jump,))
        });
        let (state, name): (Ident, Ident) = (self.states.reference(level), self.states.name(level));
        if level != BODY {
            let (enter, carried) = (names::enter(level), self.carried_pattern(head));
            return quote! {
                let #input = match #enter {
                    __coro::Enter::Head(#carried) => { #head_region }
                    __coro::Enter::Resume(#input) => #input,
                };
                #[allow(unreachable_patterns)]
                match #state { #arms #(#forward)* _ => __coro::never() }
            };
        }
        let arguments = (0..self.arguments.len()).map(interface::argument);
        let take: TokenStream = self.take(Member::Region(START), arguments.collect());
        let over: TokenStream = self.interface.leave(quote!(__coro::Stepped::Over));
        let failed = self.definition.fallible.then(|| {
            let complete: TokenStream = self.interface.complete(None, self.definition.span);
            quote!(#name::Failed => #complete,)
        });
        quote! {
            match #state {
                #name::Start { .. } => { __coro::cold_path(); #take #head_region }
                #arms
                #(#forward)*
                #failed
                #name::Complete | #name::Panicked => { __coro::cold_path(); #over }
            }
        }
    }

    fn is_resume_point(&self, root: BlockId) -> bool {
        matches!(self.plan.layout.roots[root.0], Some(Root::Resume(_)))
    }

    fn resume_arms(&mut self, members: &[Member]) -> TokenStream {
        let arm = |member: &Member| {
            let Member::Region(root) = *member else {
                return TokenStream::new();
            };
            let (path, take) = (
                self.states.path(*member),
                self.take(*member, self.in_transit(&self.plan.carried[root.0])),
            );
            let region: TokenStream = self.region(root);
            quote!(#path { .. } => { #take #region })
        };
        members.iter().map(arm).collect()
    }

    /// Puts `group` after a labelled block around `before`.
    fn follow(&mut self, level: LevelId, before: TokenStream, group: &[Member]) -> TokenStream {
        let root: BlockId = match group[0] {
            Member::Level(inner) => return self.inner_level(before, inner),
            Member::Region(root) => root,
        };
        let label: Lifetime = names::block_label(root);
        if self.is_resume_point(root) {
            let (state, input, arms) = (
                self.states.reference(level),
                interface::input(),
                self.resume_arms(group),
            );
            return quote! {
                let #input = #label: { #before };
                #[allow(unreachable_patterns)]
                match #state { #arms _ => __coro::never() }
            };
        }
        let take: Option<TokenStream> = match self.plan.layout.roots[root.0] {
            Some(Root::Leave(inner)) => {
                let mut fields: Vec<Ident> = self.in_transit(&self.plan.in_place[inner.0]);
                fields.push(self.states.reference(inner));
                let (take, empty) = (
                    self.take(Member::Level(inner), fields),
                    self.states.reference(inner),
                );
                Some(quote!(#take __coro::forget(#empty);))
            }
            _ => None,
        };
        let (carried, region) = (self.carried_pattern(root), self.region(root));
        quote! {
            let #carried = #label: { #before };
            #take
            #region
        }
    }

    fn inner_level(&mut self, before: TokenStream, level: LevelId) -> TokenStream {
        let held: &[Held] = &self.plan.in_place[level.0];
        let variables = &self.plan.layout.graph.variables;
        let references = held.iter().map(|it| match it.part {
            Part::Whole => self.names.in_place(it.variable).into_token_stream(),
            _ => quote!(_),
        });
        let inner: TokenStream = self.states.reference(level).into_token_stream();
        let pattern: TokenStream = self
            .states
            .variant(Member::Level(level), references.chain([inner]));
        let is_shared = |it: &&Held| {
            it.part == Part::Whole
                && !variables[it.variable].mutable
                && variables[it.variable].shape.is_copy()
        };
        let shared: Vec<Ident> = held
            .iter()
            .filter(is_shared)
            .map(|it| self.names.in_place(it.variable))
            .collect();
        let outer: Ident = self
            .states
            .reference(self.states.owner(Member::Level(level)));
        let (enter, entry) = (names::enter(level), names::label("enter", level.0));
        let round: Lifetime = names::label("loop", level.0);
        let body: TokenStream = self.level(level);
        let body: TokenStream =
            self.guard_against_hidden_jumps(self.plan.layout.levels[level.0].head, body);
        quote! {
            let mut #enter = #entry: { #before };
            #[allow(unused_variables, non_snake_case)]
            let #pattern = &mut *#outer else { __coro::never() };
            #(#[allow(unused_variables, non_snake_case)] let #shared = &*#shared;)*
            #round: loop { #body }
        }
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

    fn in_transit(&self, held: &[Held]) -> Vec<Ident> {
        held.iter().map(|it| self.names.in_transit(it)).collect()
    }

    fn carried_pattern(&self, root: BlockId) -> TokenStream {
        let names: Vec<Ident> = self.in_transit(&self.plan.carried[root.0]);
        quote!((#(#names,)*))
    }

    /// Moves the fields of the current variant out of the state.
    fn take(&self, member: Member, fields: Vec<Ident>) -> TokenStream {
        if fields.is_empty() {
            return TokenStream::new();
        }
        let level: LevelId = self.states.owner(member);
        let (state, placeholder) = (self.states.reference(level), self.states.placeholder(level));
        let pattern: TokenStream = self.states.variant(member, fields.iter());
        quote!(let #pattern = __coro::replace(#state, #placeholder) else { __coro::never() };)
    }
}
