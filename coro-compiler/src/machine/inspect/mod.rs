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
use super::holds::{self, Divided, Plan};
use super::regions;
use super::resolve::{self, Argument};
use super::simplify::{self, Outline};
use crate::definition::Definition;
use crate::front::choice::Kind;
use crate::inspect::{Description, Diagram, Stage, Yield};

/// The graph that is compiled, and the arguments. A body whose plan has an error still has a graph.
fn graph_of(definition: &Definition) -> syn::Result<(Vec<Argument>, Graph)> {
    let first = super::analyse_with(definition, Divided::new());
    let divided: Divided = first
        .map(|it| super::to_divide(definition, &it.plan))
        .unwrap_or_default();
    super::build_graph(definition, divided).map(|(_, arguments, graph)| (arguments, graph))
}

/// Fills in the diagrams, and for a state machine what it holds. An error changes nothing.
pub(crate) fn describe(definition: &Definition, description: &mut Description) -> syn::Result<()> {
    let (arguments, graph): (Vec<Argument>, Graph) = graph_of(definition)?;
    let arguments: Vec<String> = arguments.into_iter().map(|it| it.name).collect();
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
    if stage == Stage::Resolve {
        return Ok(stages::resolved(&resolve::resolve(definition)?));
    }
    let graph: Graph = graph_of(definition)?.1;
    Ok(match stage {
        Stage::Build => stages::graph(&graph),
        Stage::Simplify => stages::outline(&simplify::simplify(graph)),
        Stage::Regions => stages::layout(&regions::lay_out(simplify::simplify(graph))),
        _ => stages::plan(&holds::plan(regions::lay_out(simplify::simplify(graph)))?),
    })
}
