//! Has `graphlay` put the nodes in layers and route the edges round them. It is told sizes only,
//! never any text.

use super::Drawing;
use graphlay::options::Effort;
use graphlay::{
    Edge, Graph, Layout, LayoutError, LayoutOptions, Node, NodeId, RankConstraint, Size,
};

/// Less time is spent on the crossings of a graph with more edges than this.
const MAX_UNTANGLED: usize = 100;

/// `nodes` and `labels` are the sizes of the drawing's nodes and of its edges' labels.
pub fn place(
    drawing: &Drawing,
    nodes: &[Size],
    labels: &[Option<Size>],
) -> Result<Layout, LayoutError> {
    let nodes = nodes.iter().enumerate().map(|(index, size)| Node {
        size: *size,
        rank: if index == 0 {
            RankConstraint::First
        } else {
            RankConstraint::Free
        },
        ..Node::default()
    });
    let edges = drawing.edges.iter().zip(labels).map(|(edge, label)| Edge {
        label_size: *label,
        // Nodes are in the order of the source, so only a loop goes back up.
        reverse_for_ranking: edge.from > edge.to,
        ..Edge::new(NodeId(edge.from as u32), NodeId(edge.to as u32))
    });
    let graph = Graph {
        nodes: nodes.collect(),
        edges: edges.collect(),
    };
    let mut options = LayoutOptions::process_map();
    options.spacing.layer_gap = 48.0;
    options.spacing.node_gap = 28.0;
    options.spacing.port_gap = 28.0;
    options.routing.lane_gap = 14.0;
    // Two edges between the same nodes have labels of their own, which need room.
    options.routing.bundle_parallel = false;
    if graph.edges.len() > MAX_UNTANGLED {
        options.effort = Effort::Fast;
    }
    graphlay::layout(&graph, &options)
}
