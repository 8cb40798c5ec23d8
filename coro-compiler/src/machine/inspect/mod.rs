//! Runs the passes one at a time, and describes what each has made. Nothing here affects the output.
//!
//! `diagram` draws the graph, `fates` says what each yield holds, `stages` prints each pass's own
//! data, and `text` turns marked syntax back into source.

mod caption;
mod diagram;
mod fates;
mod sketch;
mod stages;
mod text;

pub(super) use caption::{Caption, Captions, Exit, Line, has_branches, is_branching};
pub(crate) use diagram::as_written;
pub(crate) use text::{format, format_call};

use super::graph::Graph;
use super::holds::{self, Plan};
use super::interface::Interface;
use super::resolve::{self, Resolved};
use super::simplify::{self, Outline};
use super::{build, regions};
use crate::definition::Definition;
use crate::front::choice::Kind;
use crate::inspect::{Description, Diagram, Stage, Yield};

fn graph_of(definition: &Definition, resolved: Resolved) -> syn::Result<Graph> {
    let interface: Interface = Interface::of(definition, resolved.exits);
    build::build(
        resolved.parameters,
        resolved.body,
        resolved.variables,
        &interface,
    )
}

/// Fills in the diagrams, and for a state machine what it holds. An error changes nothing.
pub(crate) fn describe(definition: &Definition, description: &mut Description) -> syn::Result<()> {
    let resolved: Resolved = resolve::resolve(definition)?;
    let arguments: Vec<String> = resolved
        .arguments
        .iter()
        .map(|it| it.name.clone())
        .collect();
    let graph: Graph = graph_of(definition, resolved)?;
    // For each of the graph's yields, which one of the text it is.
    let written: Vec<Option<usize>> = (graph.yields.iter())
        .map(|it| (description.yields.iter()).position(|call| call.name.start() == it.span.start()))
        .collect();
    let mut before: Diagram = diagram::of_points(&graph);
    let outline: Outline = simplify::simplify(graph);
    let mut after: Diagram = diagram::of_blocks(&outline);
    if description.kind == Kind::Machine {
        let plan: Plan = holds::plan(regions::lay_out(outline))?;
        let yields = plan.layout.graph.yields.iter().zip(&written);
        description.yields = yields
            .map(|(suspension, index)| {
                let call: Option<&Yield> = index.map(|it| &description.yields[it]);
                Yield {
                    name: suspension.span,
                    arguments: call.map_or(suspension.span, |it| it.arguments),
                    code: call.map_or_else(|| "yield_!(..)".to_owned(), |it| it.code.clone()),
                    variables: Some(fates::at(&plan, plan.layout.graph[suspension.jump].to)),
                }
            })
            .collect();
        description.arguments = arguments;
    } else {
        for node in before.nodes.iter_mut().chain(&mut after.nodes) {
            node.suspension = node.suspension.and_then(|index| written[index]);
        }
    }
    (description.before, description.after) = (before, after);
    Ok(())
}

pub(crate) fn print(definition: &Definition, stage: Stage) -> syn::Result<String> {
    let resolved: Resolved = resolve::resolve(definition)?;
    if stage == Stage::Resolve {
        return Ok(stages::resolved(&resolved));
    }
    let graph: Graph = graph_of(definition, resolved)?;
    Ok(match stage {
        Stage::Build => stages::graph(&graph),
        Stage::Simplify => stages::outline(&simplify::simplify(graph)),
        Stage::Regions => stages::layout(&regions::lay_out(simplify::simplify(graph))),
        _ => stages::plan(&holds::plan(regions::lay_out(simplify::simplify(graph)))?),
    })
}
