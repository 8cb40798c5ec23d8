//! Writes the jumps, and among them the ways out of a region.
//!
//! An exit moves out the variables that its root is handed. A younger value that is left behind may
//! borrow one of them until it is dropped, or may hide its name. So the exit goes in stages: it takes
//! what it can, breaks out past that value, and goes on from there.
//!
//! ```text
//! let a = ..;  let (item,) = 'exit: { let b = borrow(&a); ..; break 'exit (item,) };  save(a)
//! ```

use super::names;
use super::region::Region;
use super::versions::Version;
use crate::machine::graph::{BlockId, Jump, JumpId, PointId};
use crate::machine::holds::{Former, Held, Part};
use crate::machine::regions::{BODY, LevelId, Member, Root};
use crate::machine::scopes::Entry;
use crate::machine::variables::{Origin, VariableId};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::Lifetime;

pub(super) enum Local {
    Variable(VariableId),
    Barrier(Barrier),
}

/// A place between two statements, to which an exit can break out.
pub(super) struct Barrier {
    /// The index of the statement after it.
    pub piece: usize,
    /// That statement keeps temporaries while its branches run.
    pub has_temporaries: bool,
    pub stages: Vec<Stage>,
}

pub(super) struct Stage {
    label: Lifetime,
    pattern: TokenStream,
    rest: TokenStream,
}

impl Barrier {
    /// Puts what follows the barrier in a labelled block for each exit that stops at it.
    pub fn wrap(self, pieces: &mut Vec<TokenStream>) {
        for Stage {
            label,
            pattern,
            rest,
        } in self.stages
        {
            let inside: Vec<TokenStream> = pieces.split_off(self.piece);
            pieces.push(quote!(let #pattern = #label: { #(#inside)*; __coro::never() }; #rest));
        }
    }
}

impl Region<'_, '_> {
    fn stashed(&self, point: Option<PointId>) -> &[VariableId] {
        point
            .and_then(|it| self.emitter.plan.stashes.get(&it))
            .map_or(&[], Vec::as_slice)
    }

    /// The statements that fill the slots at the end of `point`.
    pub fn stashes(&self, point: Option<PointId>) -> TokenStream {
        let youngest_first = self.stashed(point).iter().rev();
        youngest_first.map(|it| self.emitter.stash(*it)).collect()
    }

    pub fn stashes_at(&self, jump: JumpId) -> TokenStream {
        self.stashes(self.emitter.plan.layout.graph[jump].from)
    }

    /// The statements that take `jump`. `item` is what it yields, and `is_embedded` says that it is
    /// inside the statement or the condition that is being written.
    pub fn exit(
        &mut self,
        jump: JumpId,
        item: Option<TokenStream>,
        is_embedded: bool,
    ) -> TokenStream {
        let layout = &self.emitter.plan.layout;
        let target: BlockId = layout.graph[jump].to;
        if layout.graph[jump].from.is_none() || self.is_hinting {
            return quote!(__coro::never());
        }
        if layout.roots[target.0].is_some() {
            return self.hand_over(jump, item, is_embedded);
        }
        if layout.graph[target].only_returns() {
            return self
                .emitter
                .interface
                .complete(None, self.emitter.definition.span);
        }
        self.targets.insert(target);
        let (stashes, label) = (self.stashes_at(jump), names::block_label(target));
        match layout.graph.scopes.entry(layout.graph[target].scope) {
            Entry::Loop { head } if *head == target => quote!(#stashes continue #label),
            _ => quote!(#stashes break #label),
        }
    }

    /// The level that a jump to `target` enters from outside.
    fn entered(&self, target: BlockId) -> Option<LevelId> {
        match self.emitter.plan.layout.roots[target.0] {
            Some(Root::Head(level)) if level != self.level => Some(level),
            _ => None,
        }
    }

    fn hand_over(
        &mut self,
        jump: JumpId,
        item: Option<TokenStream>,
        is_embedded: bool,
    ) -> TokenStream {
        let plan = self.emitter.plan;
        let target: BlockId = plan.layout.graph[jump].to;
        let installed: &[Held] = self
            .entered(target)
            .map_or(&[], |level| &plan.in_place[level.0]);
        let held: Vec<&Held> = plan.carried[target.0].iter().chain(installed).collect();
        let (stops, stage_of): (Vec<usize>, Vec<usize>) = self.stages(&held, jump, is_embedded);

        // A value is taken from its variable in its own stage, and passed along after that.
        let sources: Vec<TokenStream> = held.iter().map(|it| self.source(it, jump)).collect();
        let in_transit: Vec<Ident> = held
            .iter()
            .map(|it| self.emitter.names.in_transit(it))
            .collect();
        let value = |index: usize, stage: usize| match stage_of[index] == stage {
            true => sources[index].clone(),
            false => in_transit[index].to_token_stream(),
        };
        // A slot is filled in the stage that takes it.
        let mut fills: Vec<TokenStream> = vec![TokenStream::new(); stops.len() + 1];
        for variable in self.stashed(plan.layout.graph[jump].from).iter().rev() {
            if let Some(index) = held.iter().position(|it| it.variable == *variable) {
                fills[stage_of[index]].extend(self.emitter.stash(*variable));
            }
        }
        let last: Vec<TokenStream> = (0..held.len())
            .map(|index| value(index, stops.len()))
            .collect();
        let (carried, installed) = last.split_at(plan.carried[target.0].len());
        let mut code: TokenStream = self.arrive(target, carried, installed, item.as_ref());
        let rehearsal = |stage: usize| {
            let taken = (0..held.len()).filter(|index| stage_of[*index] == stage);
            let moved: Vec<VariableId> = taken
                .map(|index| held[index])
                .filter(|it| it.part == Part::Whole && self.emitter.lenders[it.variable.0])
                .map(|it| it.variable)
                .filter(|it| plan.remains.get(&(target, *it)).is_none())
                .filter(|it| self.emitter.may_hand_a_borrow(&held, Some(*it)))
                .collect();
            let drops = (stage == 0).then(|| self.emitter.rehearse_drops(jump, &held));
            let (drops, moves) = (drops.flatten(), self.emitter.rehearse_moves(&moved, jump));
            let filled: &TokenStream = &fills[stage];
            quote!(#drops #moves #filled)
        };
        code = [rehearsal(stops.len()), code].into_iter().collect();
        let mut stages: Vec<(usize, Stage)> = Vec::new();
        for (stage, stop) in stops.iter().enumerate().rev() {
            let taken = (0..held.len()).filter(|index| stage_of[*index] <= stage);
            let values = item
                .iter()
                .cloned()
                .chain(taken.clone().map(|index| value(index, stage)));
            let names = item
                .iter()
                .cloned()
                .chain(taken.map(|index| value(index, stage + 1)));
            let label: Lifetime = names::label(&format!("exit{}_", jump.0), stage);
            let rehearsal: TokenStream = rehearsal(stage);
            let rest: TokenStream =
                std::mem::replace(&mut code, quote!(#rehearsal break #label (#(#values,)*)));
            stages.push((
                *stop,
                Stage {
                    label,
                    pattern: quote!((#(#names,)*)),
                    rest,
                },
            ));
        }
        for (stop, stage) in stages {
            if let Local::Barrier(barrier) = &mut self.locals[stop] {
                barrier.stages.push(stage);
            }
        }
        code
    }

    /// The barriers to stop at, from the inside out, and the stage in which each of `held` is taken.
    fn stages(&self, held: &[&Held], jump: JumpId, is_embedded: bool) -> (Vec<usize>, Vec<usize>) {
        let variables = &self.emitter.plan.layout.graph.variables;
        let (mut stops, mut stage_of): (Vec<usize>, Vec<usize>) = (Vec::new(), vec![0; held.len()]);
        // These are left behind if their slots do not keep them.
        let stashed: &[VariableId] = self.stashed(self.emitter.plan.layout.graph[jump].from);
        let (mut is_blocked, mut stop): (bool, Option<usize>) = (is_embedded, None);
        for (position, local) in self.locals.iter().enumerate().rev() {
            let id: VariableId = match local {
                Local::Variable(id) => *id,
                Local::Barrier(barrier) => {
                    if std::mem::take(&mut is_blocked) || barrier.has_temporaries {
                        stop = Some(position);
                    }
                    continue;
                }
            };
            let variable = &variables[id];
            let mut parts = (0..held.len())
                .filter(|index| held[*index].variable == id)
                .peekable();
            let is_held: bool = parts.peek().is_some();
            if is_held && (variable.shadowed || !variable.shape.is_copy()) {
                stops.extend(stop.take());
            }
            parts.for_each(|index| stage_of[index] = stops.len());
            is_blocked |= variable.shadows
                || stashed.contains(&id)
                || !(is_held || variable.shape.is_inert() || variable.origin == Origin::Temporary);
        }
        (stops, stage_of)
    }

    fn source(&self, held: &Held, jump: JumpId) -> TokenStream {
        let plan = self.emitter.plan;
        let Jump { from, to } = plan.layout.graph[jump];
        let is_former = |it: &Former| from.is_some_and(|point| it.ends.contains(&point));
        let name: Ident = match self.former(held.variable).is_some_and(is_former) {
            true => self.emitter.names.former(held.variable),
            false => self.emitter.handed(held.variable, jump),
        };
        match &held.part {
            Part::Whole => match plan.remains.get(&(to, held.variable)) {
                Some(remains) => self.emitter.remains_of(&name, remains),
                None => name.to_token_stream(),
            },
            Part::Field(field) => quote!(#name.#field),
            Part::Slot => self.emitter.names.slot(held.variable).into_token_stream(),
        }
    }

    /// The last stage.
    fn arrive(
        &mut self,
        target: BlockId,
        carried: &[TokenStream],
        installed: &[TokenStream],
        item: Option<&TokenStream>,
    ) -> TokenStream {
        let states = &self.emitter.states;
        let state = states.reference(self.level);
        let tuple: TokenStream = quote!((#(#carried,)*));
        match (
            self.emitter.plan.layout.roots[target.0],
            self.entered(target),
        ) {
            (Some(Root::Resume(_)), _)
                if self.emitter.version_of(self.level) == Version::Draining =>
            {
                self.emitter
                    .forward(Member::Region(target), quote!((#item, #tuple)))
            }
            (Some(Root::Resume(_)), _) => {
                let variant: TokenStream = states.variant(Member::Region(target), carried.iter());
                let leave: TokenStream = self
                    .emitter
                    .interface
                    .suspend(quote!(__coro::Stepped::Yielded(#item)));
                let put: TokenStream = self.emitter.put(target, &state, &variant);
                quote!(#put #leave)
            }
            (_, Some(level)) => {
                let inner: TokenStream = states.placeholder(level);
                let variant: TokenStream =
                    states.variant(Member::Level(level), installed.iter().chain([&inner]));
                let put: TokenStream = self.emitter.put(target, &state, &variant);
                let is_resumable: bool = self.emitter.version_of(self.level).is_resumable();
                let hint: Option<TokenStream> =
                    (self.emitter.optimise && is_resumable && self.level == BODY)
                        .then(|| quote!(__coro::filled(#state);));
                let value: TokenStream = match is_resumable {
                    true => quote!(__coro::Enter::Head(#tuple)),
                    false => tuple,
                };
                let jump: TokenStream = self.emitter.forward(Member::Level(level), value);
                quote!(#put #hint #jump)
            }
            (Some(Root::Head(level)), _) => {
                let (enter, round) = (names::enter(level), names::round(level));
                let (again, head) = (names::label("loop", level.0), names::label("head", level.0));
                match self.emitter.version_of(level) {
                    Version::Switched => {
                        quote!(#enter = __coro::Enter::Head(#tuple); continue #again)
                    }
                    Version::Fresh => quote!(#round = #tuple; continue #again),
                    Version::Draining => quote!(break #again #tuple),
                    Version::Resumed => quote!(break #head #tuple),
                }
            }
            _ => self.emitter.forward(Member::Region(target), tuple),
        }
    }
}
