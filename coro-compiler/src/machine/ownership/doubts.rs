//! Says what each event does to the ownership of its variable.
//!
//! A use that may move is refuted if what it would have moved is used again. One that is not refuted,
//! and is no evident move either, is a [`Doubt`], which only types can settle:
//!
//! ```text
//! x.len()     x is intact if it is one of std's collections
//! f(x.a)      x is intact if `a` is `Copy`, or if x is a reference
//! ```

use super::Subject;
use crate::machine::dataflow::Facts;
use crate::machine::hir::uses::{Action, Event, Projection};
use crate::machine::hir::{Coverage, Pattern, VariableId};
use crate::machine::methods;
use crate::machine::questions::{Condition, Oracle, Test};
use syn::Member;

pub(super) enum Effect {
    Declare,
    /// The variable has a new value.
    Initialise,
    /// It is still there.
    Keep,
    Move,
    Doubt(Doubt),
}

pub(super) struct Doubt {
    /// The variable is not used again, and the event may have taken all of it.
    pub is_whole: bool,
    /// When the event has moved nothing.
    pub intact: Condition,
    /// When it has left nothing.
    pub consumed: Condition,
}

/// The effect of each of the variable's events.
pub(super) fn effects(subject: Subject<'_>) -> Vec<Effect> {
    let life = subject.life;
    let is_inert = subject.variable().shape.is_inert();
    let may_move_a_part = |it: &Event| it.action.may_move() && !takes_all_or_nothing(it);
    let present: Vec<Facts> = match !is_inert && life.any(&may_move_a_part) {
        true => presence(subject),
        false => Vec::new(),
    };
    let is_refuted = |index: usize, event: &Event| match takes_all_or_nothing(event) {
        true => life.is_live_after(index),
        false => present[index] & life.paths.bit(&event.fields()) != 0,
    };
    let effect = |(index, (_, event)): (usize, &(_, Event))| match &event.action {
        Action::Declare => Effect::Declare,
        Action::Bind | Action::Assign => Effect::Initialise,
        action if is_inert || !action.may_move() => Effect::Keep,
        _ if event.path.contains(&Projection::Index) || is_refuted(index, event) => Effect::Keep,
        // What one call of a method did not consume, another does not.
        Action::Call(name)
            if !life.is_assigned()
                && life.events.iter().enumerate().any(|(index, (_, it))| {
                    matches!(&it.action, Action::Call(other) if other == name)
                        && it.path == event.path
                        && is_refuted(index, it)
                }) =>
        {
            Effect::Keep
        }
        _ => judge(subject, event, life.is_live_after(index)),
    };
    life.events.iter().enumerate().map(effect).collect()
}

/// Whether `event` could not move a part of its variable and leave the rest.
fn takes_all_or_nothing(event: &Event) -> bool {
    event.path.is_empty()
        && match event.action {
            Action::Match(_) => false,
            Action::Mention => event.is_by_name,
            _ => true,
        }
}

/// For each event, the parts that later uses prove to be there, whole, just after it.
fn presence(subject: Subject<'_>) -> Vec<Facts> {
    let (life, paths) = (subject.life, &subject.life.paths);
    let effect = |event: &Event, facts: Facts| match event.action {
        Action::Refill if event.path.len() == event.fields().len() => {
            facts & !paths.overlapping(&event.fields())
        }
        // A pattern or a macro may need only some of it.
        Action::Inspect { .. } | Action::Match(_) | Action::Mention => facts,
        _ => facts | paths.within(&event.fields()),
    };
    life.ahead(&subject.regions.graph.flow, &effect)
        .after_events
}

/// The effect of an event that may move, and that nothing refutes.
fn judge(subject: Subject<'_>, event: &Event, is_live: bool) -> Effect {
    let (oracle, id, fields) = (subject.oracle(), event.variable, event.fields());
    let is_whole = event.path.is_empty();
    let doubt = |intact: Condition, consumed: Condition| {
        Effect::Doubt(Doubt {
            is_whole: is_whole && !is_live,
            intact,
            consumed,
        })
    };
    match &event.action {
        Action::Move(_) if is_whole => Effect::Move,
        Action::Call(name) if is_whole && methods::always_consumes(name) => Effect::Move,
        Action::Call(_)
            if is_whole && !subject.drops_on_time() && event.action.evidence().is_some() =>
        {
            Effect::Move
        }
        Action::Call(name) if is_whole => {
            // Older editions iterate over these by reference.
            let is_by_reference = Condition::all(vec![
                (&**name == "into_iter").into(),
                Condition::OldEdition,
                oracle.is(Test::Slice, id, &[]),
            ]);
            let consumed = oracle
                .is_any(methods::consumes(name), id, &[])
                .unless(is_by_reference)
                .or(oracle.is_taken_by_own_call(id, name));
            // Under `machine` it is held where that builds.
            let intact = match subject.drops_on_time() {
                true => oracle
                    .is_any(methods::borrows(name), id, &[])
                    .unless(consumed.clone()),
                false => consumed.clone().negated(),
            };
            doubt(intact, consumed)
        }
        Action::Match(pattern) if is_whole && !is_live && pattern.leaves_nothing() => Effect::Move,
        Action::Match(pattern) if is_whole => {
            doubt(takes_nothing(oracle, pattern), takes_all(oracle, pattern))
        }
        Action::Mention if is_whole => doubt(Condition::No, Condition::No),
        // The field of a union cannot be asked about in safe code.
        _ if event.is_unsafe && !fields.is_empty() => {
            doubt((!subject.drops_on_time()).into(), Condition::No)
        }
        // A `move` closure copies the field, or else takes it or all of the variable.
        _ if event.is_in_closure && event.is_by_name => {
            let is_copied = (oracle.is(Test::Copy, id, &fields)).unless(oracle.is_along(
                Test::Pointer,
                id,
                &fields,
                fields.len(),
            ));
            let intact = is_copied.or(oracle.is(Test::Copy, id, &[]));
            let consumed = Condition::from(!subject.drops_on_time()).unless(intact.clone());
            doubt(intact, consumed)
        }
        // A strict body holds it only if it passes `Test::Destructor`, and then it cannot lose a part.
        _ if !subject.drops_on_time() => Effect::Keep,
        // All that `*x` leaves of a box is its memory.
        Action::Move(_) if event.path == [Projection::Deref] && !is_live => {
            let is_boxed = oracle.ask(Test::Boxed, id, &[], true);
            let consumed = oracle.is(Test::Boxed, id, &[]);
            Effect::Doubt(Doubt {
                is_whole: true,
                intact: is_boxed.negated(),
                consumed,
            })
        }
        _ => {
            let is_protected = oracle.is_along(Test::Indivisible, id, &fields, fields.len());
            doubt(
                is_protected.or(leaves_the_part(oracle, event, &fields)),
                Condition::No,
            )
        }
    }
}

/// When `event` does not move the part of its variable at `fields`.
fn leaves_the_part(oracle: Oracle<'_>, event: &Event, fields: &[Member]) -> Condition {
    let id = event.variable;
    match &event.action {
        // Only a box lets its contents be moved out.
        _ if event.path.len() > fields.len() => oracle.ask(Test::Boxed, id, fields, true).negated(),
        Action::Match(pattern) => takes_nothing(oracle, pattern),
        Action::Call(name) => (oracle.is(Test::Reusable, id, fields)).or(oracle.is_any(
            methods::borrows(name),
            id,
            fields,
        )),
        _ => oracle.is(Test::Copy, id, fields),
    }
}

fn by_value(pattern: &Pattern) -> impl Iterator<Item = VariableId> {
    (pattern.bindings.iter()).filter_map(|it| (!it.is_reference).then_some(it.variable))
}

/// When no binding of `pattern` is moved into.
pub(super) fn takes_nothing(oracle: Oracle<'_>, pattern: &Pattern) -> Condition {
    Condition::all(
        by_value(pattern)
            .map(|it| oracle.is(Test::Reusable, it, &[]))
            .collect(),
    )
}

/// When `pattern` leaves nothing that has a destructor.
fn takes_all(oracle: Oracle<'_>, pattern: &Pattern) -> Condition {
    let is_moved = |id: &VariableId| oracle.ask(Test::Reusable, *id, &[], true).negated();
    match &pattern.coverage {
        Coverage::Constructors(all) => {
            let has_lost_one =
                |inside: &Vec<VariableId>| Condition::any(inside.iter().map(is_moved).collect());
            Condition::all(all.iter().map(has_lost_one).collect())
        }
        _ => pattern.leaves_nothing().into(),
    }
}
