//! Finds the loops that can go round again after a yield inside them, and gives each exits of its own.
//!
//! The whole body is a *level*, and so is each such loop. A level has an enum of its own inside its
//! parent's, beside which the loop's variables can stay in place. A jump out of a level goes through
//! a new block, where they are taken out of the state again.
//!
//! ```text
//! loop { if c { break } yield 1 } f()    =>    level 0 { level 1: loop { if c { break } yield 1 } leave 1; f() }
//! ```

use super::cfg::{BlockId, Graph, START, Terminator};
use super::simplify::Simplified;
use crate::sorted::Map;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct LevelId(pub usize);

pub(super) const BODY: LevelId = LevelId(0);

/// A block at which variables are handed over by value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Root {
    Start,
    /// After the yield of this index.
    Resume(usize),
    Head(LevelId),
    /// Just outside a level.
    Leave(LevelId),
    /// A block that several of the others lead to.
    Join,
}

pub(super) struct Level {
    /// The start, for the body.
    pub head: BlockId,
    pub parent: Option<LevelId>,
    /// For each block, whether it is in the loop and can reach the head from there.
    pub cycle: Vec<bool>,
}

pub(super) struct Loops {
    pub graph: Graph,
    /// An outer level comes before those inside it.
    pub levels: Vec<Level>,
    /// For each block, its innermost level.
    pub block_levels: Vec<LevelId>,
    /// For each block, what root it is. Most joins are only found by `regions`.
    pub roots: Vec<Option<Root>>,
}

pub(super) fn find(Simplified(graph): Simplified, is_saved: bool) -> Loops {
    let body = Level {
        head: START,
        parent: None,
        cycle: Vec::new(),
    };
    let mut loops = Loops {
        levels: vec![body],
        block_levels: vec![BODY; graph.blocks.len()],
        roots: vec![None; graph.blocks.len()],
        graph,
    };
    loops.roots[START.0] = Some(Root::Start);
    for (index, (exit, _)) in loops.graph.yields.iter().enumerate() {
        loops.roots[loops.graph.target(*exit).0] = Some(Root::Resume(index));
    }
    loops.find_levels();
    if is_saved {
        loops.move_tails_out();
    }
    loops.add_exits();
    loops
}

/// The blocks of the loop at `head` from which `head` can be reached without leaving the loop.
fn cycle(graph: &Graph, head: BlockId) -> Vec<bool> {
    let mut is_in_cycle = vec![false; graph.blocks.len()];
    let mut pending = vec![head];
    while let Some(block) = pending.pop() {
        for source in graph.predecessors(block) {
            let is_inside = graph
                .scopes
                .encloses(graph[head].scope, graph[source].scope);
            if is_inside && !std::mem::replace(&mut is_in_cycle[source.0], true) {
                pending.push(source);
            }
        }
    }
    is_in_cycle
}

impl Loops {
    /// `level` and those around it, from the inside out.
    pub fn enclosing(&self, level: LevelId) -> impl Iterator<Item = LevelId> {
        std::iter::successors(Some(level), |it| self.levels[it.0].parent)
    }

    pub fn is_inside(&self, block: BlockId, level: LevelId) -> bool {
        self.enclosing(self.block_levels[block.0])
            .any(|it| it == level)
    }

    /// The levels that are loops.
    pub fn loop_ids(&self) -> impl DoubleEndedIterator<Item = LevelId> + use<> {
        (1..self.levels.len()).map(LevelId)
    }

    pub fn resume_points(&self) -> impl Iterator<Item = BlockId> {
        self.graph
            .yields
            .iter()
            .map(|(exit, _)| self.graph.target(*exit))
    }

    pub fn is_resume_point(&self, block: BlockId) -> bool {
        matches!(self.roots[block.0], Some(Root::Resume(_)))
    }

    fn find_levels(&mut self) {
        let graph = &self.graph;
        let blocks = graph.in_order();
        for &block in &blocks {
            let Terminator::Loop(exit) = graph[block].terminator else {
                continue;
            };
            let head = graph.target(exit);
            let cycle = cycle(graph, head);
            if self.resume_points().any(|it| cycle[it.0]) {
                let (id, parent) = (LevelId(self.levels.len()), Some(self.block_levels[block.0]));
                self.levels.push(Level {
                    head,
                    parent,
                    cycle,
                });
                self.roots[head.0] = Some(Root::Head(id));
                // An inner loop comes later, and takes its own blocks from this one.
                for inner in &blocks {
                    if graph
                        .scopes
                        .encloses(graph[head].scope, graph[*inner].scope)
                    {
                        self.block_levels[inner.0] = id;
                    }
                }
            }
        }
    }

    /// Moves out of each level the code that yields and can never go round its loop again.
    ///
    /// A variable that stays in place would be there, dead, at such a yield, and a load would have
    /// no value for it. So the way there leaves the level first, as a `break` does.
    fn move_tails_out(&mut self) {
        // From the inside out, so that a tail can leave several levels.
        for level in self.loop_ids().rev() {
            let (graph, Level { head, parent, .. }) = (&self.graph, &self.levels[level.0]);
            let (scope, parent) = (graph[*head].scope, *parent);
            let mut is_done = self.levels[level.0].cycle.clone();
            let yields = graph.block_ids().filter(|it| {
                self.block_levels[it.0] == level
                    && matches!(graph[*it].terminator, Terminator::Yield(..))
            });
            let inner = self.levels.iter().filter(|it| it.parent == Some(level));
            let mut pending: Vec<BlockId> = yields.chain(inner.map(|it| it.head)).collect();
            while let Some(block) = pending.pop() {
                let is_inside = graph.scopes.encloses(scope, graph[block].scope);
                if !is_inside || std::mem::replace(&mut is_done[block.0], true) {
                    continue;
                }
                let own = self.block_levels[block.0];
                if own == level {
                    self.block_levels[block.0] = parent.unwrap_or(level);
                } else if self.levels[own.0].head == block
                    && self.levels[own.0].parent == Some(level)
                {
                    self.levels[own.0].parent = parent;
                }
                pending.extend(graph.successors(block));
            }
        }
    }

    /// Sends each jump out of a level through a `Leave` root. A jump that only returns needs none.
    fn add_exits(&mut self) {
        let blocks = self.graph.in_order();
        let mut ends = vec![0; self.levels.len()];
        for &block in &blocks {
            for level in self.enclosing(self.block_levels[block.0]) {
                ends[level.0] = self.graph[block].position;
            }
        }
        let mut leaves: Map<(LevelId, BlockId), Option<BlockId>> = Map::new();
        let mut pending: Vec<_> = blocks
            .iter()
            .rev()
            .flat_map(|it| self.graph[*it].jumps.clone())
            .collect();
        while let Some(exit) = pending.pop() {
            let level = self.block_levels[self.graph.flow[exit].block.0];
            let target = self.graph.target(exit);
            if self.is_inside(target, level) || self.graph[target].only_returns() {
                continue;
            }
            let leave = *leaves.slot((level, target)).get_or_insert_with(|| {
                let leave = self.add_leave(level, target, ends[level.0]);
                // It may leave the next level in turn.
                pending.push(self.graph[leave].entry);
                leave
            });
            self.graph.connect(exit, leave);
        }
    }

    /// Adds the block that leaves `level` for `target`. `end` is the position of the level's last block.
    fn add_leave(&mut self, level: LevelId, target: BlockId, end: usize) -> BlockId {
        let graph = &mut self.graph;
        let (inside, scope) = (graph[self.levels[level.0].head].scope, graph[target].scope);
        // A tail is within the loop's braces, and is handed the variables that are in scope there.
        let (scope, position) = match (graph.scopes.encloses(inside, scope), self.roots[target.0]) {
            (false, _) => (graph.scopes.parent(inside), end + 1),
            (true, Some(Root::Head(_))) => (graph.scopes.parent(scope), graph[target].position - 1),
            (true, _) => {
                self.roots[target.0].get_or_insert(Root::Join);
                (scope, graph[target].position - 1)
            }
        };
        let leave = graph.add_block(scope);
        let exit = graph[leave].entry;
        graph.add_jump(exit, target);
        (graph[leave].position, graph[leave].terminator) = (position, Terminator::Goto(exit));
        self.roots.push(Some(Root::Leave(level)));
        self.block_levels
            .push(self.levels[level.0].parent.unwrap_or(BODY));
        leave
    }
}

#[cfg(test)]
mod tests {
    use super::Root;
    use crate::machine::testing::loops;

    #[test]
    fn a_loop_is_a_level_only_if_a_resume_leads_round_it() {
        assert_eq!(loops("loop { yield_!(); }").levels.len(), 2);
        assert_eq!(
            loops("loop { if a() { yield_!(); return } }").levels.len(),
            1
        );
    }

    #[test]
    fn a_jump_out_of_two_levels_leaves_each() {
        let found =
            loops("'a: loop { loop { yield_!(); if a() { break 'a } if b() { break } } } c();");
        let leaves = found
            .roots
            .iter()
            .filter(|it| matches!(it, Some(Root::Leave(_))));
        assert_eq!(leaves.count(), 3);
    }
}
