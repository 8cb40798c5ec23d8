//! Follows what may be left in one variable, and decides what each root does with it.

use super::Part;
use super::fields::{Split, Splits};
use super::uses::Uses;
use crate::machine::graph::{Access, Action, BlockId, Event, PointId};
use crate::machine::regions::{LevelId, Root};
use crate::machine::variables::{Loan, Origin};
use crate::sorted::{Map, Set};
use petgraph::Incoming;

/// A set of the cases below: those that some path gives.
type Contents = u8;

/// It has never had a value.
const FRESH: Contents = 1;
const FULL: Contents = 2;
const MOVED: Contents = 4;
/// Its last use may or may not have consumed it.
const UNSURE: Contents = 8;
/// Its value is in its slot.
const STASHED: Contents = 16;
/// Beside `FULL`: it is used again, but a part of it may have been moved out.
const PARTIAL: Contents = 32;

#[derive(Clone, PartialEq)]
pub(super) enum Decision {
    Whole,
    Fields(Split),
    Slot,
    InPlace,
    /// It may hold a value, which is dropped early.
    Release,
    Nothing,
}

pub(super) struct Solution {
    pub decisions: Map<BlockId, Decision>,
    pub stashes: Set<PointId>,
    pub spent: Vec<BlockId>,
}

struct Solver<'a> {
    uses: &'a Uses<'a>,
    homes: &'a [(LevelId, Part)],
    splits: Splits,
    is_unused: bool,
    /// Code can be added wherever it has to move into its slot.
    can_be_kept: bool,
    /// Nothing has to be known about it where it is not live.
    only_matters_live: bool,
    /// The contents at the beginning and at the end of each point.
    before: Vec<Contents>,
    after: Vec<Contents>,
    decisions: Map<BlockId, (Decision, Contents)>,
    stashes: Set<PointId>,
}

/// `homes` are the levels in which the variable stays in place.
pub(super) fn solve(uses: &Uses<'_>, homes: &[(LevelId, Part)]) -> Solution {
    let variable = uses.variable();
    let points: usize = uses.layout.graph.flow.node_count();
    let is_dropped_silently: bool = variable.shape.is_inert() || variable.origin == Origin::Driven;
    let mut solver: Solver<'_> = Solver {
        uses,
        homes,
        splits: Splits::of(uses),
        is_unused: uses.is_unused(),
        can_be_kept: true,
        only_matters_live: is_dropped_silently && !uses.is_assigned(),
        before: vec![0; points],
        after: vec![0; points],
        decisions: Map::new(),
        stashes: Set::new(),
    };
    loop {
        while solver.flow() {}
        match solver.find_stashes() {
            Some(more) if more.is_empty() => break,
            Some(more) => solver.stashes.extend(more),
            None => (solver.can_be_kept, solver.stashes) = (false, Set::new()),
        }
        solver.decisions = Map::new();
    }
    let is_assigned_once: bool = !variable.mutable && uses.is_assigned();
    let is_spent = |(decision, contents): &(Decision, Contents)| {
        is_assigned_once
            && contents & FRESH == 0
            && !matches!(decision, Decision::Whole | Decision::InPlace)
    };
    Solution {
        spent: solver
            .decisions
            .iter()
            .filter(|(_, it)| is_spent(it))
            .map(|(root, _)| *root)
            .collect(),
        decisions: solver
            .decisions
            .into_iter()
            .map(|(root, (decision, _))| (root, decision))
            .collect(),
        stashes: solver.stashes,
    }
}

impl Solver<'_> {
    /// Propagates the contents. Tells whether a decision changed meanwhile, and so left stale ones.
    fn flow(&mut self) -> bool {
        let graph = &self.uses.layout.graph;
        let Some(declaration) = graph.scopes.declaration(self.uses.id) else {
            return false;
        };
        self.before.fill(0);
        self.after.fill(0);
        let declares = |(_, event): &&(PointId, &Event)| {
            matches!(event.action, Action::Declare | Action::Bind)
        };
        // Lowest first, which is mostly the order of the source.
        let mut pending: Set<PointId> = self
            .uses
            .events
            .iter()
            .filter(declares)
            .map(|(point, _)| *point)
            .collect();
        let mut is_stale: bool = false;
        while let Some(point) = pending.pop_first() {
            let contents: Contents = self.enter(point, &mut is_stale);
            let contents: Contents = self.through(point, contents);
            self.after[point.index()] = contents;
            let contents: Contents = self.stashed(point, contents);
            for next in graph.flow.neighbors(point) {
                let is_in_scope: bool = graph
                    .block_at(next)
                    .is_none_or(|block| graph.scopes.encloses(declaration, graph[block].scope));
                let matters: bool = !self.only_matters_live || self.uses.is_live(next);
                if is_in_scope
                    && matters
                    && self.before[next.index()] | contents != self.before[next.index()]
                {
                    self.before[next.index()] |= contents;
                    pending.insert(next);
                }
            }
        }
        is_stale
    }

    fn stashed(&self, point: PointId, contents: Contents) -> Contents {
        if self.stashes.contains(&point) {
            contents & !FULL | STASHED
        } else {
            contents
        }
    }

    /// The contents once `point` has begun, and has decided about them if it is a root.
    fn enter(&mut self, point: PointId, is_stale: &mut bool) -> Contents {
        let layout = self.uses.layout;
        let mut contents: Contents = self.before[point.index()];
        let root: Option<BlockId> = layout
            .graph
            .block_at(point)
            .filter(|it| contents != 0 && layout.roots[it.0].is_some());
        contents |= root
            .and_then(|it| self.decisions.get(&it))
            .map_or(0, |(_, known)| *known);
        let seen: Contents = contents;
        let is_live: bool = self.uses.is_live(point) && contents & !FRESH != 0;
        if is_live {
            contents = FULL | (contents & PARTIAL);
        }
        let Some(root) = root else {
            return contents;
        };
        let decision: Decision = self.decide(root, contents, is_live);
        let contents: Contents = match decision {
            _ if self.has_slot(root, &decision) => contents & !FULL | STASHED,
            Decision::Release => contents & FRESH | MOVED,
            _ => contents,
        };
        let earlier = self.decisions.insert(root, (decision.clone(), seen));
        *is_stale |= earlier.is_some_and(|(earlier, _)| earlier != decision);
        contents
    }

    fn home(&self, root: BlockId) -> Option<&Part> {
        let layout = self.uses.layout;
        let is_home = |level: LevelId| {
            layout.is_inside(root, level) || layout.roots[root.0] == Some(Root::Leave(level))
        };
        self.homes
            .iter()
            .find(|(level, _)| is_home(*level))
            .map(|(_, part)| part)
    }

    fn has_slot(&self, root: BlockId, decision: &Decision) -> bool {
        match decision {
            Decision::InPlace => self.home(root) == Some(&Part::Slot),
            decision => *decision == Decision::Slot,
        }
    }

    fn decide(&self, root: BlockId, contents: Contents, is_live: bool) -> Decision {
        let variable = self.uses.variable();
        let is_full: bool = contents & FULL != 0;
        if self.home(root).is_some() {
            Decision::InPlace
        } else if is_live {
            self.splits
                .at(self.uses.layout.graph[root].entry)
                .map_or(Decision::Whole, Decision::Fields)
        } else if variable.shape.is_inert()
            || variable.origin == Origin::Driven
            || contents & (FULL | UNSURE | STASHED) == 0
        {
            Decision::Nothing
        } else if variable.loan != Loan::No
            || contents & UNSURE != 0
            || (is_full && contents & PARTIAL != 0)
        {
            Decision::Release
        } else if self.is_unused && contents == FULL && !self.uses.layout.graph.is_saved {
            Decision::Whole
        } else if self.can_be_kept {
            Decision::Slot
        } else {
            Decision::Release
        }
    }

    fn through(&self, point: PointId, mut contents: Contents) -> Contents {
        for (index, (_, event)) in self.uses.at(point).iter().enumerate() {
            let is_whole: bool = event.path.is_empty();
            let partial: Contents = match event.access() {
                Some(Access::Destructure) => PARTIAL,
                Some(access) if !is_whole && access.may_consume() => PARTIAL,
                Some(_) if !is_whole => contents & PARTIAL,
                _ => 0,
            };
            contents = match event.action {
                Action::Declare => FRESH,
                Action::Bind | Action::Assign => FULL,
                Action::Use(_) if self.uses.is_live_after(point, index) => FULL | partial,
                Action::Use(Access::Take(_)) if is_whole => MOVED,
                Action::Use(Access::Read | Access::Update | Access::Refill) => FULL | partial,
                Action::Use(Access::Borrow | Access::BorrowMut) if is_whole => FULL,
                Action::Use(_) => UNSURE,
            };
        }
        contents
    }

    /// The points at whose end the variable must move into its slot, so that no root with a slot is
    /// reached with a value that may or may not be there. `None` if code cannot be added at one.
    fn find_stashes(&self) -> Option<Vec<PointId>> {
        let layout = self.uses.layout;
        let flow = &layout.graph.flow;
        let roots = self
            .decisions
            .iter()
            .filter(|(root, (decision, _))| self.has_slot(*root, decision));
        let mut pending: Vec<PointId> = roots.map(|(root, _)| layout.graph[*root].entry).collect();
        let mut visited: Set<PointId> = Set::new();
        let mut found: Vec<PointId> = Vec::new();
        while let Some(point) = pending.pop() {
            for source in flow.neighbors_directed(point, Incoming) {
                let contents: Contents = self.stashed(source, self.after[source.index()]);
                if contents & FULL == 0 || !visited.insert(source) {
                    continue;
                }
                if contents != FULL {
                    pending.push(source);
                } else if flow[source].has_hook && flow.neighbors(source).count() == 1 {
                    found.push(source);
                } else {
                    return None;
                }
            }
        }
        Some(found)
    }
}
