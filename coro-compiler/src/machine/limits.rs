//! Refuses a body that rustc would take many minutes over, or overflow its stack on.

use super::graph::{BlockId, Graph};
use super::holds::Plan;
use super::variables::VariableId;
use crate::definition::Definition;
use crate::sorted::{Map, Set};

const MOST_YIELDS: usize = 4_000;
/// Each is a type parameter of the state, and inference takes cubic time in their number.
const MOST_HELD: usize = 200;
/// Each may nest its region one block deeper, if it has variables to take along.
const MOST_EXITS: usize = 500;

fn check(definition: &Definition, count: usize, most: usize, what: &str) -> syn::Result<()> {
    if count <= most {
        return Ok(());
    }
    let message: String = format!(
        "this state machine has {count} {what}, and the limit is {most}: \
         move a part of it into another coroutine and call that with `yield_from!`, or add the `pinned` option"
    );
    Err(syn::Error::new(definition.span, message))
}

pub(super) fn check_graph(definition: &Definition, graph: &Graph) -> syn::Result<()> {
    check(definition, graph.yields.len(), MOST_YIELDS, "yields")
}

pub(super) fn check_plan(definition: &Definition, plan: &Plan) -> syn::Result<()> {
    let (layout, graph) = (&plan.layout, &plan.layout.graph);
    let at_yields = graph
        .yields
        .iter()
        .map(|it| &plan.carried[graph[it.jump].to.0]);
    let held: Set<VariableId> = at_yields
        .chain(&plan.in_place)
        .flatten()
        .map(|it| it.variable)
        .collect();
    check(
        definition,
        held.len(),
        MOST_HELD,
        "variables that are held across a yield",
    )?;

    let may_need_stages = |target: BlockId| {
        let mut carried = plan.carried[target.0]
            .iter()
            .map(|it| &graph.variables[it.variable]);
        carried.any(|variable| variable.shadowed || !variable.shape.is_copy())
    };
    let mut exits: Map<Option<BlockId>, usize> = Map::new();
    for source in graph
        .jump_ids()
        .filter(|it| may_need_stages(graph[*it].to))
        .filter_map(|it| graph.source(it))
    {
        *exits.slot(layout.regions[source.0]) += 1;
    }
    let most: usize = exits.iter().map(|it| it.1).max().unwrap_or_default();
    check(
        definition,
        most,
        MOST_EXITS,
        "yields that one resume can lead to",
    )
}
