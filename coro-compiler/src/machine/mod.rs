//! The state machine back end: rewrites a body into a closure over its instruction pointer and its
//! live variables.
//!
//! | Pass | Makes | Which says |
//! |---|---|---|
//! | `resolve` | `Resolved` | which variable each name means |
//! | `build` | `Graph` | how control flows, and what it does to variables |
//! | `simplify` | `Outline` | the same, in fewer blocks |
//! | `regions` | `Layout` | where a step can begin, and which loops it resumes into |
//! | `holds` | `Plan` | what each yield holds |
//! | `emit` | tokens | the state's enums and the closure |

mod build;
mod emit;
mod graph;
mod holds;
#[cfg(feature = "inspect")]
pub(crate) mod inspect;
mod interface;
mod items;
mod macros;
mod marks;
mod regions;
mod resolve;
mod savable;
mod scopes;
mod shape;
mod simplify;
mod syntax;
mod tails;
mod variables;

use crate::definition::Definition;
use graph::Graph;
use holds::Plan;
use interface::Interface;
use proc_macro2::TokenStream;
use resolve::Resolved;

/// Lowers `definition` to an expression of type `coro::Machine<impl Step<..>>`.
pub(crate) fn compile(definition: &Definition) -> syn::Result<TokenStream> {
    let Resolved {
        parameters,
        arguments,
        body,
        variables,
        exits,
    } = resolve::resolve(definition)?;
    let interface: Interface = Interface::of(definition, exits);
    let graph: Graph = build::build(parameters, body, variables, &interface)?;
    let plan: Plan = holds::plan(regions::lay_out(simplify::simplify(graph)))?;
    Ok(emit::emit(definition, &interface, &arguments, &plan))
}
