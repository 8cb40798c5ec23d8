//! Chooses the variables that stay in the state while a loop runs, and are used there as `*x`.
//!
//! ```text
//! let mut cells = [0; 4096]; loop { cells[0] += 1; yield }    =>    (*cells)[0] += 1, with no copy
//! ```
//!
//! `*x` cannot be moved from, and what is in the state is dropped after the step's own locals. A
//! variable is handed round by value if either could show.

use super::cfg::BlockId;
use super::hir::uses::{Action, Event, Evidence, overlap};
use super::hir::{Origin, Shape, Variable, VariableId};
use super::liveness::{Life, Liveness};
use super::loops::LevelId;
use super::methods;
use super::regions::Regions;
use crate::sorted::Set;

pub(super) struct Placement {
    pub regions: Regions,
    pub lives: Vec<Life>,
    /// For each variable, the outermost levels in which it stays in place.
    pub homes: Vec<Vec<LevelId>>,
    /// Those that have no `mut` and are called there. `*x` must not let such a call change them.
    pub read_only: Set<(LevelId, VariableId)>,
}

pub(super) fn place(Liveness { regions, lives }: Liveness) -> Placement {
    let variables = &regions.graph.tables.variables;
    let mut homes = vec![Vec::new(); variables.len()];
    let mut read_only = Set::new();
    let mut loops: Vec<Loop> = regions
        .loop_ids()
        .map(|it| Loop::new(&regions, it))
        .collect();
    for life in lives
        .iter()
        .filter(|it| !variables[it.id].is_out_of_reach())
    {
        let own: &mut Vec<LevelId> = &mut homes[life.id.0];
        for each in &mut loops {
            if !regions.graph.is_in_scope(life.id, each.head)
                || own.iter().any(|home| regions.is_inside(each.head, *home))
            {
                continue;
            }
            match each.can_keep(&regions, life) {
                true => own.push(each.level),
                false => each.has_older_local |= each.has_as_a_local(&regions, life),
            }
            if each.may_change_by_a_call(&regions, life) {
                read_only.insert((each.level, life.id));
            }
        }
    }
    Placement {
        regions,
        lives,
        homes,
        read_only,
    }
}

struct Loop {
    level: LevelId,
    head: BlockId,
    /// For each block, whether it is inside the loop.
    is_inside: Vec<bool>,
    /// The resume points that lead round it.
    resume_points: Vec<BlockId>,
    /// An older variable that may have a destructor is handed round by value.
    has_older_local: bool,
}

impl Loop {
    fn new(regions: &Regions, level: LevelId) -> Self {
        let cycle = &regions.levels[level.0].cycle;
        Self {
            level,
            head: regions.levels[level.0].head,
            is_inside: regions
                .graph
                .block_ids()
                .map(|it| regions.is_inside(it, level))
                .collect(),
            resume_points: regions.resume_points().filter(|it| cycle[it.0]).collect(),
            has_older_local: false,
        }
    }

    /// The variable's events inside the loop, each with its index.
    fn events<'a>(&self, regions: &Regions, life: &'a Life) -> Vec<(usize, &'a Event)> {
        let all = life.events.iter().enumerate();
        let inside =
            all.filter(|(_, (point, _))| self.is_inside[regions.graph.flow[*point].block.0]);
        inside.map(|(index, (_, event))| (index, event)).collect()
    }

    /// Whether the loop names the variable, if only in unreachable code.
    fn mentions(&self, regions: &Regions, life: &Life) -> bool {
        let mut blocks = regions.graph.block_ids().filter(|it| self.is_inside[it.0]);
        blocks.any(|it| regions.graph[it].mentions.contains(&life.id))
    }

    fn can_keep(&self, regions: &Regions, life: &Life) -> bool {
        let (graph, variable) = (&regions.graph, &regions.graph.tables.variables[life.id]);
        if variable.is_ambiguous || (self.has_older_local && !variable.shape.is_inert()) {
            return false;
        }
        if !life.is_live_at(graph, self.head) {
            // It can only be waiting to be dropped. Unreachable code has no events, but needs the name.
            return !variable.shape.is_inert() && !self.mentions(regions, life);
        }
        if self.may_change_by_a_call(regions, life) && !is_typed_at_once(variable, life) {
            return false;
        }
        let events = self.events(regions, life);
        let is_refilled = |event: &Event| {
            let mut refills = events
                .iter()
                .filter(|(_, it)| matches!(it.action, Action::Refill));
            refills.any(|(_, it)| overlap(&it.path, &event.path))
        };
        self.resume_points
            .iter()
            .all(|it| life.is_live_at(graph, *it))
            && events.iter().all(|&(index, event)| {
                !event.is_by_name
                    && !may_need_mut(variable, event)
                    && !may_move(variable, event, !life.is_live_after(index), &is_refilled)
            })
    }

    fn may_change_by_a_call(&self, regions: &Regions, life: &Life) -> bool {
        let variable = &regions.graph.tables.variables[life.id];
        !variable.is_mutable
            && matches!(variable.shape, Shape::Owned | Shape::Unknown | Shape::Inert)
            && self
                .events(regions, life)
                .iter()
                .any(|(_, it)| matches!(it.action, Action::Call(_)))
    }

    /// Whether the variable, which is not kept, may have a value with a destructor during a round.
    fn has_as_a_local(&self, regions: &Regions, life: &Life) -> bool {
        let (graph, variable) = (&regions.graph, &regions.graph.tables.variables[life.id]);
        let mut roots = regions.root_blocks.iter().filter(|it| self.is_inside[it.0]);
        // A result is assigned on the way out of its loop.
        !variable.shape.is_inert()
            && (roots.any(|it| life.is_live_at(graph, *it))
                || (variable.origin != Origin::Operand
                    && (!self.events(regions, life).is_empty() || self.mentions(regions, life))))
    }
}

/// Whether rustc knows from the start if the variable is a `&mut`, through which a call may change things.
fn is_typed_at_once(variable: &Variable, life: &Life) -> bool {
    let first = life
        .events
        .iter()
        .map(|(_, it)| it)
        .find(|it| it.action.is_use());
    variable.has_evident_type
        || variable.shape != Shape::Unknown
        || first.is_some_and(|it| matches!(it.action, Action::Call(_)) || !it.path.is_empty())
}

/// Whether `event` might be an error for want of `mut`, which `*x` would hide or report badly.
fn may_need_mut(variable: &Variable, event: &Event) -> bool {
    let is_whole = event.path.is_empty();
    !variable.is_mutable
        && match (&event.action, variable.shape) {
            (action, _) if !action.is_use() => true,
            (action, Shape::Exclusive) => action.mutates() && is_whole,
            (Action::Call(_), shape) if shape.is_copy() => false,
            (Action::Call(name), Shape::Owned) => {
                methods::mutates(name) && !methods::may_be_shared(name)
            }
            (Action::Match(pattern), shape) => {
                !shape.is_copy() && pattern.bindings.iter().any(|it| it.is_reference)
            }
            (action, _) => action.mutates(),
        }
}

/// Whether `event` may move from the variable, or reborrow it for longer than a step.
fn may_move(
    variable: &Variable,
    event: &Event,
    is_last_use: bool,
    is_refilled: &dyn Fn(&Event) -> bool,
) -> bool {
    if !event.action.is_use() || variable.shape.is_copy() || variable.is_driven() {
        return false;
    }
    let may_take =
        event.action.may_move() || matches!(event.action, Action::Borrow { is_mutable: true });
    is_last_use
        || (may_take && variable.shape != Shape::Exclusive && is_refilled(event))
        || match event.action.evidence() {
            Some(Evidence::Strong) => true,
            // A call that never returns can take a variable that seems to be used again.
            Some(Evidence::Some) => event.path.is_empty() && variable.shape == Shape::Owned,
            _ => false,
        }
}

#[cfg(test)]
mod tests {
    use crate::machine::testing::in_place;

    #[test]
    fn what_a_loop_only_changes_stays_in_place() {
        assert_eq!(
            in_place("let mut a = f(); loop { a.step(); yield_!(); }"),
            ["a"]
        );
    }

    #[test]
    fn what_a_loop_moves_does_not() {
        assert_eq!(
            in_place("let mut a = f(); loop { a = g(a); yield_!(); }"),
            [""; 0]
        );
    }

    #[test]
    fn nor_does_what_must_be_dropped_before_that() {
        let body = "let mut a = f(); let mut b = f(); let mut n = 0; loop { a = g(a); b.step(); n += 1; yield_!(); }";
        assert_eq!(in_place(body), ["n"]);
    }
}
