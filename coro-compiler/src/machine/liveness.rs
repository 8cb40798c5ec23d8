//! Finds where each variable, and each of its parts, may be used again.
//!
//! ```text
//! let (a, b) = ..; a.f(); yield; b.g()    =>    at the yield, b is live and a is dead
//! ```
//!
//! Liveness is what lets a macro reason about moves that it cannot see: in a valid program, a
//! variable that is used again has not been consumed.

use super::cfg::{BlockId, Direction, Flow, Graph};
use super::dataflow::{self, Facts, Solution};
use super::hir::uses::{Action, Event};
use super::hir::{PointId, VariableId, Variables};
use super::move_paths::MovePaths;
use super::regions::Regions;
use std::ops::Range;

pub(super) struct Liveness {
    pub regions: Regions,
    /// For the variables that split code declares. Of two in scope together, the older is first.
    pub lives: Vec<Life>,
}

/// One variable's events, and where it is live.
pub(super) struct Life {
    pub id: VariableId,
    /// Sorted by point, and within a point in the order in which they happen.
    pub events: Vec<(PointId, Event)>,
    pub paths: MovePaths,
    /// The parts that are needed again.
    pub needed: Ahead,
}

/// The result of a backward analysis.
#[derive(Default)]
pub(super) struct Ahead {
    /// For each point, the facts at its beginning.
    pub at_points: Vec<Facts>,
    /// For each event, the facts just after it.
    pub after_events: Vec<Facts>,
}

pub(super) fn analyse(mut regions: Regions) -> Liveness {
    let graph = &mut regions.graph;
    let mut events = vec![Vec::new(); graph.tables.variables.len()];
    for point in graph.flow.point_ids() {
        for event in std::mem::take(&mut graph.flow[point].events) {
            events[event.variable.0].push((point, event));
        }
    }
    let lives = graph
        .scopes
        .variables()
        .map(|id| Life::new(graph, id, std::mem::take(&mut events[id.0])));
    let lives = lives.filter(|it| !it.events.is_empty()).collect();
    Liveness { regions, lives }
}

/// The part of the variable that `event` needs to be there.
fn needs(event: &Event) -> Vec<syn::Member> {
    // A macro or a pattern may name the variable's own type, so nothing else could stand in for it.
    match event.is_by_name {
        true => Vec::new(),
        false => event.fields(),
    }
}

impl Life {
    fn new(graph: &Graph, id: VariableId, events: Vec<(PointId, Event)>) -> Self {
        let mut paths = MovePaths::new();
        for (_, event) in events.iter().filter(|(_, it)| !it.path.is_empty()) {
            paths.add(event.fields());
        }
        let mut life = Self {
            id,
            events,
            paths,
            needed: Ahead::default(),
        };
        life.needed = life.ahead(&graph.flow, &|event, facts| match event.path.is_empty() {
            true => facts | MovePaths::WHOLE,
            false => facts | life.paths.bit(&needs(event)),
        });
        // A path on which it is used with no value is one that cannot be taken.
        if life.any(&|it| matches!(it.action, Action::Declare)) {
            let is_set = life.behind(graph, &|_, _| true, &|_, event, _| {
                Facts::from(!matches!(event.action, Action::Declare))
            });
            for (needed, is_set) in life.needed.at_points.iter_mut().zip(is_set.input) {
                *needed *= is_set;
            }
        }
        life
    }

    /// The indices of the events at `point`.
    pub fn at(&self, point: PointId) -> Range<usize> {
        let start = self.events.partition_point(|(at, _)| *at < point);
        start..start + self.events[start..].partition_point(|(at, _)| *at == point)
    }

    fn points(&self) -> Vec<PointId> {
        let mut points: Vec<PointId> = self.events.iter().map(|(point, _)| *point).collect();
        points.dedup();
        points
    }

    /// Solves backwards. `effect` gives the facts before a use. Any other event clears them.
    pub fn ahead(&self, flow: &Flow, effect: &dyn Fn(&Event, Facts) -> Facts) -> Ahead {
        let before = |index: usize, facts: Facts| match &self.events[index].1 {
            event if event.action.is_use() => effect(event, facts),
            _ => 0,
        };
        let transfer = |point, facts| self.at(point).rfold(facts, |facts, it| before(it, facts));
        let solution = dataflow::solve(
            flow,
            Direction::Backwards,
            self.points(),
            &|_| true,
            &transfer,
        );
        let mut after_events = vec![0; self.events.len()];
        for point in self.points() {
            self.at(point)
                .rfold(solution.input[point.index()], |facts, index| {
                    after_events[index] = facts;
                    before(index, facts)
                });
        }
        Ahead {
            at_points: solution.output,
            after_events,
        }
    }

    /// Solves forwards, within the variable's scope. `effect` is given each event with its index.
    pub fn behind(
        &self,
        graph: &Graph,
        admits: &dyn Fn(&Self, PointId) -> bool,
        effect: &dyn Fn(usize, &Event, Facts) -> Facts,
    ) -> Solution {
        self.behind_with(graph, admits, &|_, facts| facts, effect)
    }

    /// As [`Self::behind`]. `enter` gives the facts once a point has begun.
    pub fn behind_with(
        &self,
        graph: &Graph,
        admits: &dyn Fn(&Self, PointId) -> bool,
        enter: &dyn Fn(PointId, Facts) -> Facts,
        effect: &dyn Fn(usize, &Event, Facts) -> Facts,
    ) -> Solution {
        let admits = |point: PointId| {
            graph
                .block_at(point)
                .is_none_or(|it| graph.is_in_scope(self.id, it))
                && admits(self, point)
        };
        let transfer = |point: PointId, facts: Facts| {
            let step = |facts, index: usize| effect(index, &self.events[index].1, facts);
            self.at(point).fold(enter(point, facts), step)
        };
        let mut seeds = self.points();
        seeds.reverse();
        dataflow::solve(&graph.flow, Direction::Forwards, seeds, &admits, &transfer)
    }

    pub fn is_live(&self, point: PointId) -> bool {
        self.needed.at_points[point.index()] != 0
    }

    pub fn is_live_at(&self, graph: &Graph, block: BlockId) -> bool {
        self.is_live(graph[block].entry)
    }

    /// Whether the value may be used after the event of this index.
    pub fn is_live_after(&self, index: usize) -> bool {
        self.needed.after_events[index] != 0
    }

    pub fn any(&self, test: &dyn Fn(&Event) -> bool) -> bool {
        self.events.iter().any(|(_, event)| test(event))
    }

    pub fn is_unused(&self) -> bool {
        !self.any(&|it| it.action.is_use())
    }

    /// Whether it is only passed or called, as the name of a generic function could be.
    pub fn may_be_a_function(&self, variables: &Variables) -> bool {
        let is_a_value = variables[self.id].is_projected || variables[self.id].is_parameter;
        !is_a_value
            && !self.any(&|it| match &it.action {
                Action::Call(name) => !name.is_empty() || !it.path.is_empty(),
                Action::Bind | Action::Move(_) => !it.path.is_empty(),
                _ => true,
            })
    }

    /// The first use that passes it by value, outside any closure or macro.
    pub fn first_pass(&self) -> Option<&Event> {
        let mut events = self.events.iter().map(|(_, it)| it);
        events
            .find(|it| matches!(it.action, Action::Move(_)) && !it.is_in_closure && !it.is_by_name)
    }

    pub fn is_assigned(&self) -> bool {
        self.any(&|it| matches!(it.action, Action::Assign | Action::Declare))
    }
}

#[cfg(test)]
mod tests {
    use crate::machine::testing::live_at_the_last_yield as live;

    #[test]
    fn a_later_use_makes_a_variable_live() {
        assert_eq!(live("let (a, b) = f(); a.g(); yield_!(); b.h();"), ["b"]);
    }

    #[test]
    fn an_assignment_is_not_a_use() {
        assert_eq!(live("let mut a = f(); yield_!(); a = g(); h(a);"), [""; 0]);
    }

    #[test]
    fn the_next_round_counts() {
        assert_eq!(live("let a = f(); loop { a.g(); yield_!(); }"), ["a"]);
    }
}
