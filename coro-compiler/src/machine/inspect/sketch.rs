//! A diagram that is being put together, from which nodes that say nothing can be left out.

use crate::inspect::{Diagram, Edge, Node};
use petgraph::stable_graph::{NodeIndex, StableDiGraph};
use petgraph::visit::{Dfs, EdgeRef};
use petgraph::{Direction, Incoming, Outgoing};
use std::collections::BTreeMap;

struct Draft {
    node: Node,
    /// It is neither left out, nor joined to the node before it.
    stands_alone: bool,
    /// Orders nodes as the source does.
    position: usize,
}

#[derive(Clone)]
struct Link {
    condition: String,
    /// Orders the edges of one node.
    rank: usize,
}

/// Control begins at the first node.
#[derive(Default)]
pub(super) struct Sketch {
    graph: StableDiGraph<Draft, Link>,
    links: usize,
}

impl Sketch {
    pub fn add(
        &mut self,
        code: &str,
        suspension: Option<usize>,
        stands_alone: bool,
        position: usize,
    ) -> NodeIndex {
        let lines = code.lines().map(str::to_owned).collect();
        self.graph.add_node(Draft {
            node: Node { lines, suspension },
            stands_alone,
            position,
        })
    }

    pub fn link(&mut self, from: NodeIndex, to: NodeIndex, condition: &str) {
        let condition = condition.to_owned();
        self.links += 1;
        let rank: usize = self.links;
        self.connect(from, to, Link { condition, rank });
    }

    fn connect(&mut self, from: NodeIndex, to: NodeIndex, link: Link) {
        let is_same =
            |(other, known): &(NodeIndex, Link)| *other == to && known.condition == link.condition;
        if !self.neighbours(from, Outgoing).iter().any(is_same) {
            self.graph.add_edge(from, to, link);
        }
    }

    fn neighbours(&self, node: NodeIndex, direction: Direction) -> Vec<(NodeIndex, Link)> {
        let edges = self.graph.edges_directed(node, direction);
        let mut found: Vec<(NodeIndex, Link)> = edges
            .map(|it| match direction {
                Incoming => (it.source(), it.weight().clone()),
                Outgoing => (it.target(), it.weight().clone()),
            })
            .collect();
        found.sort_by_key(|(_, link)| link.rank);
        found
    }

    /// Leaves out `node` if it has no code and makes no choice.
    fn bypass(&mut self, node: NodeIndex) {
        if self.graph[node].stands_alone || !self.graph[node].node.lines.is_empty() {
            return;
        }
        let sources: Vec<(NodeIndex, Link)> = self.neighbours(node, Incoming);
        match self.neighbours(node, Outgoing).as_slice() {
            [] if sources.iter().all(|(_, link)| link.condition.is_empty()) => {}
            [(next, link)] if link.condition.is_empty() && *next != node => {
                for (source, link) in sources {
                    self.connect(source, *next, link);
                }
            }
            _ => return,
        }
        self.graph.remove_node(node);
    }

    /// Joins `node` to the one before it, if each is all that the other connects to.
    fn absorb(&mut self, node: NodeIndex) {
        let sources: Vec<(NodeIndex, Link)> = self.neighbours(node, Incoming);
        let [(source, link)] = sources.as_slice() else {
            return;
        };
        let is_only_way: bool = link.condition.is_empty() && self.graph.edges(*source).count() == 1;
        let is_apart = self.graph[node].stands_alone || self.graph[*source].stands_alone;
        if !is_only_way || is_apart || *source == node {
            return;
        }
        for (next, link) in self.neighbours(node, Outgoing) {
            self.connect(*source, next, link);
        }
        if let Some(draft) = self.graph.remove_node(node) {
            self.graph[*source].node.lines.extend(draft.node.lines);
        }
    }

    pub fn finish(mut self) -> Diagram {
        let mut is_reached: Vec<bool> = vec![false; self.graph.node_count()];
        let mut search = Dfs::new(&self.graph, NodeIndex::new(0));
        while let Some(node) = search.next(&self.graph) {
            is_reached[node.index()] = true;
        }
        self.graph.retain_nodes(|_, node| is_reached[node.index()]);
        for step in [Self::bypass, Self::absorb] {
            let nodes: Vec<NodeIndex> = self.graph.node_indices().collect();
            nodes.into_iter().for_each(|node| step(&mut self, node));
        }
        let mut order: Vec<NodeIndex> = self.graph.node_indices().collect();
        order.sort_by_key(|it| self.graph[*it].position);
        let numbers: BTreeMap<NodeIndex, usize> = order.iter().copied().zip(0..).collect();
        let mut diagram: Diagram = Diagram::default();
        for node in order {
            for (next, link) in self.neighbours(node, Outgoing) {
                diagram.edges.push(Edge {
                    from: numbers[&node],
                    to: numbers[&next],
                    condition: link.condition,
                });
            }
            diagram
                .nodes
                .push(std::mem::take(&mut self.graph[node].node));
        }
        diagram
    }
}
