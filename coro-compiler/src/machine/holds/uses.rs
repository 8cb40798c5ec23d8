//! One variable's events, and where it is live.
//!
//! Liveness is what lets a macro reason about moves that it cannot see: in a valid program, a
//! variable that is used again has not been consumed.

use crate::machine::graph::{Action, Event, PointId};
use crate::machine::regions::Layout;
use crate::machine::variables::{Variable, VariableId};
use petgraph::Incoming;

pub(super) struct Uses<'a> {
    pub layout: &'a Layout,
    pub id: VariableId,
    /// Sorted by point, and within a point in the order in which they happen.
    pub events: &'a [(PointId, &'a Event)],
    /// For each point, whether the value at its beginning may be used.
    live: Vec<bool>,
}

impl<'a> Uses<'a> {
    pub fn new(layout: &'a Layout, id: VariableId, events: &'a [(PointId, &'a Event)]) -> Self {
        let mut uses: Self = Self {
            layout,
            id,
            events,
            live: Vec::new(),
        };
        uses.live = uses.reaching(|_| true);
        uses
    }

    pub fn variable(&self) -> &'a Variable {
        &self.layout.graph.variables[self.id]
    }

    pub fn at(&self, point: PointId) -> &'a [(PointId, &'a Event)] {
        let start: usize = self.events.partition_point(|(at, _)| *at < point);
        let length: usize = self.events[start..].partition_point(|(at, _)| *at == point);
        &self.events[start..start + length]
    }

    /// Whether `point` gives the variable a new value, or none.
    fn is_reset_at(&self, point: PointId) -> bool {
        self.at(point)
            .iter()
            .any(|(_, event)| event.access().is_none())
    }

    /// For each point, whether the value at its beginning may reach a use that `counts`.
    pub fn reaching(&self, counts: impl Fn(&Event) -> bool) -> Vec<bool> {
        let flow = &self.layout.graph.flow;
        let mut reaches: Vec<bool> = vec![false; flow.node_count()];
        let mut pending: Vec<PointId> = Vec::new();
        for events in self.events.chunk_by(|a, b| a.0 == b.0) {
            let mut exposed = events
                .iter()
                .take_while(|(_, event)| event.access().is_some());
            if exposed.any(|(_, event)| counts(event)) {
                reaches[events[0].0.index()] = true;
                pending.push(events[0].0);
            }
        }
        while let Some(point) = pending.pop() {
            for source in flow.neighbors_directed(point, Incoming) {
                if !reaches[source.index()] && !self.is_reset_at(source) {
                    reaches[source.index()] = true;
                    pending.push(source);
                }
            }
        }
        reaches
    }

    /// For each point, whether the end of one of `sources` leads to its beginning, with the variable
    /// live, and only through points that `pass`.
    pub fn reached(&self, mut sources: Vec<PointId>, pass: &dyn Fn(PointId) -> bool) -> Vec<bool> {
        let flow = &self.layout.graph.flow;
        let mut is_reached: Vec<bool> = vec![false; flow.node_count()];
        while let Some(point) = sources.pop() {
            for next in flow.neighbors(point).filter(|it| self.is_live(*it)) {
                if !std::mem::replace(&mut is_reached[next.index()], true) && pass(next) {
                    sources.push(next);
                }
            }
        }
        is_reached
    }

    pub fn is_live(&self, point: PointId) -> bool {
        self.live[point.index()]
    }

    /// Whether the value may be used after the event of this index among those at `point`.
    pub fn is_live_after(&self, point: PointId, index: usize) -> bool {
        match self.at(point).get(index + 1) {
            Some((_, next)) => next.access().is_some(),
            None => self
                .layout
                .graph
                .flow
                .neighbors(point)
                .any(|next| self.is_live(next)),
        }
    }

    pub fn any(&self, test: impl Fn(&Event) -> bool) -> bool {
        self.events.iter().any(|(_, event)| test(event))
    }

    pub fn is_unused(&self) -> bool {
        !self.any(|event| event.access().is_some())
    }

    pub fn is_assigned(&self) -> bool {
        self.any(|event| matches!(event.action, Action::Assign | Action::Declare))
    }
}
