//! Reads from a `Plan` what a yield does with each variable in scope.

use super::diagram::printer;
use crate::inspect::{Fate, Variable};
use crate::machine::graph::BlockId;
use crate::machine::holds::{Held, Part, Plan};
use crate::machine::syntax::dotted;
use crate::machine::variables::{self, Origin, VariableId};
use quote::ToTokens;

/// `root` is the yield's resume point.
pub(super) fn at(plan: &Plan, root: BlockId) -> Vec<Variable> {
    let (layout, graph) = (&plan.layout, &plan.layout.graph);
    let levels = layout.enclosing(layout.block_levels[root.0]);
    let in_place = levels
        .flat_map(|level| &plan.in_place[level.0])
        .map(|it| (it, true));
    let held: Vec<(&Held, bool)> = plan.carried[root.0]
        .iter()
        .map(|it| (it, false))
        .chain(in_place)
        .collect();
    let is_in_scope = |id: &VariableId| {
        (graph.scopes.declaration(*id))
            .is_some_and(|it| graph.scopes.encloses(it, graph[root].scope))
    };
    let mut found: Vec<Variable> = Vec::new();
    for id in graph.scopes.variables().filter(is_in_scope) {
        let variable: &variables::Variable = &graph.variables[id];
        let divides = |it: &VariableId| {
            graph.variables[*it]
                .division
                .as_ref()
                .is_some_and(|it| it.rest == id)
        };
        if let Some(whole) = graph.variables.ids().find(divides) {
            found.extend(
                held.iter()
                    .filter(|(it, _)| it.variable == id)
                    .map(|_| Variable {
                        name: printer(graph).name(whole),
                        role: None,
                        span: variable.ident.span(),
                        fate: Fate::HeldIfCopied,
                    }),
            );
            continue;
        }
        let mut add = |suffix: String, fate: Fate| {
            found.push(Variable {
                name: printer(graph).name(id) + &suffix,
                role: role(variable),
                span: variable.ident.span(),
                fate,
            });
        };
        let parts: Vec<&(&Held, bool)> = held.iter().filter(|(it, _)| it.variable == id).collect();
        let heads = layout
            .enclosing(layout.block_levels[root.0])
            .filter_map(|level| {
                let stays: bool = plan.in_place[level.0].iter().any(|it| it.variable == id);
                stays.then_some(layout.levels[level.0].head)
            });
        if let Some(remains) = heads
            .chain([root])
            .find_map(|it| plan.remains.get(&(it, id)))
        {
            for path in &remains.kept {
                add(dotted(path), Fate::Held);
            }
            add(String::new(), Fate::HeldIfCopied);
            continue;
        }
        for (held, is_in_place) in &parts {
            match &held.part {
                Part::Field(field) => add(format!(".{}", field.to_token_stream()), Fate::Held),
                _ if plan.facts[id.0].always_kept => add(String::new(), Fate::HeldUnused),
                Part::Slot => add(String::new(), Fate::HeldIfDestructor),
                Part::Whole if *is_in_place => add(String::new(), Fate::HeldInPlace),
                Part::Whole => add(String::new(), Fate::Held),
            }
        }
        let is_released = |it: BlockId| {
            graph[it].position <= graph[root].position && plan.released[it.0].contains(&id)
        };
        let fate: Fate = match parts.first().map(|(held, _)| &held.part) {
            Some(Part::Field(_)) => Fate::RestReleased,
            Some(_) => continue,
            None if graph.block_ids().any(is_released) => Fate::Released,
            None if variable.origin == Origin::Temporary => continue,
            None if variable.shape.is_inert() || variable.origin == Origin::Driven => Fate::Dead,
            None => Fate::Empty,
        };
        add(String::new(), fate);
    }
    found
}

fn role(variable: &variables::Variable) -> Option<&'static str> {
    match variable.origin {
        Origin::Written | Origin::Outer => None,
        Origin::Unnamed if variable.name.starts_with("temporary") => {
            Some("a temporary that a `let` keeps alive")
        }
        Origin::Unnamed => Some("a parameter with no name"),
        Origin::Temporary => Some("a value that waits for the rest of its expression"),
        Origin::Driven if variable.name.starts_with("for") => Some("the iterator of a `for`"),
        Origin::Driven => Some("the coroutine of a `yield_from!`"),
    }
}
