//! Reads from a `Layout` what a yield does with each variable in scope, and what types must decide.

use super::text::Text;
use crate::inspect::{Cause, Fate, Variable};
use crate::machine::cfg::BlockId;
use crate::machine::hir::{Origin, VariableId, Variables};
use crate::machine::layout::Layout;
use crate::machine::ownership::{Part, Possession};
use crate::machine::questions::{Condition, Severity};
use crate::machine::refusal::Refusal;
use crate::syntax::dotted;

/// `root` is the yield's resume point.
pub(super) fn at(layout: &Layout, root: BlockId) -> Vec<Variable> {
    let graph = &layout.regions.graph;
    let variables = &graph.tables.variables;
    let in_scope = graph
        .scopes
        .variables()
        .filter(|it| graph.is_in_scope(*it, root) && !variables[*it].is_out_of_reach());
    let described = in_scope.flat_map(|id| {
        fates(layout, root, id)
            .into_iter()
            .map(move |(suffix, fate)| Variable {
                name: Text::plain(variables).name(id) + &suffix,
                label: label(variables, id) + &suffix,
                role: role(variables[id].origin),
                span: variables[id].ident.span(),
                fate,
            })
    });
    described.collect()
}

/// What becomes of the variable, or of its fields, each with its path.
fn fates(layout: &Layout, root: BlockId, id: VariableId) -> Vec<(String, Fate)> {
    let variable = &layout.regions.graph.tables.variables[id];
    let held = layout.holdings.held[root.0]
        .iter()
        .find(|it| it.variable == id);
    let is_unused = layout.lives.iter().any(|it| it.id == id && it.is_unused());
    let fate = match (
        held.map(|it| &it.part),
        layout.holdings.possessions.get(&(id, root)),
    ) {
        (Some(Part::Remains(remains)), _) if remains.condition == Condition::No => Fate::Held,
        (Some(Part::Remains(remains)), _) => {
            let fields = remains.kept.iter().map(|path| (dotted(path), Fate::Held));
            let is_open = remains.condition != Condition::Yes;
            let whole = is_open.then(|| (String::new(), Fate::HeldIfCopied));
            return fields.chain(whole).collect();
        }
        (Some(_), _) if is_unused => Fate::HeldUnused,
        (Some(Part::Whole), _) if layout.is_in_place(id, root) => Fate::HeldInPlace,
        (Some(Part::Whole), _) => Fate::Held,
        (_, Some(Possession::InDoubt)) if layout.types_decide => Fate::InDoubt,
        (Some(Part::Slot), _) if layout.holdings.policies.get(&id) == Some(&Condition::Yes) => {
            Fate::HeldForDestructor
        }
        (Some(Part::Slot), _) => Fate::HeldIfDestructor,
        (None, _) if variable.origin == Origin::Operand => return Vec::new(),
        (None, Some(Possession::Moved)) => Fate::Empty,
        (None, Some(_)) => Fate::Released,
        (None, None) => Fate::Dead,
    };
    vec![(String::new(), fate)]
}

fn label(variables: &Variables, id: VariableId) -> String {
    let noun = match variables[id].origin {
        Origin::Written | Origin::Outer => return Text::plain(variables).name(id),
        Origin::Extended | Origin::Temporary(_) => "temporary",
        Origin::Unnamed => "unnamed value",
        Origin::Operand => "operand",
        Origin::Iterator => "iterator",
        Origin::Delegate => "delegate",
    };
    let span = variables[id].ident.span();
    match span.start() == span.end() {
        true => noun.to_owned(),
        false => format!("{noun} of line {}", span.start().line),
    }
}

fn role(origin: Origin) -> Option<&'static str> {
    match origin {
        Origin::Written | Origin::Outer | Origin::Temporary(_) => None,
        Origin::Extended => Some("a temporary that a `let` keeps alive"),
        Origin::Unnamed => Some("a parameter with no name"),
        Origin::Operand => Some("a value that waits for the rest of its expression"),
        Origin::Iterator => Some("the iterator of a `for`"),
        Origin::Delegate => Some("the coroutine of a `yield_from!`"),
    }
}

impl Cause {
    pub(super) fn of(refusal: &Refusal, variables: Vec<String>) -> Self {
        Self {
            span: refusal.span,
            problem: refusal.problem.clone(),
            fix: refusal.fix.clone(),
            variables,
        }
    }
}

/// Each thing that may make the body fall back, with the variables whose types decide it.
pub(super) fn causes(layout: &Layout) -> Vec<Cause> {
    let mut causes: Vec<Cause> = Vec::new();
    for hazard in layout
        .holdings
        .hazards
        .iter()
        .filter(|it| it.severity == Severity::Refuse)
    {
        let is_same = |it: &Cause| {
            it.problem == hazard.refusal.problem && it.span.start() == hazard.refusal.span.start()
        };
        let index = causes.iter().position(is_same).unwrap_or_else(|| {
            causes.push(Cause::of(&hazard.refusal, Vec::new()));
            causes.len() - 1
        });
        hazard.condition.each_subject(&mut |id| {
            let name = layout.regions.graph.tables.variables[id].description();
            if !causes[index].variables.contains(&name) {
                causes[index].variables.push(name);
            }
        });
    }
    causes
}
