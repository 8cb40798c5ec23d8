//! Moves out of a level the code that yields and can never go round its loop again.
//!
//! A variable that stays in place would be there, dead, at such a yield, and a load would have no
//! value for it. So with `serde` the way there leaves the level first, as a `break` does.
//!
//! ```text
//! loop { if c { yield 1; return } yield 2 }    =>    body: [start, loop: [head, 2], leave, 1]
//! ```

use super::graph::{BlockId, Graph, Terminator};
use super::regions::{self, Level, LevelId};
use super::simplify::node;
use petgraph::graph::DiGraph;

pub(super) fn move_out(
    graph: &Graph,
    successors: &DiGraph<(), ()>,
    levels: &mut [Level],
    block_levels: &mut [LevelId],
) {
    // From the inside out, so that a tail can leave several levels.
    for level in (1..levels.len()).rev().map(LevelId) {
        let Level { head, parent, .. } = levels[level.0];
        let mut is_done: Vec<bool> = regions::cycle(graph, successors, head);
        let yields = graph.block_ids().filter(|it| {
            block_levels[it.0] == level && matches!(graph[*it].terminator, Terminator::Yield(..))
        });
        let inner = levels.iter().filter(|it| it.parent == Some(level));
        let mut pending: Vec<BlockId> = yields.chain(inner.map(|it| it.head)).collect();
        while let Some(block) = pending.pop() {
            let is_inside: bool = graph.scopes.encloses(graph[head].scope, graph[block].scope);
            if !is_inside || std::mem::replace(&mut is_done[block.0], true) {
                continue;
            }
            let own: LevelId = block_levels[block.0];
            if own == level {
                block_levels[block.0] = parent.unwrap_or(level);
            } else if levels[own.0].head == block && levels[own.0].parent == Some(level) {
                levels[own.0].parent = parent;
            }
            let next = successors.neighbors(node(block));
            pending.extend(next.map(|it| BlockId(it.index())));
        }
    }
}
