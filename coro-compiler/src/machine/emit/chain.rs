//! Prints a chain: its switch, and each section after a labelled block around what precedes it.
//!
//! ```text
//! let (x,) = 'join: {
//!     match state { Start => { ..; break 'join (x,) }, Yield1(..) => { ..; break 'join (x,) } }
//! };
//! ..
//! ```

use super::{Emitter, lints, names, unreachable};
use crate::machine::cfg::{BlockId, START};
use crate::machine::desugar::argument_name;
use crate::machine::loops::{BODY, LevelId, Root};
use crate::machine::ownership::{Held, Part};
use crate::machine::regions::Member;
use crate::machine::structure::{Case, Chain, Mode, Section};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

/// A pattern of the state, and the statements that it leads to.
type Arm = (TokenStream, TokenStream);

fn printed(arms: &[Arm]) -> TokenStream {
    let arms = arms.iter();
    arms.map(|(pattern, body)| quote!(#pattern => { #body }))
        .collect()
}

/// Runs the one of `arms` that `state` matches. No other variant can arrive, so the last is not tested.
fn choose(state: &Ident, mut arms: Vec<Arm>) -> TokenStream {
    let last = arms.pop().map_or(quote!(__coro::never()), |(_, body)| body);
    let others = printed(&arms);
    match arms.len() {
        0 => last,
        _ => quote!(match #state { #others _ => { #last } }),
    }
}

fn mailbox(member: Member) -> Ident {
    names::ours(&format!("{}_value", names::of_member(member).ident))
}

impl<'a> Emitter<'a> {
    pub(super) fn chain(&self, chain: &'a Chain) -> TokenStream {
        self.chains.borrow_mut().push((chain, 0));
        let mut code = match (chain.mode, chain.level) {
            (Mode::Draining, BODY) => self.start_region(chain),
            (Mode::Fresh | Mode::Draining, level) => {
                let (carried, round, head) = (
                    self.head_pattern(level),
                    names::round(level),
                    self.nodes(&chain.head),
                );
                quote!(let #carried = #round; #head)
            }
            _ => self.switch(chain),
        };
        code = match chain.stretches.is_empty() {
            true => chain
                .sections
                .iter()
                .fold(code, |code, it| self.section(code, it)),
            false => self.stretches(code, chain),
        };
        self.chains.borrow_mut().pop();
        code
    }

    /// The innermost chain that is being printed.
    pub(super) fn current(&self) -> &'a Chain {
        self.chains
            .borrow()
            .last()
            .map_or(&self.tree.step, |(chain, _)| chain)
    }

    fn start_region(&self, chain: &'a Chain) -> TokenStream {
        let arguments = 0..self.layout.regions.graph.tables.arguments.len();
        let take = self.take(
            Member::Region(START),
            arguments
                .map(|it| argument_name(it).into_token_stream())
                .collect(),
        );
        let region = self.nodes(&chain.head);
        quote!(#take #region)
    }

    fn switch(&self, chain: &'a Chain) -> TokenStream {
        let (level, input) = (chain.level, names::input());
        let head = match level {
            BODY => self.start_region(chain),
            _ => self.nodes(&chain.head),
        };
        let (groups, mut arms) = self.cases(&chain.cases);
        arms.extend(chain.sections.iter().filter_map(|section| match section {
            Section::Join(..) => None,
            Section::Cases(cases) => {
                let patterns = cases
                    .iter()
                    .map(|it| self.states.any_fields(Member::Region(it.root)));
                Some((
                    quote!(#(#patterns)|*),
                    self.forward(section.member(), quote!(#input)),
                ))
            }
            _ => Some(self.resume_inside(chain, section.member())),
        }));
        let (state, likely) = (self.states.reference(level), self.likely_test(chain));
        if level != BODY {
            let (enter, carried, choice) = (
                names::enter(level),
                self.head_pattern(level),
                choose(&state, arms),
            );
            let from_head = (chain.mode == Mode::Switched).then(|| {
                quote! {
                    let #input = match #enter {
                        __coro::Head(#carried) => { #head }
                        __coro::Resume(#input) => #input,
                    };
                }
            });
            return quote!(#from_head #likely #groups #choice);
        }
        let cold = self.tree.has_hints.then(|| quote!(__coro::cold_path();));
        let (start, over) = (
            self.states.any_fields(Member::Region(START)),
            self.protocol.leave(quote!(__coro::Stepped::Over)),
        );
        let (head, others) = (quote!({ #cold #head }), printed(&arms));
        // With no wildcard, LLVM knows that the tag has no other values.
        let ends = match self.tree.has_hints && !self.layout.is_large() {
            true => self.states.ends(),
            false => quote!(_),
        };
        match groups.is_empty() {
            true => {
                quote!(#likely match #state { #start => #head #others #ends => { #cold #over } })
            }
            false => {
                quote!(#likely if let #start = #state #head #groups match #state { #others _ => { #cold #over } })
            }
        }
    }

    fn resume_inside(&self, chain: &'a Chain, inner: Member) -> Arm {
        let input = names::input();
        match chain
            .resumed
            .as_deref()
            .filter(|it| Member::Level(it.level) == inner)
        {
            Some(resumed) => {
                let (pattern, narrowed) = self.bindings(resumed.level);
                let rest = self.chain(resumed);
                let lints = lints::of_rebinding(
                    self.layout.in_place[resumed.level.0]
                        .iter()
                        .map(|it| &self.variables[it.variable]),
                );
                (quote!(#lints #pattern), quote!(#narrowed #rest))
            }
            None => (
                self.states.any_fields(inner),
                self.forward(inner, quote!(__coro::Resume(#input))),
            ),
        }
    }

    fn likely_test(&self, chain: &'a Chain) -> Option<TokenStream> {
        let (pattern, jump) = self.resume_inside(chain, Member::Level(chain.likely?));
        let state = self.states.reference(chain.level);
        let otherwise = match self.layout.resumable(chain.level).count() {
            1 => quote!(__coro::cold_path();),
            // Too few for a jump table.
            2 => TokenStream::new(),
            _ => quote!(__coro::test_separately();),
        };
        Some(quote!(if let #pattern = #state { #jump } #otherwise))
    }

    /// The arms for `cases`, or if their enum is divided, statements that try its groups in turn.
    /// rustc then meets the types of one group at a time.
    fn cases(&self, cases: &'a [Case]) -> (TokenStream, Vec<Arm>) {
        let group = |case: &Case| self.layout.group(Member::Region(case.root));
        if cases.first().and_then(group).is_none() {
            return (TokenStream::new(), self.arms(cases));
        }
        let tests = cases.chunk_by(|a, b| group(a) == group(b)).map(|cases| {
            (self.states).in_group(Member::Region(cases[0].root), &|| {
                printed(&self.arms(cases))
            })
        });
        (tests.collect(), Vec::new())
    }

    fn arms(&self, cases: &'a [Case]) -> Vec<Arm> {
        let arm = |case: &'a Case| {
            let member = Member::Region(case.root);
            let (take, region) = (
                self.take(member, self.in_transit(&self.layout.carried[case.root.0])),
                self.nodes(&case.body),
            );
            (self.states.any_fields(member), quote!(#take #region))
        };
        cases.iter().map(arm).collect()
    }

    /// Puts `section` after a labelled block around `before`.
    fn section(&self, before: TokenStream, section: &'a Section) -> TokenStream {
        let label = names::of_member(section.member());
        let before = quote!(#label: { #before });
        let chain = self.current();
        match section {
            Section::Join(root, body) => {
                let (carried, take, body) = (
                    self.carried_pattern(*root),
                    self.take_what_stayed(*root),
                    self.nodes(body),
                );
                quote!(let #carried = #before; #take #body)
            }
            Section::Cases(cases) if chain.mode == Mode::Draining => {
                let (carried, body) = (
                    self.carried_pattern(cases[0].root),
                    self.nodes(&cases[0].body),
                );
                quote!(let (__item, #carried) = #before; __sink(__item); #body)
            }
            Section::Cases(cases) => {
                let (input, (groups, arms)) = (names::input(), self.cases(cases));
                let choice = choose(&self.states.reference(chain.level), arms);
                quote!(let #input = #before; #groups #choice)
            }
            Section::Loop(inner) => {
                let (entry, rounds) = (self.loop_entry(before, inner.level), self.rounds(inner));
                quote!(#entry #rounds)
            }
            Section::Peeled {
                resumed,
                fresh,
                is_resumed_first,
            } => {
                let (entry, rest) = (
                    self.loop_entry(before, fresh.level),
                    self.peeled(resumed, fresh, *is_resumed_first),
                );
                quote!(#entry #rest)
            }
        }
    }

    /// Takes the value of the block `before`, by which control enters `level`, and binds what stays there.
    fn loop_entry(&self, before: TokenStream, level: LevelId) -> TokenStream {
        let (name, tie) = match self.current().resumes_into(level) {
            true => (
                names::enter(level),
                self.tie_round(
                    level,
                    &names::enter(level),
                    &|any| quote!(__coro::Head(#any)),
                ),
            ),
            false => (
                names::round(level),
                self.tie_round(level, &names::round(level), &|any| any),
            ),
        };
        let references = self.references(level);
        quote!(let mut #name = #before; #tie #references)
    }

    /// Makes every copy of a loop agree on the types that its head is handed.
    fn tie_round(
        &self,
        level: LevelId,
        name: &Ident,
        wrap: &dyn Fn(TokenStream) -> TokenStream,
    ) -> Option<TokenStream> {
        self.has_round_type(level).then(|| {
            let marker = names::round_type(level);
            let value = wrap(quote!(#marker.any()));
            unreachable(quote!(#name = #value;))
        })
    }

    pub(super) fn has_round_type(&self, level: LevelId) -> bool {
        !self.layout.carried[self.layout.regions.levels[level.0].head.0].is_empty()
    }

    fn rounds(&self, chain: &'a Chain) -> TokenStream {
        let (label, round, body) = (
            names::label("loop", chain.level.0),
            names::round(chain.level),
            self.chain(chain),
        );
        match chain.mode {
            Mode::Draining => quote!(loop { #round = #label: { #body }; __coro::END_ROUND(); }),
            _ => quote!(#label: loop { #body }),
        }
    }

    fn peeled(&self, resumed: &'a Chain, fresh: &'a Chain, is_resumed_first: bool) -> TokenStream {
        let level = fresh.level;
        let (enter, round, input, head) = (
            names::enter(level),
            names::round(level),
            names::input(),
            names::label("head", level.0),
        );
        let (rounds, resumed) = (self.rounds(fresh), self.chain(resumed));
        let first_round = quote! {
            match #enter {
                __coro::Head(#round) => #round,
                __coro::Resume(#input) => #head: { #resumed },
            }
        };
        if is_resumed_first {
            return quote!(let mut #round = #first_round; #rounds);
        }
        // rustc infers the types of an assignment from the left, and runs it from the right.
        let tie = self.tie_round(level, &round, &|any| any);
        quote!(let mut #round; #tie *__coro::afterwards(#rounds) = { #round = #first_round; };)
    }

    /// Binds the level's enum, and what stays in place beside it.
    fn references(&self, level: LevelId) -> Option<TokenStream> {
        let held = &self.layout.in_place[level.0];
        (self.layout.has_enum(level) || !held.is_empty()).then(|| {
            let lints = lints::of_rebinding(held.iter().map(|it| &self.variables[it.variable]));
            let ((pattern, narrowed), outer) = (
                self.bindings(level),
                self.states
                    .reference(self.layout.regions.owner(Member::Level(level))),
            );
            quote!(#lints let #pattern = &mut *#outer else { __coro::never() }; #narrowed)
        })
    }

    /// The pattern that does so, and statements that leave a `&` for what must not be changed.
    fn bindings(&self, level: LevelId) -> (TokenStream, TokenStream) {
        let (member, held) = (Member::Level(level), &self.layout.in_place[level.0]);
        let mut fields: Vec<TokenStream> = (held.iter())
            .map(|it| match it.part {
                Part::Slot => quote!(_),
                _ => self.names.in_place(it.variable).into_token_stream(),
            })
            .collect();
        fields.extend(
            self.layout
                .has_enum(level)
                .then(|| self.states.reference(level).into_token_stream()),
        );
        let shared = held
            .iter()
            .filter(|it| it.part != Part::Slot)
            .filter_map(|it| {
                let (name, variable) = (
                    self.names.in_place(it.variable),
                    &self.variables[it.variable],
                );
                let reference = match self.layout.read_only.contains(&(level, it.variable)) {
                    true => quote!(__coro::Immutable(#name).__coro_get()),
                    false if !variable.is_mutable && variable.shape.is_copy() => quote!(&*#name),
                    false => return None,
                };
                let lints = lints::of_rebinding([variable]);
                Some(quote!(#lints let #name = #reference;))
            });
        (self.states.variant(member, fields), shared.collect())
    }

    /// If `root` leaves a loop, moves out of the state what it needs of the variables that stayed there.
    fn take_what_stayed(&self, root: BlockId) -> Option<TokenStream> {
        let Some(Root::Leave(inner)) = self.layout.regions.roots[root.0] else {
            return None;
        };
        let stayed = &self.layout.in_place[inner.0];
        if stayed.iter().all(|it| self.layout.is_abandoned(it, root)) {
            return None;
        }
        let empty = self
            .layout
            .has_enum(inner)
            .then(|| self.states.reference(inner));
        let mut fields = self.in_transit(stayed);
        fields.extend(empty.iter().map(ToTokens::to_token_stream));
        let (take, empty) = (self.take(Member::Level(inner), fields), empty.iter());
        Some(quote!(#take #(__coro::forget(#empty);)*))
    }

    fn in_transit(&self, held: &[Held]) -> Vec<TokenStream> {
        held.iter()
            .map(|it| self.names.in_transit(it).into_token_stream())
            .collect()
    }

    fn carried_pattern(&self, root: BlockId) -> TokenStream {
        let names = self.layout.carried[root.0]
            .iter()
            .map(|it| self.names.in_transit(it));
        quote!((#(#names,)*))
    }

    fn head_pattern(&self, level: LevelId) -> TokenStream {
        self.carried_pattern(self.layout.regions.levels[level.0].head)
    }

    /// Moves the fields of the current variant out of the state.
    fn take(&self, member: Member, fields: Vec<TokenStream>) -> Option<TokenStream> {
        let placeholder = self.states.left_by(member).filter(|_| !fields.is_empty())?;
        let (state, pattern) = (
            self.states.holder(member),
            self.states.variant(member, fields),
        );
        Some(match self.layout.is_copied(member) {
            true => quote!(let #pattern = *#state else { __coro::never() };),
            false => {
                quote!(let #pattern = __coro::replace(#state, #placeholder) else { __coro::never() };)
            }
        })
    }

    /// The jump that hands `value` to a later member.
    pub(super) fn forward(&self, member: Member, value: TokenStream) -> TokenStream {
        let (level, chains) = (self.layout.regions.owner(member), self.chains.borrow());
        let later = chains
            .iter()
            .rfind(|(it, _)| it.level == level && !it.stretches.is_empty())
            .and_then(|(chain, current)| {
                let section = chain.sections.iter().position(|it| it.member() == member)?;
                Some(chain.stretches.partition_point(|first| *first <= section) - 1)
                    .filter(|it| it > current)
            });
        let Some(stretch) = later else {
            let label = names::of_member(member);
            return quote!(break #label #value);
        };
        let (mailbox, leave) = (mailbox(member), names::label("stretch", level.0));
        let next = &leave.ident;
        quote!({ #mailbox = __coro::Some(#value); #next = #stretch; break #leave })
    }

    /// `first`, and then the sections of `chain` in stretches. See `optimise::stretch`.
    fn stretches(&self, first: TokenStream, chain: &'a Chain) -> TokenStream {
        let leave = names::label("stretch", chain.level.0);
        let (next, mut first, mut output) = (&leave.ident, Some(first), TokenStream::new());
        for (index, start) in chain.stretches.iter().enumerate() {
            let end = chain
                .stretches
                .get(index + 1)
                .copied()
                .unwrap_or(chain.sections.len());
            let sections = &chain.sections[*start..end];
            self.chains
                .borrow_mut()
                .last_mut()
                .into_iter()
                .for_each(|(_, current)| *current = index);
            let opening = first.take().unwrap_or_else(|| {
                let awaited = sections
                    .iter()
                    .map(Section::member)
                    .filter(|it| chain.awaited.contains(it));
                let jumps = awaited.map(|member| {
                    let (mailbox, label) = (mailbox(member), names::of_member(member));
                    quote!(if let __coro::Some(__value) = #mailbox { break #label __value })
                });
                quote!(if #next != #index { break #leave } #(#jumps)* __coro::never())
            });
            let code = sections
                .iter()
                .fold(opening, |code, it| self.section(code, it));
            output.extend(quote!(#leave: { #code };));
        }
        let mailboxes = chain.awaited.iter().map(|it| mailbox(*it));
        quote!(let mut #next: usize = 0; #(let mut #mailboxes = __coro::None;)* #output __coro::never())
    }
}
