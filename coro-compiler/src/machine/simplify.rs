//! Pass 3: simplifies the graph, as the paper does.
//!
//! In: a `Graph`. Out: an `Outline`, in which a block that can only go one way, and does nothing
//! else, is merged with its successor, and each yield-free diamond or loop is squashed into the
//! block that holds its code.
//!
//! ```text
//! A -> {then, else} -> join -> (empty) -> B    =>    A -> B
//! ```

use super::graph::{BlockId, Graph, JumpId, START, Terminator};
use super::scopes::Entry;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, EdgeRef};

pub(super) struct Outline {
    pub graph: Graph,
    /// The edges between reachable blocks. A node's index is that of its block.
    pub successors: DiGraph<(), ()>,
    pub reachable: Vec<bool>,
}

pub(super) fn simplify(mut graph: Graph) -> Outline {
    merge_one_way_blocks(&mut graph);
    squash(graph)
}

fn merge_one_way_blocks(graph: &mut Graph) {
    let mut is_yield: Vec<bool> = vec![false; graph.jumps.len()];
    graph
        .yields
        .iter()
        .for_each(|it| is_yield[it.jump.0] = true);
    // Jumps mostly go forwards, so from the back each has only one step to take.
    for jump in graph
        .jump_ids()
        .collect::<Vec<JumpId>>()
        .into_iter()
        .rev()
        .filter(|it| !is_yield[it.0])
    {
        while let Some(onward) = passes_on(graph, graph[jump].to) {
            graph.retarget(jump, graph[onward].to);
        }
    }
}

/// The jump that is all there is to `block`. The head of a loop is kept, as the loop's identity.
fn passes_on(graph: &Graph, block: BlockId) -> Option<JumpId> {
    let is_head: bool =
        matches!(graph.scopes.entry(graph[block].scope), Entry::Loop { head } if *head == block);
    match graph[block].terminator {
        Terminator::Goto(jump) if graph[block].statements.is_empty() && !is_head => Some(jump),
        _ => None,
    }
}

pub(super) fn node(block: BlockId) -> NodeIndex {
    NodeIndex::new(block.0)
}

/// Drops what cannot be reached, and contracts the points of each block into one node.
pub(super) fn squash(mut graph: Graph) -> Outline {
    let mut is_reached: Vec<bool> = vec![false; graph.flow.node_count()];
    let mut search = Dfs::new(&graph.flow, graph[START].entry);
    while let Some(point) = search.next(&graph.flow) {
        is_reached[point.index()] = true;
    }
    graph.flow.retain_edges(|flow, edge| {
        flow.edge_endpoints(edge)
            .is_some_and(|(from, _)| is_reached[from.index()])
    });
    for jump in &mut graph.jumps {
        jump.from = jump.from.filter(|point| is_reached[point.index()]);
    }

    let mut successors: DiGraph<(), ()> = DiGraph::new();
    graph
        .blocks
        .iter()
        .for_each(|_| _ = successors.add_node(()));
    for edge in graph.flow.edge_references() {
        if let Some(target) = graph.block_at(edge.target()) {
            successors.update_edge(node(graph.flow[edge.source()].block), node(target), ());
        }
    }
    let reachable: Vec<bool> = graph
        .blocks
        .iter()
        .map(|block| is_reached[block.entry.index()])
        .collect();
    Outline {
        graph,
        successors,
        reachable,
    }
}
