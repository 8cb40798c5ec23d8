//! Simplifies the graph, as the paper does: a block that only passes control on is merged with its
//! successor.
//!
//! ```text
//! A -> (empty) -> (empty) -> B    =>    A -> B
//! ```
//!
//! The paper also squashes each branch that has no yield in it. Here such a branch was never more
//! than a part of one block.

use super::cfg::{BlockId, Entry, Graph, Terminator};
use super::hir::PointId;

pub(super) struct Simplified(pub Graph);

pub(super) fn simplify(mut graph: Graph) -> Simplified {
    // Jumps mostly go forwards, so from the back each has only one step to take.
    for block in graph.in_order().into_iter().rev() {
        for exit in graph[block].jumps.clone() {
            // The block after a yield is its resume point, even if it is empty.
            let is_yield =
                matches!(graph[block].terminator, Terminator::Yield(_, it) if it == exit);
            while let Some(onward) = passes_on(&graph, graph.target(exit)).filter(|_| !is_yield) {
                graph.connect(exit, graph.target(onward));
            }
        }
    }
    // In the order of the source, so that one block that is cut off can cut off the next.
    for block in crate::sorted::by_key(graph.block_ids(), |it| graph[*it].position) {
        if !graph.is_reachable(block) {
            for exit in std::mem::take(&mut graph[block].jumps) {
                graph.disconnect(exit);
            }
        }
    }
    Simplified(graph)
}

/// The exit that is all there is to `block`. The head of a loop is kept, as the loop's identity.
fn passes_on(graph: &Graph, block: BlockId) -> Option<PointId> {
    let is_head =
        matches!(graph.scopes.entry(graph[block].scope), Entry::Loop { head } if *head == block);
    match graph[block].terminator {
        Terminator::Goto(exit) if graph[block].statements.is_empty() && !is_head => Some(exit),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use crate::machine::testing::graph;

    #[test]
    fn the_ends_of_nested_blocks_are_merged() {
        let built = graph("{ { { yield_!(); } } } done();");
        assert_eq!(built.in_order().len(), 5);
        assert_eq!(super::simplify(built).0.in_order().len(), 3);
    }
}
