//! The one dataflow solver.
//!
//! An analysis looks at one variable at a time. Its facts are a set of up to 64 bits, and where
//! paths meet the sets are joined. For liveness, a use adds a bit and an assignment clears them all:
//!
//! ```text
//! x = 1;  {x}  yield;  {x}  f(x)  {}        solved backwards from the use
//! ```
//!
//! Only the points that some fact reaches are visited, so a short-lived variable costs little.

use super::cfg::{Direction, Flow};
use super::hir::PointId;

pub(super) type Facts = u64;

/// For each point, the facts on either side of it.
pub(super) struct Solution {
    /// Those that flow in: at its beginning going forwards, and at its end going backwards.
    pub input: Vec<Facts>,
    pub output: Vec<Facts>,
}

/// Propagates facts along the edges in `direction`, from `seeds` on, to the points that it `admits`.
/// `transfer` gives a point's output for its input, and must be monotone.
pub(super) fn solve(
    flow: &Flow,
    direction: Direction,
    mut seeds: Vec<PointId>,
    admits: &dyn Fn(PointId) -> bool,
    transfer: &dyn Fn(PointId, Facts) -> Facts,
) -> Solution {
    let mut input = vec![0; flow.point_count()];
    let mut output = vec![0; flow.point_count()];
    while let Some(point) = seeds.pop() {
        let facts = transfer(point, input[point.index()]);
        output[point.index()] = facts;
        for &next in flow.neighbours(point, direction) {
            if facts & !input[next.index()] != 0 && admits(next) {
                input[next.index()] |= facts;
                seeds.push(next);
            }
        }
    }
    Solution { input, output }
}

/// The index of each bit of `facts`.
pub(super) fn bits(facts: Facts) -> impl Iterator<Item = usize> {
    let end = (Facts::BITS - facts.leading_zeros()) as usize;
    (0..end).filter(move |it| facts >> it & 1 != 0)
}

#[cfg(test)]
mod tests {
    use crate::machine::cfg::START;
    use crate::machine::testing::graph;

    #[test]
    fn facts_go_round_a_loop() {
        let graph = graph("loop { yield_!(); }");
        let resume = graph[graph.target(graph.yields[0].0)].entry;
        let transfer = |point, facts| if point == resume { facts | 2 } else { facts };
        let found = super::solve(
            &graph.flow,
            super::Direction::Forwards,
            vec![resume],
            &|_| true,
            &transfer,
        );
        assert_eq!(found.input[resume.index()], 2);
        assert_eq!(found.input[graph[START].entry.index()], 0);
    }
}
