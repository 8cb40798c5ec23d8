//! Stands in for the borrow checker where an operand is borrowed before a yield.
//!
//! Such a place is only named once the yield is over, so rustc cannot see a change to it in between.
//!
//! ```text
//! format!("{} {}", n, { n += 1; yield_!() })    =>    an error
//! ```

use super::Builder;
use crate::machine::graph::{Event, PointId, Projection, overlap};
use crate::machine::variables::VariableId;
use petgraph::Incoming;

/// A part of a variable that must not change from one event on.
pub(super) struct Borrow {
    variable: VariableId,
    path: Vec<Projection>,
    point: PointId,
    /// How many events of `point` came before.
    earlier: usize,
}

impl Builder<'_> {
    pub(super) fn begin_borrow(&mut self, variable: VariableId, path: Vec<Projection>) {
        if let Some(point) = self.point {
            let earlier: usize = self.graph.flow[point].events.len();
            self.borrows.push(Borrow {
                variable,
                path,
                point,
                earlier,
            });
        }
    }

    /// Runs `lower`. The borrows that it begins are used where it ends.
    pub(super) fn keeping_borrows(
        &mut self,
        lower: impl FnOnce(&mut Self) -> syn::Result<()>,
    ) -> syn::Result<()> {
        let outer: usize = self.borrows.len();
        lower(self)?;
        let borrows: Vec<Borrow> = self.borrows.split_off(outer);
        let Some(change) = borrows.iter().find_map(|it| self.change_to(it)) else {
            return Ok(());
        };
        let name: &str = &self.graph.variables[change.variable].name;
        let message: String = format!(
            "this changes `{name}` while an earlier operand is using it: put the operand that yields in a `let` before this statement"
        );
        Err(syn::Error::new(change.span, message))
    }

    /// A write on some way from the beginning of `borrow` to the current point.
    fn change_to(&self, borrow: &Borrow) -> Option<&Event> {
        let flow = &self.graph.flow;
        let is_change = |it: &&Event| {
            it.variable == borrow.variable && it.writes() && overlap(&it.path, &borrow.path)
        };
        let mut is_seen: Vec<bool> = vec![false; flow.node_count()];
        let mut pending: Vec<PointId> = Vec::from_iter(self.point);
        while let Some(point) = pending.pop() {
            if std::mem::replace(&mut is_seen[point.index()], true) {
                continue;
            }
            let mut events: &[Event] = &flow[point].events;
            match point == borrow.point {
                true => events = &events[borrow.earlier..],
                false => pending.extend(flow.neighbors_directed(point, Incoming)),
            }
            if let Some(change) = events.iter().find(is_change) {
                return Some(change);
            }
        }
        None
    }
}
