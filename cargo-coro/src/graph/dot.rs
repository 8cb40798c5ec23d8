//! Graphviz's language, with a cluster for each coroutine.

use super::{Drawing, Shape};

/// Graphviz reads backslashes and HTML's entities in a label.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
}

pub fn write(drawings: &[Drawing]) -> String {
    let mut text: String = "digraph coroutines {\n    fontname=monospace;\n    node [shape=box, fontname=monospace];\n    edge [fontname=monospace];\n".to_owned();
    for (id, drawing) in drawings.iter().enumerate() {
        text += &format!(
            "    subgraph cluster_{id} {{\n        label=\"{}\";\n",
            escape(&drawing.title)
        );
        for (index, node) in drawing.nodes.iter().enumerate() {
            let label: String = node.lines().map(|it| escape(it) + "\\l").collect();
            let look: &str = match node.shape {
                Shape::Start => ", style=rounded",
                Shape::Code => "",
                Shape::Junction => ", shape=point",
                Shape::Yield(_) => ", style=\"rounded,filled\", fillcolor=\"#ddf4ff\"",
            };
            text += &format!("        c{id}n{index} [label=\"{label}\"{look}];\n");
        }
        for edge in &drawing.edges {
            let look: &str = if edge.resumes { ", style=dashed" } else { "" };
            text += &format!(
                "        c{id}n{} -> c{id}n{} [label=\"{}\"{look}];\n",
                edge.from,
                edge.to,
                escape(&edge.label)
            );
        }
        text += "    }\n";
    }
    text + "}\n"
}
