//! Runs the passes one at a time, and describes what each has made. Nothing here affects the output.
//!
//! `diagram` draws the graph on a `sketch`, and `branches` the inside of its yield-free code. `written`
//! finds the user's code again for both. `fates` says what each yield holds, `stages` prints each
//! pass's own data, and `text` formats code.

mod branches;
mod diagram;
mod fates;
mod sketch;
pub(super) mod stages;
mod text;
mod written;

pub(crate) use diagram::as_written;
pub(crate) use text::{format, format_call};

use super::cfg::{self, Graph};
use super::ownership::{self, Ownership};
use super::refusal::{Failure, Result};
use super::regions::{self, Regions};
use super::simplify::{self, Simplified};
use super::{desugar, layout, liveness, loops, placement, resolve, verdict};
use crate::definition::{Captures, Definition};
use crate::front::choice::Kind;
use crate::inspect::{Cause, Description, Fallback, Stage, Yield};
use written::Written;

pub(super) fn graph_of(definition: &Definition) -> Result<Graph> {
    let core = desugar::desugar(resolve::resolve(definition), definition)?;
    Ok(cfg::build(core, definition))
}

pub(super) fn regions_of(simplified: Simplified, definition: &Definition) -> Regions {
    regions::divide(loops::find(simplified, definition.serde))
}

pub(super) fn ownership_of(regions: Regions, definition: &Definition) -> Result<Ownership> {
    ownership::analyse(placement::place(liveness::analyse(regions)), definition)
}

/// Fills in the diagrams, and for a state machine what it holds and whether it falls back.
pub(crate) fn describe(definition: &Definition, description: &mut Description) -> syn::Result<()> {
    match fill(definition, description) {
        Err(_) if description.kind != Kind::Machine => {}
        Err(Failure::Refusal(refusal)) if definition.may_fall_back() => {
            description.fallback = Fallback::Always(Cause::of(&refusal, Vec::new()));
        }
        result => result.map_err(|it| it.into_error(definition))?,
    }
    Ok(())
}

fn fill(definition: &Definition, description: &mut Description) -> Result<()> {
    let graph = graph_of(definition)?;
    // For each of the graph's yields, which one of the text it is.
    let written: Vec<Option<usize>> = (graph.yields.iter())
        .map(|(_, site)| {
            (description.yields.iter()).position(|it| it.name.start() == site.span.start())
        })
        .collect();
    let source = Written::new(&resolve::resolve(definition).body, &graph);
    let before = diagram::draw(&graph, &source, true);
    let simplified = simplify::simplify(graph);
    let after = diagram::draw(&simplified.0, &source, false);
    (description.before, description.after) = (before.clone(), after.clone());
    for node in (description.before.nodes.iter_mut()).chain(&mut description.after.nodes) {
        node.suspension = node.suspension.and_then(|index| written[index]);
    }
    if description.kind != Kind::Machine {
        return Ok(());
    }
    let ownership = ownership_of(regions_of(simplified, definition), definition)?;
    let verdict = verdict::settle(ownership, definition)?;
    // A boxed `generator!` cannot have two copies, so it falls back if it might have to.
    if let Some(cause) = &verdict.first_hazard
        && definition.is_boxed
        && definition.captures != Captures::None
    {
        return Err(Failure::Refusal(cause.clone()));
    }
    let layout = layout::lay_out(verdict, definition);
    let graph = &layout.regions.graph;
    let yields = graph
        .yields
        .iter()
        .zip(written)
        .map(|((exit, site), index)| {
            let call = index.map(|it| &description.yields[it]);
            Yield {
                name: site.span,
                arguments: call.map_or(site.span, |it| it.arguments),
                code: call.map_or_else(|| "yield_!(..)".to_owned(), |it| it.code.clone()),
                label: None,
                variables: Some(fates::at(&layout, graph.target(*exit))),
            }
        });
    description.yields = yields.collect();
    description.arguments = graph
        .tables
        .arguments
        .iter()
        .map(|it| it.name.clone())
        .collect();
    description.has_frames = (graph.tables.own_calls.as_ref()).is_some_and(|it| it.keeps_frames);
    if layout.types_decide {
        description.fallback = Fallback::Depends(fates::causes(&layout));
    }
    (description.before, description.after) = (before, after);
    Ok(())
}

pub(crate) fn print(definition: &Definition, stage: Stage) -> syn::Result<String> {
    let simplified = || Ok(simplify::simplify(graph_of(definition)?));
    let regions = || simplified().map(|it| regions_of(it, definition));
    let text = match stage {
        Stage::Resolve => Ok(stages::resolved(&resolve::resolve(definition))),
        Stage::Desugar => {
            desugar::desugar(resolve::resolve(definition), definition).map(|it| stages::core(&it))
        }
        Stage::Build => graph_of(definition).map(|it| stages::graph(&it, true)),
        Stage::Simplify => simplified().map(|it| stages::graph(&it.0, false)),
        Stage::Regions => regions().map(|it| stages::regions(&it)),
        _ => regions()
            .and_then(|it| ownership_of(it, definition))
            .map(|it| stages::ownership(&it)),
    };
    match text {
        Err(Failure::Refusal(it)) if definition.may_fall_back() => Ok(format!(
            "It falls back before this pass, because {}.\n",
            it.problem
        )),
        text => text.map_err(|it| it.into_error(definition)),
    }
}
