//! A Mermaid flowchart, with a subgraph for each coroutine.

use super::{Drawing, Shape};

/// Mermaid reads HTML, Markdown and directives of its own in a label, so all punctuation that is
/// not known to be harmless becomes an entity.
fn escape(text: &str) -> String {
    let code: &str = text.trim_start_matches(' ');
    let mut escaped: String = "#160;".repeat(text.len() - code.len());
    for c in code.chars() {
        match c.is_ascii_punctuation() && !"(),.={}!?'".contains(c) {
            true => escaped += &format!("#{};", u32::from(c)),
            false => escaped.push(c),
        }
    }
    escaped
}

pub fn write(drawings: &[Drawing]) -> String {
    let mut text: String = "flowchart TD\n    classDef default font-family:monospace,text-align:left\n    classDef suspends fill:#ddf4ff,stroke:#0969da,color:#1f2328\n".to_owned();
    for (id, drawing) in drawings.iter().enumerate() {
        text += &format!(
            "    subgraph c{id} [\"{}\"]\n        direction TB\n",
            escape(&drawing.title)
        );
        for (index, node) in drawing.nodes.iter().enumerate() {
            let lines: Vec<String> = node.lines().map(|it| escape(it)).collect();
            let label: String = lines.join("<br>");
            let body: String = match node.shape {
                Shape::Start => format!("([\"{label}\"])"),
                Shape::Code => format!("[\"{label}\"]"),
                Shape::Junction => "((\"#160;\"))".to_owned(),
                Shape::Yield(_) => format!("(\"{label}\"):::suspends"),
            };
            text += &format!("        c{id}n{index}{body}\n");
        }
        for edge in &drawing.edges {
            let arrow: &str = if edge.resumes { "-.->" } else { "-->" };
            let label: String = match edge.label.as_str() {
                "" => String::new(),
                label => format!("|\"{}\"|", escape(label)),
            };
            text += &format!(
                "        c{id}n{} {arrow}{label} c{id}n{}\n",
                edge.from, edge.to
            );
        }
        text += "    end\n";
    }
    text
}
