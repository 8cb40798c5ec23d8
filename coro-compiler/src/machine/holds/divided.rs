//! Finds the variables that are held field by field although they may not have lost any.
//!
//! In `f(x.a); yield_!(); f(x.b)` only the types say whether `a` was moved or copied. Such a variable
//! is built again in two parts, and rustc picks what goes where: if the fields are all `Copy`, the
//! body gets copies and all of `x` is held beside them, so that nothing in it is dropped early.

use super::uses::Uses;
use super::{Part, Plan};
use crate::machine::graph::{Access, Action, Event};
use crate::machine::regions::Root;
use crate::machine::variables::VariableId;
use crate::sorted::Map;
use syn::Member;

/// Each variable with the fields that the body uses.
pub(in crate::machine) type Divided = Map<VariableId, Vec<Member>>;

/// Whether a copy of the field would serve this use.
fn takes_a_field(event: &Event) -> bool {
    matches!(event.access(), Some(Access::Take(_) | Access::Read))
        && event.path.len() == 1
        && event.first_field().is_some()
}

fn is_capture(event: &Event) -> bool {
    event.by_name && takes_a_field(event)
}

/// Whether it is divided, and only `move` closures use it. If the fields are not `Copy`, they have
/// then taken all of a value that has a destructor.
pub(super) fn is_only_captured(uses: &Uses<'_>) -> bool {
    uses.variable().division.is_some()
        && !uses.any(|event| event.access().is_some() && !is_capture(event))
}

pub(in crate::machine) fn divided(plan: &Plan) -> Divided {
    let (layout, graph) = (&plan.layout, &plan.layout.graph);
    let resume_points = graph
        .block_ids()
        .filter(|it| matches!(layout.roots[it.0], Some(Root::Resume(_))));
    let fields = resume_points
        .flat_map(|root| &plan.carried[root.0])
        .filter(|held| matches!(held.part, Part::Field(_)));
    // `move || x.a` copies the field or takes `x`, and so is an evident move either way.
    let events = graph.flow.node_weights().flat_map(|point| &point.events);
    let captured = events.filter(|it| is_capture(it) && plan.facts[it.variable.0].is_released);
    let mut divided: Divided = (fields.map(|held| held.variable))
        .chain(captured.map(|it| it.variable))
        .filter(|id| !graph.variables[*id].is_destructured)
        .map(|id| (id, Vec::new()))
        .collect();
    for event in graph
        .flow
        .node_weights()
        .flat_map(|point| &point.events)
        .filter(|it| it.action != Action::Bind)
    {
        if !takes_a_field(event) {
            divided.remove(&event.variable);
        } else if let Some((fields, field)) =
            divided.get_mut(&event.variable).zip(event.first_field())
            && !fields.contains(field)
        {
            fields.push(field.clone());
        }
    }
    divided
}
