//! Pass 4: finds where a step can begin, and which code each beginning has to itself.
//!
//! In: an `Outline`. Out: a `Layout` of regions and levels.
//!
//! A *region* is a root and the blocks that only it leads to. It is emitted as ordinary nested
//! code, so scopes, moves and borrows work in it as in any function. The roots are the start, the
//! resume points, and the joins that several regions reach. Variables are handed to a root by value.
//!
//! A *level* is the whole body, or a loop that a resume point leads round. It has an enum of its
//! own, inside its parent's, beside which the loop's variables stay in place.
//!
//! ```text
//! let n = 0; loop { yield n; n += 1 }    =>    body: [start, loop: [head, resume]]
//! ```

use super::graph::{BlockId, Graph, JumpId, START, Terminator};
use super::simplify::{self, Outline, node};
use crate::sorted::Map;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::{Incoming, algo::dominators};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct LevelId(pub usize);

pub(super) const BODY: LevelId = LevelId(0);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Root {
    Start,
    /// After the yield of this index.
    Resume(usize),
    Head(LevelId),
    /// Just outside a level, where its variables are taken out of the state.
    Leave(LevelId),
    Join,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Member {
    Region(BlockId),
    Level(LevelId),
}

pub(super) struct Level {
    /// The start, for the body.
    pub head: BlockId,
    pub parent: Option<LevelId>,
    /// In the order of the source. The head is the first.
    pub members: Vec<Member>,
}

pub(super) struct Layout {
    pub graph: Graph,
    /// An outer level comes before those inside it.
    pub levels: Vec<Level>,
    /// For each block, what root it is, if it is one.
    pub roots: Vec<Option<Root>>,
    /// For each block that is emitted, the root of its region.
    pub regions: Vec<Option<BlockId>>,
    /// For each block, its innermost level.
    pub block_levels: Vec<LevelId>,
    successors: DiGraph<(), ()>,
}

pub(super) fn lay_out(outline: Outline) -> Layout {
    let mut levels: Vec<Level> = find_levels(&outline);
    let mut graph: Graph = outline.graph;
    let mut roots: Vec<Option<Root>> = vec![None; graph.blocks.len()];
    roots[START.0] = Some(Root::Start);
    for (index, level) in levels.iter().enumerate().skip(1) {
        roots[level.head.0] = Some(Root::Head(LevelId(index)));
    }
    for (index, suspension) in graph.yields.iter().enumerate() {
        roots[graph[suspension.jump].to.0] = Some(Root::Resume(index));
    }
    let mut block_levels: Vec<LevelId> = graph
        .block_ids()
        .map(|it| level_of(&graph, &roots, graph[it].scope))
        .collect();
    for level in &mut levels[1..] {
        level.parent = Some(level_of(
            &graph,
            &roots,
            graph.scopes.parent(graph[level.head].scope),
        ));
    }
    if graph.is_saved {
        super::tails::move_out(&graph, &outline.successors, &mut levels, &mut block_levels);
    }
    add_exits(&mut graph, &levels, &mut roots, &mut block_levels);

    let Outline {
        graph,
        successors,
        reachable,
    } = simplify::squash(graph);
    let regions: Vec<Option<BlockId>> = find_regions(&graph, &successors, &reachable, &mut roots);
    for root in graph.in_order(&|it| regions[it.0] == Some(it)) {
        let level: LevelId = block_levels[root.0];
        levels[level.0].members.push(Member::Region(root));
        if let (Some(Root::Head(_)), Some(parent)) = (roots[root.0], levels[level.0].parent) {
            levels[parent.0].members.push(Member::Level(level));
        }
    }
    Layout {
        graph,
        levels,
        roots,
        regions,
        block_levels,
        successors,
    }
}

/// The blocks of the loop at `head` from which `head` can be reached without leaving the loop.
pub(super) fn cycle(graph: &Graph, successors: &DiGraph<(), ()>, head: BlockId) -> Vec<bool> {
    let mut is_in_cycle: Vec<bool> = vec![false; graph.blocks.len()];
    let mut pending: Vec<BlockId> = vec![head];
    while let Some(block) = pending.pop() {
        for source in successors.neighbors_directed(node(block), Incoming) {
            let source: BlockId = BlockId(source.index());
            if !is_in_cycle[source.0]
                && graph
                    .scopes
                    .encloses(graph[head].scope, graph[source].scope)
            {
                is_in_cycle[source.0] = true;
                pending.push(source);
            }
        }
    }
    is_in_cycle
}

fn find_levels(outline: &Outline) -> Vec<Level> {
    let graph: &Graph = &outline.graph;
    let heads = graph
        .blocks
        .iter()
        .filter_map(|block| match block.terminator {
            Terminator::Loop(jump) if graph[jump].from.is_some() => Some(graph[jump].to),
            _ => None,
        });
    let heads: Vec<BlockId> = heads
        .filter(|head| {
            let is_in_cycle: Vec<bool> = cycle(graph, &outline.successors, *head);
            graph
                .yields
                .iter()
                .any(|it| is_in_cycle[graph[it.jump].to.0])
        })
        .collect();
    let heads: Vec<BlockId> = graph.in_order(&|it| heads.contains(&it));
    let level = |head: BlockId| Level {
        head,
        parent: None,
        members: Vec::new(),
    };
    [START].into_iter().chain(heads).map(level).collect()
}

fn level_of(graph: &Graph, roots: &[Option<Root>], mut scope: super::scopes::EntryId) -> LevelId {
    while let Some(head) = graph.scopes.innermost_loop(scope) {
        if let Some(Root::Head(level)) = roots[head.0] {
            return level;
        }
        scope = graph.scopes.parent(graph[head].scope);
    }
    BODY
}

/// Sends each jump out of a level through a `Leave` root. A jump that only returns needs none.
fn add_exits(
    graph: &mut Graph,
    levels: &[Level],
    roots: &mut Vec<Option<Root>>,
    block_levels: &mut Vec<LevelId>,
) {
    let mut ends: Vec<usize> = vec![0; levels.len()];
    for block in graph.block_ids() {
        let mut level: Option<LevelId> = Some(block_levels[block.0]);
        while let Some(enclosing) = level {
            ends[enclosing.0] = ends[enclosing.0].max(graph[block].position);
            level = levels[enclosing.0].parent;
        }
    }
    let mut exits: Map<(LevelId, BlockId), Option<BlockId>> = Map::new();
    // The jump of a new exit is added to the list, and may leave the next level in turn.
    let mut next: usize = 0;
    while next < graph.jumps.len() {
        let jump: JumpId = JumpId(next);
        next += 1;
        let (Some(source), target) = (graph.source(jump), graph[jump].to) else {
            continue;
        };
        let level: LevelId = block_levels[source.0];
        let Level {
            head,
            parent: Some(parent),
            ..
        } = levels[level.0]
        else {
            continue;
        };
        let mut around =
            std::iter::successors(Some(block_levels[target.0]), |it| levels[it.0].parent);
        if around.any(|it| it == level) || graph[target].only_returns() {
            continue;
        }
        let (inside, scope) = (graph[head].scope, graph[target].scope);
        // A tail is within the loop's braces, and is handed the variables that are in scope there.
        let (scope, position) = match (graph.scopes.encloses(inside, scope), roots[target.0]) {
            (false, _) => (graph.scopes.parent(inside), ends[level.0] + 1),
            (true, Some(Root::Head(_))) => (graph.scopes.parent(scope), graph[target].position - 1),
            (true, _) => {
                roots[target.0].get_or_insert(Root::Join);
                (scope, graph[target].position - 1)
            }
        };
        let exit: BlockId = *exits.slot((level, target)).get_or_insert_with(|| {
            let exit: BlockId = graph.add_block(scope);
            graph[exit].position = position;
            graph[exit].terminator =
                Terminator::Goto(graph.add_jump(Some(graph[exit].entry), target));
            roots.push(Some(Root::Leave(level)));
            block_levels.push(parent);
            exit
        });
        graph.retarget(jump, exit);
    }
}

/// A block belongs to the root that dominates it. If none does, it is a root.
fn find_regions(
    graph: &Graph,
    successors: &DiGraph<(), ()>,
    reachable: &[bool],
    roots: &mut [Option<Root>],
) -> Vec<Option<BlockId>> {
    let mut steps: DiGraph<(), ()> = successors.clone();
    let caller: NodeIndex = steps.add_node(());
    for root in graph.block_ids().filter(|it| roots[it.0].is_some()) {
        steps.add_edge(caller, node(root), ());
    }
    let dominators = dominators::simple_fast(&steps, caller);
    let mut regions: Vec<Option<BlockId>> = vec![None; graph.blocks.len()];
    for block in graph.in_order(&|it| reachable[it.0]) {
        regions[block.0] = match dominators.immediate_dominator(node(block)) {
            Some(dominator) if dominator != caller => regions[dominator.index()],
            _ if roots[block.0].is_none() && graph[block].only_returns() => None,
            _ => {
                roots[block.0].get_or_insert(Root::Join);
                Some(block)
            }
        };
    }
    regions
}

impl Layout {
    /// For each block, whether it is inside `level` and can reach its head from there.
    pub fn cycle(&self, level: LevelId) -> Vec<bool> {
        cycle(&self.graph, &self.successors, self.levels[level.0].head)
    }

    /// `level` and those around it, from the inside out.
    pub fn enclosing(&self, level: LevelId) -> impl Iterator<Item = LevelId> {
        std::iter::successors(Some(level), |it| self.levels[it.0].parent)
    }

    pub fn is_inside(&self, block: BlockId, level: LevelId) -> bool {
        self.enclosing(self.block_levels[block.0])
            .any(|it| it == level)
    }
}
