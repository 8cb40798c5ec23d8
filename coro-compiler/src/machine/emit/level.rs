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

use super::stretches::Stretches;
use super::versions::Version;
use super::{Emitter, names};
use crate::machine::graph::{BlockId, START};
use crate::machine::holds::Held;
use crate::machine::interface;
use crate::machine::regions::{BODY, LevelId, Member, Root};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::Lifetime;

/// A pattern of the state, and the statements that it leads to.
type Arm = (TokenStream, TokenStream);

/// Runs the one of `arms` that `state` matches. No other variant can arrive, so the last is not tested.
fn choose(state: &Ident, mut arms: Vec<Arm>) -> TokenStream {
    let last: TokenStream = arms.pop().map_or(quote!(__coro::never()), |(_, body)| body);
    if arms.is_empty() {
        return quote!({ #last });
    }
    let (patterns, bodies): (Vec<TokenStream>, Vec<TokenStream>) = arms.into_iter().unzip();
    quote!(match #state { #(#patterns => { #bodies })* _ => { #last } })
}

impl Emitter<'_> {
    /// The members of one version of `level`. Resume points that are next to each other, or to the
    /// head, share one `match`.
    fn groups(&self, level: LevelId, version: Version) -> Vec<Vec<Member>> {
        let layout = &self.plan.layout;
        let (head, versions) = (layout.levels[level.0].head, &self.versions[level.0]);
        let is_included = |member: &Member| match (*member, version) {
            (Member::Region(root), Version::Fresh) => versions.fresh.contains(&root),
            (Member::Level(inner), Version::Fresh) => {
                versions.fresh.contains(&layout.levels[inner.0].head)
            }
            (Member::Region(root), Version::Resumed) => {
                root == head || versions.resumed.contains(&root)
            }
            _ => true,
        };
        let is_entry = |member: &Member| matches!(*member, Member::Region(root) if root == head || self.is_resume_point(root));
        let members: Vec<Member> = layout.levels[level.0]
            .members
            .iter()
            .copied()
            .filter(is_included)
            .collect();
        members
            .chunk_by(|a, b| version.is_resumable() && is_entry(a) && is_entry(b))
            .map(<[Member]>::to_vec)
            .collect()
    }

    /// The version of `level` that is being written.
    pub(super) fn version_of(&self, level: LevelId) -> Version {
        self.writing[level.0]
    }

    pub(super) fn level(&mut self, level: LevelId, version: Version) -> TokenStream {
        self.writing[level.0] = version;
        let groups: Vec<Vec<Member>> = self.groups(level, version);
        let Some((first, followers)) = groups.split_first() else {
            return TokenStream::new();
        };
        let head: BlockId = self.plan.layout.levels[level.0].head;
        self.stretches[level.0] = Stretches::new(followers);
        let code: TokenStream = match version {
            Version::Draining if level == BODY => self.start_region(),
            Version::Fresh | Version::Draining => {
                let (carried, round, region) = (
                    self.carried_pattern(head),
                    names::round(level),
                    self.region(head),
                );
                quote!(let #carried = #round; #region)
            }
            _ => self.switch(level, &first[1..], followers),
        };
        self.with_followers(level, code, followers)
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
        let head_region: Option<TokenStream> =
            (self.version_of(level) == Version::Switched).then(|| {
                if level == BODY {
                    self.start_region()
                } else {
                    self.region(head)
                }
            });
        let mut arms: Vec<Arm> = self.resume_arms(first);
        let forward = followers.iter().filter_map(|group| {
            let jump: TokenStream = match group[0] {
                Member::Level(inner) => self.resume_inside(inner),
                Member::Region(root) if self.is_resume_point(root) => {
                    self.forward(group[0], quote!(#input))
                }
                Member::Region(_) => return None,
            };
            let paths = group.iter().map(|member| self.states.path(*member));
            Some((quote!(#(#paths { .. })|*), jump))
        });
        arms.extend(forward);
        let (state, name): (Ident, Ident) = (self.states.reference(level), self.states.name(level));
        let hottest: Option<TokenStream> = self.hottest_test(level);
        if level != BODY {
            let (enter, carried) = (names::enter(level), self.carried_pattern(head));
            let from_head = head_region.map(|region| {
                quote! {
                    let #input = match #enter {
                        __coro::Enter::Head(#carried) => { #region }
                        __coro::Enter::Resume(#input) => #input,
                    };
                }
            });
            let choice: TokenStream = choose(&state, arms);
            return quote!(#from_head #hottest #choice);
        }
        let cold: Option<TokenStream> = self.optimise.then(|| quote!(__coro::cold_path();));
        let over: TokenStream = self.interface.leave(quote!(__coro::Stepped::Over));
        let failed = self.definition.fallible.then(|| {
            let complete: TokenStream = self.interface.complete(None, self.definition.span);
            quote!(#name::Failed => #complete,)
        });
        let (patterns, bodies): (Vec<TokenStream>, Vec<TokenStream>) = arms.into_iter().unzip();
        quote! {
            #hottest
            match #state {
                #name::Start { .. } => { #cold #head_region }
                #(#patterns => { #bodies })*
                #failed
                #name::Complete | #name::Panicked => { #cold #over }
            }
        }
    }

    fn resume_inside(&mut self, inner: LevelId) -> TokenStream {
        let input: Ident = interface::input();
        self.forward(Member::Level(inner), quote!(__coro::Enter::Resume(#input)))
    }

    fn start_region(&mut self) -> TokenStream {
        let arguments = (0..self.arguments.len()).map(interface::argument);
        let (take, region) = (
            self.take(Member::Region(START), arguments.collect()),
            self.region(START),
        );
        quote!(#take #region)
    }

    /// An inner loop is tested for on its own: one comparison, where a `match` decodes the whole tag.
    fn hottest_test(&mut self, level: LevelId) -> Option<TokenStream> {
        if !self.optimise {
            return None;
        }
        let variants: Vec<Member> = self.states.variants(level);
        let loops = variants.iter().rev().filter_map(|member| match member {
            Member::Level(inner) => Some(*inner),
            Member::Region(_) => None,
        });
        let inner: LevelId = loops.max_by_key(|it| self.plan.in_place[it.0].len())?;
        let (path, state) = (
            self.states.path(Member::Level(inner)),
            self.states.reference(level),
        );
        let jump: TokenStream = self.resume_inside(inner);
        let otherwise: TokenStream = match variants.len() {
            1 => quote!(__coro::cold_path();),
            // Too few for a jump table.
            2 => TokenStream::new(),
            _ => quote!(__coro::test_separately();),
        };
        Some(quote! {
            #[allow(irrefutable_let_patterns)]
            if let #path { .. } = #state { #jump }
            #otherwise
        })
    }

    fn is_resume_point(&self, root: BlockId) -> bool {
        matches!(self.plan.layout.roots[root.0], Some(Root::Resume(_)))
    }

    fn resume_arms(&mut self, members: &[Member]) -> Vec<Arm> {
        let arm = |member: &Member| {
            let Member::Region(root) = *member else {
                return None;
            };
            let (path, take) = (
                self.states.path(*member),
                self.take(*member, self.in_transit(&self.plan.carried[root.0])),
            );
            let region: TokenStream = self.region(root);
            Some((quote!(#path { .. }), quote!(#take #region)))
        };
        members.iter().filter_map(arm).collect()
    }

    /// Puts `group` after a labelled block around `before`.
    pub(super) fn follow(
        &mut self,
        level: LevelId,
        before: TokenStream,
        group: &[Member],
    ) -> TokenStream {
        let root: BlockId = match group[0] {
            Member::Level(inner) => return self.inner_level(before, inner),
            Member::Region(root) => root,
        };
        let label: Lifetime = names::block_label(root);
        if self.is_resume_point(root) && self.version_of(level) == Version::Draining {
            let (carried, region) = (self.carried_pattern(root), self.region(root));
            return quote!(let (__item, #carried) = #label: { #before }; #region);
        }
        if self.is_resume_point(root) {
            let (state, input) = (self.states.reference(level), interface::input());
            let choice: TokenStream = choose(&state, self.resume_arms(group));
            return quote!(let #input = #label: { #before }; #choice);
        }
        let take: Option<TokenStream> = match self.plan.layout.roots[root.0] {
            Some(Root::Leave(inner)) => self.take_what_stayed(inner, root),
            _ => None,
        };
        let (carried, region) = (self.carried_pattern(root), self.region(root));
        quote! {
            let #carried = #label: { #before };
            #take
            #region
        }
    }

    /// Moves out of the state what `root` needs of the variables that stayed in place in `inner`.
    fn take_what_stayed(&self, inner: LevelId, root: BlockId) -> Option<TokenStream> {
        let stayed: &[Held] = &self.plan.in_place[inner.0];
        if stayed.iter().all(|it| self.plan.is_abandoned(it, root)) {
            return None;
        }
        let empty: Ident = self.states.reference(inner);
        let mut fields: Vec<Ident> = self.in_transit(stayed);
        fields.push(empty.clone());
        let take: TokenStream = self.take(Member::Level(inner), fields);
        Some(quote!(#take __coro::forget(#empty);))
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
        let source: TokenStream = match self.states.is_copied(member) {
            true => quote!(*#state),
            false => quote!(__coro::replace(#state, #placeholder)),
        };
        quote!(let #pattern = #source else { __coro::never() };)
    }
}
