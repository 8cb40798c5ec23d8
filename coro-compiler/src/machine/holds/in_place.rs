//! Chooses the variables that stay in the state while a loop runs, and are used as `*x`.
//!
//! That spares a copy at each resume, but `*x` cannot be moved from, and what is in the state is
//! dropped after the step's own locals. A variable is left out if either could show.

use super::Part;
use super::contents::{Decision, Solution};
use super::uses::Uses;
use crate::machine::graph::{Access, Action, BlockId, Event, Evidence, PointId, overlap};
use crate::machine::regions::{Layout, LevelId};
use crate::machine::shape::Shape;
use crate::machine::variables::{Origin, Variable};

pub(super) struct Placer<'a> {
    layout: &'a Layout,
    /// For each level, the blocks that can reach its head.
    cycles: Vec<Vec<bool>>,
    /// For each level, whether an older variable that may have a destructor is handed round by value.
    has_older_local: Vec<bool>,
}

impl<'a> Placer<'a> {
    pub fn new(layout: &'a Layout) -> Self {
        Self {
            layout,
            cycles: (0..layout.levels.len())
                .map(|index| layout.cycle(LevelId(index)))
                .collect(),
            has_older_local: vec![false; layout.levels.len()],
        }
    }

    fn loops(&self) -> impl Iterator<Item = LevelId> + use<> {
        (1..self.layout.levels.len()).map(LevelId)
    }

    /// The outermost levels in which the variable can stay.
    pub fn place(&self, uses: &Uses<'_>, solution: &Solution) -> Vec<(LevelId, Part)> {
        let mut homes: Vec<(LevelId, Part)> = Vec::new();
        for level in self.loops() {
            let head: BlockId = self.layout.levels[level.0].head;
            let part: Part = match solution.decisions.get(&head) {
                Some(Decision::Whole) => Part::Whole,
                Some(Decision::Slot) => Part::Slot,
                _ => continue,
            };
            let is_placed: bool = homes
                .iter()
                .any(|(home, _)| self.layout.is_inside(head, *home));
            if !is_placed && self.can_stay(uses, solution, level) {
                homes.push((level, part));
            }
        }
        homes
    }

    fn can_stay(&self, uses: &Uses<'_>, solution: &Solution, level: LevelId) -> bool {
        let (graph, variable) = (&self.layout.graph, uses.variable());
        if variable.ambiguous
            || variable.seems_misused
            || (self.has_older_local[level.0] && !variable.shape.is_inert())
        {
            return false;
        }
        let at_head: Option<&Decision> = solution.decisions.get(&self.layout.levels[level.0].head);
        let mut resume_points = graph
            .yields
            .iter()
            .map(|it| graph[it.jump].to)
            .filter(|it| self.cycles[level.0][it.0]);
        if resume_points.any(|root| solution.decisions.get(&root) != at_head) {
            return false;
        }
        let is_inside = |point: PointId| self.layout.is_inside(graph.flow[point].block, level);
        let inside: Vec<&[(PointId, &Event)]> = uses
            .events
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|it| is_inside(it[0].0))
            .collect();
        if at_head == Some(&Decision::Slot) {
            // Unreachable code has no events, but still needs the name.
            let mut blocks = graph
                .block_ids()
                .filter(|it| self.layout.is_inside(*it, level));
            return !blocks.any(|it| graph[it].mentions.contains(&uses.id));
        }
        let events = inside.iter().flat_map(|it| it.iter().enumerate());
        let refills: Vec<&Event> = events
            .clone()
            .map(|(_, it)| it.1)
            .filter(|it| it.access() == Some(Access::Refill))
            .collect();
        events.into_iter().all(|(index, (point, event))| {
            let is_last_use: bool = !uses.is_live_after(*point, index);
            !event.by_name
                && !may_need_mut(variable, event)
                && !may_move(variable, event, is_last_use, &refills)
        })
    }

    /// Notes the levels in which the variable is a local of the step.
    pub fn note_by_value(
        &mut self,
        uses: &Uses<'_>,
        solution: &Solution,
        homes: &[(LevelId, Part)],
    ) {
        let (layout, variable) = (self.layout, uses.variable());
        let Some(declaration) = layout
            .graph
            .scopes
            .declaration(uses.id)
            .filter(|_| !variable.shape.is_inert())
        else {
            return;
        };
        let is_carried = |decision: &Decision| {
            matches!(
                decision,
                Decision::Whole | Decision::Fields(_) | Decision::Slot
            )
        };
        let carried = solution
            .decisions
            .iter()
            .filter(|(_, it)| is_carried(it))
            .map(|(root, _)| *root);
        // A result is assigned on the way out of its loop.
        let assignments = uses
            .events
            .iter()
            .filter(|(_, it)| it.action == Action::Assign && variable.origin != Origin::Temporary);
        for block in carried.chain(assignments.map(|(point, _)| layout.graph.flow[*point].block)) {
            if homes.iter().any(|(home, _)| layout.is_inside(block, *home)) {
                continue;
            }
            for level in layout.enclosing(layout.block_levels[block.0]) {
                let head = layout.graph[layout.levels[level.0].head].scope;
                self.has_older_local[level.0] |= layout.graph.scopes.encloses(declaration, head);
            }
        }
    }
}

/// Whether `event` might be an error for want of `mut`, which `*x` would hide.
fn may_need_mut(variable: &Variable, event: &Event) -> bool {
    let Some(access) = event.access() else {
        return !variable.mutable;
    };
    !variable.mutable
        && match variable.shape {
            Shape::Exclusive => access.mutates() && event.path.is_empty(),
            shape => {
                access.mutates()
                    || (!shape.is_copy() && access == Access::Receive && !event.path.is_empty())
            }
        }
}

/// Whether `event` may move from the variable, or reborrow it for longer than a step.
fn may_move(variable: &Variable, event: &Event, is_last_use: bool, refills: &[&Event]) -> bool {
    let Some(access) = event
        .access()
        .filter(|_| !variable.shape.is_copy() && variable.origin != Origin::Driven)
    else {
        return false;
    };
    let is_refilled: bool = variable.shape != Shape::Exclusive
        && refills.iter().any(|it| overlap(&it.path, &event.path));
    // A call that never returns can take a variable that seems to be used again.
    let is_moved: bool = access == Access::Take(Evidence::Some)
        && event.path.is_empty()
        && variable.shape == Shape::Owned;
    is_last_use
        || is_moved
        || access == Access::Take(Evidence::Strong)
        || (access >= Access::BorrowMut && is_refilled)
}
