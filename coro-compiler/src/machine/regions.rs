//! Divides the graph into regions, which are the cases of the paper's switch.
//!
//! A *root* is the start, a resume point, the head or a way out of a level, or a join. A *region* is a
//! root and the blocks that it dominates. It is emitted as ordinary nested code, so scopes, moves and
//! borrows work in it as in any function. A block that two regions lead to is a join.
//!
//! ```text
//! a(); if c { yield 1; b() } d()    =>    [a(); if c { yield 1 }]   [b()]   [d()]
//! ```

use super::cfg::BlockId;
use super::loops::{LevelId, Loops, Root};
use std::ops::{Deref, DerefMut};

/// A part of a level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Member {
    /// By its root.
    Region(BlockId),
    Level(LevelId),
}

pub(super) struct Regions {
    loops: Loops,
    /// For each block that is emitted, the root of its region.
    pub block_roots: Vec<Option<BlockId>>,
    /// For each level, its members in the order of the source. The head is the first.
    pub members: Vec<Vec<Member>>,
    /// Every root, in the order of the source.
    pub root_blocks: Vec<BlockId>,
}

pub(super) fn divide(mut loops: Loops) -> Regions {
    let mut block_roots: Vec<Option<BlockId>> = vec![None; loops.graph.blocks.len()];
    let mut members = vec![Vec::new(); loops.levels.len()];
    let mut root_blocks = Vec::new();
    // Only the back edges of loops go against this order, and they change no dominator.
    for block in loops.graph.in_order() {
        let mut sources = loops
            .graph
            .predecessors(block)
            .filter_map(|it| block_roots[it.0]);
        let first = sources.next();
        let is_dominated = sources.all(|it| Some(it) == first);
        match loops.roots[block.0] {
            None if is_dominated => block_roots[block.0] = first,
            None if loops.graph[block].only_returns() => {}
            root => {
                let level = loops.block_levels[block.0];
                members[level.0].push(Member::Region(block));
                if let (Some(Root::Head(_)), Some(parent)) = (root, loops.levels[level.0].parent) {
                    members[parent.0].push(Member::Level(level));
                }
                block_roots[block.0] = Some(block);
                root_blocks.push(block);
            }
        }
    }
    for root in &root_blocks {
        loops.roots[root.0].get_or_insert(Root::Join);
    }
    Regions {
        loops,
        block_roots,
        members,
        root_blocks,
    }
}

impl Regions {
    /// The level whose enum has `member` as a variant.
    pub fn owner(&self, member: Member) -> LevelId {
        match member {
            Member::Region(root) => self.block_levels[root.0],
            Member::Level(level) => self.levels[level.0].parent.unwrap_or(level),
        }
    }
}

impl Deref for Regions {
    type Target = Loops;

    fn deref(&self) -> &Loops {
        &self.loops
    }
}

impl DerefMut for Regions {
    fn deref_mut(&mut self) -> &mut Loops {
        &mut self.loops
    }
}

#[cfg(test)]
mod tests {
    use crate::machine::loops::Root::{Join, Resume, Start};
    use crate::machine::testing::regions;

    #[test]
    fn a_block_that_two_regions_reach_is_a_root() {
        let found = regions("a(); if c() { yield_!(); b(); } d();");
        let roots: Vec<_> = found
            .root_blocks
            .iter()
            .filter_map(|it| found.roots[it.0])
            .collect();
        assert_eq!(roots, [Start, Resume(0), Join]);
    }

    #[test]
    fn a_bare_return_is_no_root() {
        assert_eq!(regions("if c() { yield_!(); }").root_blocks.len(), 2);
    }
}
