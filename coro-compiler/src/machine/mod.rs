//! The state machine back end: rewrites a body into a closure over its instruction pointer and its
//! live variables.
//!
//! Each pass takes the result of the one before it, and imports from no later one.
//!
//! | Pass | Makes | Which says |
//! |---|---|---|
//! | `resolve` | `Resolved` | which variable each name means |
//! | `desugar` | `Core` | the same code, with each yield a statement of its own |
//! | `cfg` | `Graph` | how control flows, and what it does to variables |
//! | `simplify` | `Simplified` | the same, in fewer blocks |
//! | `loops` | `Loops` | which loops can go round again after a yield |
//! | `regions` | `Regions` | where a step can begin, and what it runs from there |
//! | `liveness` | `Liveness` | which variables are used again |
//! | `placement` | `Placement` | which of them stay in the state while a loop runs |
//! | `ownership` | `Ownership` | what each yield holds, and what only types can tell |
//! | `verdict` | `Verdict` | whether a state machine will do |
//! | `layout` | `Layout` | the state's enums |
//! | `structure` | `Tree` | the blocks, loops and switches of a step |
//! | `optimise` | `Optimised` | the same, quicker to run |
//! | `emit`, `derive` | tokens | the closure, and what `clone` and `serde` add |
//!
//! A *step* is what one resume runs. A body is *strict* if it must not fall back to a future: it has
//! the option `machine`, or something that implies it. Comments say "under `machine`" for that too.
//!
//! The passes share `hir`, `questions`, `methods`, `refusal`, `dataflow` and `move_paths`.

mod answers;
mod cfg;
mod dataflow;
mod derive;
mod desugar;
mod emit;
mod hir;
#[cfg(feature = "inspect")]
pub(crate) mod inspect;
mod layout;
mod liveness;
mod loops;
mod methods;
mod move_paths;
mod optimise;
mod ownership;
mod placement;
mod questions;
mod refusal;
mod regions;
mod resolve;
mod simplify;
mod structure;
#[cfg(test)]
mod testing;
mod validate;
mod verdict;

pub(crate) use emit::allowed_lints;
pub(crate) use refusal::{Failure, Refusal};
pub(crate) use resolve::captures_used_in_part;

use crate::definition::Definition;
use proc_macro2::TokenStream;
use validate::Validate;

pub(crate) struct Machine {
    /// An expression of type `coro::Machine<impl Step<..>>`.
    pub tokens: TokenStream,
    /// If the types may make the body fall back, the first reason why.
    pub first_hazard: Option<Refusal>,

    /// One held value may borrow from two parameters, so the signature must name a lifetime for it.
    pub mixes_lifetimes: bool,
    /// The type that the signature must state as the maker of the result, if the body calls its name.
    pub key: Option<TokenStream>,
    /// It may hold another coroutine, and so through that one itself.
    pub may_hold_itself: bool,
}

pub(crate) fn compile(definition: &Definition, for_speed: bool) -> refusal::Result<Machine> {
    let resolved = resolve::resolve(definition);
    let core = desugar::desugar(resolved, definition)?.validated()?;
    let graph = cfg::build(core, definition).validated()?;
    let simplified = simplify::simplify(graph).validated()?;
    let loops = loops::find(simplified, definition.serde).validated()?;
    let regions = regions::divide(loops).validated()?;
    let liveness = liveness::analyse(regions);
    let placement = placement::place(liveness);
    let ownership = ownership::analyse(placement, definition)?.validated()?;
    let verdict = verdict::settle(ownership, definition)?;
    let first_hazard = verdict.first_hazard.clone();
    let layout = layout::lay_out(verdict, definition).validated()?;
    let mixes_lifetimes = layout.holdings.mixes_lifetimes;
    let tables = &layout.regions.graph.tables;
    let key = tables.own_calls.as_ref().map(|it| it.key.clone());
    let mut variables = tables.variables.ids().map(|it| &tables.variables[it]);
    let may_hold_itself = variables.any(|it| it.is_driven() && it.shape == hir::Shape::Unknown);
    let tree = structure::structure(layout, definition).validated()?;
    let optimised = optimise::optimise(tree, definition, for_speed).validated()?;
    let tokens = emit::emit(&optimised, definition, derive::with_options);
    Ok(Machine {
        tokens,
        first_hazard,
        mixes_lifetimes,
        key,
        may_hold_itself,
    })
}
