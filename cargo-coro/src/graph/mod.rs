//! `cargo coro graph`: the control-flow graph as SVG, DOT or Mermaid.

mod destination;
mod dot;
mod layout;
mod mermaid;
pub mod svg;

pub use destination::Destination;

use crate::cli::Format;
use crate::diagnostic::Diagnostic;
use crate::explain;
use crate::input::{Coroutine, Selection, for_await};
use crate::markup::printable;
use coro_compiler::inspect::{Description, Diagram, Fate, Variable};

/// Longer conditions are cut short, and longer lists are wrapped.
const MAX_LABEL: usize = 48;

/// A graph with all of its text, in no format yet.
pub struct Drawing {
    pub title: String,
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
}

pub struct Node {
    pub shape: Shape,
    pub code: Vec<String>,
    /// What a yield holds.
    pub notes: Vec<String>,
}

impl Node {
    fn lines(&self) -> impl Iterator<Item = &String> {
        self.code.iter().chain(&self.notes)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Start,
    Code,
    /// It only passes control on.
    Junction,
    /// With the index of the yield.
    Yield(usize),
}

pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub label: String,
    /// The coroutine is suspended along it.
    pub resumes: bool,
}

pub fn run(selection: &Selection, format: Format, before: bool) -> Result<String, Diagnostic> {
    let mut drawings: Vec<Drawing> = Vec::new();
    for (file, coroutine) in selection.coroutines() {
        let description: Description = file.describe(coroutine)?;
        let diagram: &Diagram = if before {
            &description.before
        } else {
            &description.after
        };
        let drawing: Drawing = Drawing::new(coroutine, &description, diagram);
        if let (Format::Svg, Err(limit)) = (format, svg::check_size(&drawing)) {
            return Err(file
                .source
                .diagnostic(limit, coroutine.span)
                .help("use --format dot"));
        }
        drawings.extend(description.has_body.then_some(drawing));
    }
    if drawings.is_empty() {
        return Err(Diagnostic::new("a trait method with no body has no graph"));
    }
    Ok(match format {
        Format::Svg => svg::write(&drawings).map_err(Diagnostic::new)?,
        Format::Dot => dot::write(&drawings),
        Format::Mermaid => mermaid::write(&drawings),
    })
}

impl Drawing {
    pub fn new(coroutine: &Coroutine, description: &Description, diagram: &Diagram) -> Self {
        let nodes = diagram.nodes.iter().enumerate().map(|(index, node)| {
            let variables = node
                .suspension
                .and_then(|it| description.yields[it].variables.as_deref());
            Node {
                shape: match node.suspension {
                    Some(index) => Shape::Yield(index),
                    None if index == 0 => Shape::Start,
                    None if node.lines.is_empty() => Shape::Junction,
                    None => Shape::Code,
                },
                code: node
                    .lines
                    .iter()
                    .map(|it| printable(&for_await::restore_text(it)))
                    .collect(),
                notes: variables.map(holdings).unwrap_or_default(),
            }
        });
        let edges = diagram.edges.iter().map(|edge| Edge {
            from: edge.from,
            to: edge.to,
            label: shortened(&printable(&edge.condition)),
            resumes: diagram.nodes[edge.from].suspension.is_some(),
        });
        Self {
            title: coroutine.name.clone(),
            nodes: nodes.collect(),
            edges: edges.collect(),
        }
    }
}

fn shortened(label: &str) -> String {
    match label.char_indices().nth(MAX_LABEL) {
        Some((end, _)) => format!("{}…", &label[..end]),
        None => label.to_owned(),
    }
}

fn holdings(variables: &[Variable]) -> Vec<String> {
    let held = variables.iter().filter(|it| explain::is_held(it.fate));
    let (maybe, surely): (Vec<&Variable>, Vec<&Variable>) =
        held.partition(|it| matches!(it.fate, Fate::HeldIfDestructor | Fate::HeldIfCopied));
    let mut lines: Vec<String> = Vec::new();
    for (verb, variables) in [("holds", surely), ("may hold", maybe)] {
        for (index, Variable { label: name, .. }) in variables.into_iter().enumerate() {
            match lines.last_mut().filter(|_| index > 0) {
                Some(line) if line.len() + name.len() < MAX_LABEL => *line += &format!(", {name}"),
                _ => lines.push(format!("{verb} {name}")),
            }
        }
    }
    if lines.is_empty() {
        lines.push("holds nothing".to_owned());
    }
    lines
}
