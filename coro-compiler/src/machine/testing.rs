//! Runs the first passes on a body that is given as text, for the tests beside each pass.

use super::cfg::Graph;
use super::inspect::{graph_of, ownership_of, regions_of, stages};
use super::layout::{self, Layout};
use super::loops::{self, Loops};
use super::ownership::{Ownership, Possession};
use super::regions::Regions;
use super::structure::{self, Tree};
use super::{desugar, liveness, optimise, refusal, resolve, simplify, verdict};
use crate::definition::Definition;
use crate::{Environment, Features, Input};

fn define(body: &str) -> Definition {
    let item = format!("fn body() {{ {body} }}").parse().unwrap();
    let input = Input::Function {
        options: Default::default(),
        item,
    };
    let environment = Environment {
        features: Features::ALL,
        cfg: None,
        guards: false,
        optimise: false,
    };
    crate::driver::analyse(&input, &environment)
        .unwrap()
        .definition
}

fn accepted<T>(result: refusal::Result<T>) -> T {
    result.unwrap_or_else(|it| panic!("{}", it.into_error(&define(""))))
}

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The code, with the number of its variable after each use.
pub fn resolved(body: &str) -> String {
    let text = one_line(&stages::resolved(&resolve::resolve(&define(body))));
    text[text.find('{').unwrap()..].to_owned()
}

pub fn desugared(body: &str) -> String {
    let definition = define(body);
    one_line(&stages::core(&accepted(desugar::desugar(
        resolve::resolve(&definition),
        &definition,
    ))))
}

pub fn graph(body: &str) -> Graph {
    accepted(graph_of(&define(body)))
}

pub fn loops(body: &str) -> Loops {
    loops::find(simplify::simplify(graph(body)), false)
}

pub fn regions(body: &str) -> Regions {
    regions_of(simplify::simplify(graph(body)), &define(body))
}

pub fn live_at_the_last_yield(body: &str) -> Vec<String> {
    let found = liveness::analyse(regions(body));
    let (graph, last) = (
        &found.regions.graph,
        found.regions.resume_points().last().unwrap(),
    );
    let live = found.lives.iter().filter(|it| it.is_live_at(graph, last));
    live.map(|it| graph.tables.variables[it.id].name.clone())
        .collect()
}

fn ownership(body: &str) -> Ownership {
    accepted(ownership_of(regions(body), &define(body)))
}

pub fn in_place(body: &str) -> Vec<String> {
    let found = ownership(body);
    let variables = &found.regions.graph.tables.variables;
    let staying = variables.ids().filter(|it| !found.homes[it.0].is_empty());
    staying.map(|it| variables[it].name.clone()).collect()
}

/// What is known of the variable `name` at the last yield.
pub fn possession(body: &str, name: &str) -> Possession {
    let found = ownership(body);
    let variables = &found.regions.graph.tables.variables;
    let id = variables
        .ids()
        .find(|it| variables[*it].name == name)
        .unwrap();
    *found
        .holdings
        .possessions
        .get(&(id, found.regions.resume_points().last().unwrap()))
        .unwrap()
}

pub fn hazards(body: &str) -> usize {
    ownership(body).holdings.hazards.len()
}

pub fn layout(body: &str) -> Layout {
    layout::lay_out(
        accepted(verdict::settle(ownership(body), &define(body))),
        &define(body),
    )
}

pub fn tree(body: &str) -> Tree {
    structure::structure(layout(body), &define(body))
}

pub fn optimised(body: &str, for_speed: bool) -> Tree {
    optimise::optimise(tree(body), &define(body), for_speed).0
}
