//! Keeps a `break` or `continue` that a macro hides from finding a loop of ours.
//!
//! The code from such a macro on is put inside a loop that is never meant to go round. A hidden
//! `break` then gives that loop a type, which makes the body fall back. A hidden `continue` shows
//! only to the borrow checker, and fails the build.
//!
//! ```text
//! stop_if!(c); rest    =>    let once; loop { once = (); stop_if!(c); rest }
//! ```

use super::Node;
use crate::machine::cfg::{BlockId, Graph};
use crate::machine::hir::Kind;

/// `nodes` are the region of `root`.
pub(super) fn fence(nodes: &mut Vec<Node>, graph: &Graph, root: BlockId) {
    if graph.tables.features.unknown_macro.is_some() {
        wrap(
            nodes,
            graph.scopes.innermost_loop(graph[root].scope).is_some(),
        );
    }
}

fn wrap(nodes: &mut Vec<Node>, is_in_a_loop: bool) {
    for node in nodes.iter_mut() {
        let is_in_a_loop = is_in_a_loop || matches!(node, Node::Loop(..));
        node.children_mut()
            .iter_mut()
            .for_each(|it| wrap(it, is_in_a_loop));
    }
    let first_macro = |node: &Node| {
        let mut found = None;
        if let Node::Code(code, _) = node {
            code.any(&mut |it| {
                found = matches!(&it.kind, Kind::Opaque(call) if call.class.is_unknown())
                    .then_some(it.span);
                found.is_some()
            });
        }
        found
    };
    let found = nodes
        .iter()
        .enumerate()
        .find_map(|(index, it)| Some((index, first_macro(it)?)));
    if let Some((first, span)) = found.filter(|_| is_in_a_loop) {
        let rest = nodes.split_off(first);
        nodes.push(Node::Fenced(span, rest));
    }
}
