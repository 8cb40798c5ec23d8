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
mod limits;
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
use holds::{Divided, Plan};
use interface::Interface;
use proc_macro2::TokenStream;
use resolve::{Argument, Resolved};

/// Lowers `definition` to an expression of type `coro::Machine<impl Step<..>>`.
pub(crate) fn compile(definition: &Definition, optimise: bool) -> syn::Result<TokenStream> {
    let Analysis {
        interface,
        arguments,
        mut plan,
    } = analyse(definition)?;
    Ok(emit::emit(
        definition, &interface, &arguments, &mut plan, optimise,
    ))
}

struct Analysis {
    interface: Interface,
    arguments: Vec<Argument>,
    plan: Plan,
}

/// Runs every pass but the last, and again if the plan shows that some variable must be divided.
fn analyse(definition: &Definition) -> syn::Result<Analysis> {
    let first: Analysis = analyse_with(definition, Divided::new())?;
    match to_divide(definition, &first.plan) {
        divided if divided.is_empty() => Ok(first),
        divided => analyse_with(definition, divided),
    }
}

/// A save has the fields alone, since the rest need not be `Serialize`.
fn to_divide(definition: &Definition, plan: &Plan) -> Divided {
    if definition.serde {
        Divided::new()
    } else {
        holds::divided(plan)
    }
}

fn analyse_with(definition: &Definition, divided: Divided) -> syn::Result<Analysis> {
    let (interface, arguments, graph) = build_graph(definition, divided)?;
    limits::check_graph(definition, &graph)?;
    let plan: Plan = holds::plan(regions::lay_out(simplify::simplify(graph)))?;
    limits::check_plan(definition, &plan)?;
    Ok(Analysis {
        interface,
        arguments,
        plan,
    })
}

fn build_graph(
    definition: &Definition,
    divided: Divided,
) -> syn::Result<(Interface, Vec<Argument>, Graph)> {
    let Resolved {
        parameters,
        arguments,
        body,
        mut variables,
        exits,
    } = resolve::resolve(definition)?;
    divided
        .into_iter()
        .for_each(|(id, fields)| variables.divide(id, fields));
    let interface: Interface = Interface::of(definition, exits);
    resolve::hidden::check(&body, &interface)?;
    resolve::slips::check(&body, &mut variables, &interface)?;
    let graph: Graph = build::build(parameters, body, variables, &interface)?;
    Ok((interface, arguments, graph))
}
