//! Has `graphlay` put the nodes in layers and route the edges round them. It is told sizes only,
//! never any text.

use super::Drawing;
use graphlay::options::Effort;
use graphlay::{
    Edge, Graph, Layout, LayoutError, LayoutOptions, Node, NodeId, RankConstraint, Size,
};

/// Less time is spent on the crossings of a graph with more edges than this.
const MAX_UNTANGLED: usize = 100;
/// A wider label may find no room beside its edge, so it gets a node of its own on the way.
const MAX_LABEL_WIDTH: f64 = 180.0;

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
    let mut graph = Graph {
        nodes: nodes.collect(),
        edges: Vec::new(),
    };
    // Each edge that ends at its label, with that label's node and the rest of the edge.
    let mut divided: Vec<(usize, NodeId, Edge)> = Vec::new();
    for (edge, label) in drawing.edges.iter().zip(labels) {
        let mut first = Edge {
            label_size: *label,
            // Nodes are in the order of the source, so only a loop goes back up.
            reverse_for_ranking: edge.from > edge.to,
            ..Edge::new(NodeId(edge.from as u32), NodeId(edge.to as u32))
        };
        if let Some(size) = first.label_size.take_if(|it| it.width > MAX_LABEL_WIDTH) {
            let middle = NodeId(graph.nodes.len() as u32);
            graph.nodes.push(Node {
                size,
                ..Node::default()
            });
            let rest = Edge {
                reverse_for_ranking: edge.from >= edge.to,
                ..Edge::new(middle, first.target)
            };
            divided.push((graph.edges.len(), middle, rest));
            first.target = middle;
        }
        graph.edges.push(first);
    }
    graph
        .edges
        .extend(divided.iter().map(|(.., rest)| rest.clone()));

    let mut placed = graphlay::layout(&graph, &options(graph.edges.len()))?;
    let rests = placed.edges.split_off(drawing.edges.len());
    for ((index, middle, _), rest) in divided.into_iter().zip(rests) {
        placed.edges[index].points.extend(rest.points);
        placed.edges[index].label_anchor = Some(placed.nodes[middle.index()].center);
    }
    placed.nodes.truncate(drawing.nodes.len());
    Ok(placed)
}

fn options(edges: usize) -> LayoutOptions {
    let mut options = LayoutOptions::process_map();
    options.spacing.layer_gap = 48.0;
    options.spacing.node_gap = 28.0;
    options.spacing.port_gap = 28.0;
    options.routing.lane_gap = 14.0;
    // Two edges between the same nodes have labels of their own, which need room.
    options.routing.bundle_parallel = false;
    // A label that is pushed any further off its edge may be taken for that of another.
    options.tuning.labels.side_steps = [1.0; 4];
    if edges > MAX_UNTANGLED {
        options.effort = Effort::Fast;
    }
    options
}
