//! Settles whether the body is a state machine, is not one, or leaves that to its types.
//!
//! With no hazard left, the state machine is exact. A hazard that holds whatever the types are
//! refuses the body at once. Any other is left to rustc, which then needs both copies of the body.
//!
//! ```text
//! for x in text.split(' ') { yield }    =>    a state machine if `text` is a `&`, and else a future
//! ```
//!
//! The last two sources of refusal are here too: the size of the body, and what its macros may hide.

use super::cfg::Terminator;
use super::ownership::{MOST_HELD, Ownership};
use super::questions::{Condition, Hazard, Hidden, Severity};
use super::refusal::{Failure, Refusal, Result, refuse};
use crate::definition::{Captures, Definition, Fallibility};
use crate::front::types::is_unit;
use crate::inquiry::Inquiry;
use crate::sorted::Map;
use proc_macro2::Span;

const MOST_YIELDS: usize = 4_000;
/// Each may nest its region one block deeper, if it has variables to take along.
const MOST_EXITS: usize = 500;
/// Past these two, a future is checked many times faster, so a body that may fall back does.
const MOST_HANDED_QUICKLY: usize = 2_500;
const MOST_NESTED_QUICKLY: usize = 12;

pub(super) struct Verdict {
    pub ownership: Ownership,
    /// The first hazard that may make the body fall back.
    pub first_hazard: Option<Refusal>,
}

pub(super) fn settle(mut ownership: Ownership, definition: &Definition) -> Result<Verdict> {
    check_limits(&ownership, definition)?;
    let is_untyped =
        definition.fallibility == Fallibility::Always && definition.written_yield_type().is_none();
    if is_untyped && definition.may_fall_back() && ownership.regions.graph.yields.is_empty() {
        let problem = "with no yield, a state machine cannot infer the type that `?` gives";
        return refuse(definition.span, problem, "write `yield = Type`");
    }
    let hidden = hidden_by_macros(&ownership, definition);
    let hazards = &mut ownership.holdings.hazards;
    hazards.extend(hidden);
    hazards.retain(|it| it.condition != Condition::No);
    let mut refusing = hazards.iter().filter(|it| it.severity == Severity::Refuse);
    if let Some(certain) = refusing.clone().find(|it| it.condition == Condition::Yes) {
        return Err(Failure::Refusal(certain.refusal.clone()));
    }
    let mut first_hazard = refusing
        .next()
        .filter(|_| definition.may_fall_back())
        .map(|it| it.refusal.clone());
    if let Some(span) = first_hazard
        .as_ref()
        .and_then(|_| unique_part(&ownership, definition))
    {
        let problem = "whether it can be a state machine depends on types, and this cannot be in two copies of the body";
        return refuse(span, problem, "move it out of the body");
    }
    match (&definition.inquiry, &first_hazard) {
        (Inquiry::FallsBack, Some(cause)) => return Err(Failure::Refusal(cause.clone())),
        (known @ (Inquiry::Answered(_) | Inquiry::Guessed), _) => {
            super::answers::apply(&mut ownership, known);
            first_hazard = None;
        }
        _ => {}
    }
    Ok(Verdict {
        ownership,
        first_hazard,
    })
}

/// Something whose second copy would clash with the first: an item, or a type with no name that
/// leaves a `generator!`, since the code around that must agree with both copies.
fn unique_part(ownership: &Ownership, definition: &Definition) -> Option<Span> {
    let graph = &ownership.regions.graph;
    let (variables, features) = (&graph.tables.variables, graph.tables.features);
    if definition.captures == Captures::None {
        return features.unique_item;
    }
    let handed_out = graph
        .blocks
        .iter()
        .filter_map(|block| match &block.terminator {
            Terminator::Yield(value, _) if definition.written_yield_type().is_none() => Some(value),
            Terminator::Return(Some(value)) if !is_unit(&definition.return_type) => Some(value),
            _ => None,
        });
    let results = handed_out.map(|it| (it.closures(variables), it.span));
    let outer = graph.tables.outer.iter().map(|it| &variables[*it]);
    let mut all = results.chain(outer.map(|it| (it.closures, it.ident.span())));
    let unnamed = all.find(|(closures, _)| closures.are_in_its_type());
    features
        .unique_item
        .or(features.own_type)
        .or(unnamed.map(|(_, span)| span))
}

/// What a macro may turn out to hide. rustc tells once it has expanded them all.
fn hidden_by_macros(ownership: &Ownership, definition: &Definition) -> Vec<Hazard> {
    let graph = &ownership.regions.graph;
    let Some(span) = graph.tables.features.unknown_macro else {
        return Vec::new();
    };
    let has_loop = graph
        .blocks
        .iter()
        .any(|it| matches!(it.terminator, Terminator::Loop(_)));
    let hazard = |hidden, problem, fix| {
        Hazard::new(Condition::Hides(hidden), Refusal::new(span, problem, fix))
    };
    let yields = hazard(
        Hidden::Yield,
        "a macro hides a yield",
        "write the yield in the body itself",
    );
    let problem =
        "a macro hides a `break` of a loop that yields, which a state machine cannot follow";
    let breaks = hazard(
        Hidden::Break,
        problem,
        "write the `break` outside the macro",
    );
    // Under `machine`, a hidden yield is an error where it is expanded.
    [
        definition.may_fall_back().then_some(yields),
        has_loop.then_some(breaks),
    ]
    .into_iter()
    .flatten()
    .collect()
}

/// Refuses a body that rustc would take many minutes over, or overflow its stack on.
fn check_limits(ownership: &Ownership, definition: &Definition) -> Result<()> {
    let (regions, graph) = (&ownership.regions, &ownership.regions.graph);
    let check = |count: usize, most: usize, what: &str| match count <= most {
        true => Ok(()),
        false => refuse(
            definition.span,
            format!("this state machine has {count} {what}, and the limit is {most}"),
            "move a part of it into another coroutine and call that with `yield_from!`",
        ),
    };
    check(graph.yields.len(), MOST_YIELDS, "yields")?;
    let held = &ownership.holdings.held;
    let most = held.iter().map(Vec::len).max().unwrap_or_default();
    check(most, MOST_HELD, "variables that are held across one yield")?;

    let handed = |root: usize| {
        held[root]
            .iter()
            .filter(move |it| !ownership.is_in_place(it.variable, super::cfg::BlockId(root)))
    };
    let mut exits: Map<_, usize> = Map::new();
    for block in graph.block_ids() {
        for exit in &graph[block].jumps {
            let mut variables =
                handed(graph.target(*exit).0).map(|it| &graph.tables.variables[it.variable]);
            *exits.slot(regions.block_roots[block.0]) +=
                usize::from(variables.any(|it| it.is_shadowed || !it.shape.is_copy()));
        }
    }
    let most = exits
        .iter()
        .map(|(_, count)| *count)
        .max()
        .unwrap_or_default();
    check(most, MOST_EXITS, "yields that one resume can lead to")?;
    if !definition.may_fall_back() {
        return Ok(());
    }
    // A few variables at each of many yields cost no more than the yields themselves.
    let excess = (0..held.len()).map(|root| handed(root).count().saturating_sub(4));
    check(
        excess.sum(),
        MOST_HANDED_QUICKLY,
        "moves of a variable from one yield to the next",
    )?;
    let depth = regions
        .loop_ids()
        .map(|it| regions.enclosing(it).count() - 1)
        .max();
    check(
        depth.unwrap_or_default(),
        MOST_NESTED_QUICKLY,
        "loops around one yield",
    )
}
