//! Puts known answers in the place of questions about types, for `cargo coro`. See `crate::inquiry`.
//!
//! A slot that the answers never fill is removed, so the later passes print the state machine that
//! rustc is left with.
//!
//! ```text
//! if not MemoryOnly(x) { slot = Some(x) } yield    =>    yield
//! ```

use super::hir::Variables;
use super::ownership::{Holdings, Ownership, Part, Remains};
use super::questions::Condition;
use crate::inquiry::Inquiry;
use crate::syntax::dotted;
use std::rc::Rc;

/// The conditions that running code depends on, each once and with its key.
pub(super) fn conditions(ownership: &Ownership) -> Vec<(String, &Condition)> {
    let holdings = &ownership.holdings;
    let gates = holdings.stashes.iter().flat_map(|(_, it)| it);
    let held = holdings.held.iter().flatten();
    let remains = held.filter_map(|it| match &it.part {
        Part::Remains(remains) => Some(&remains.condition),
        _ => None,
    });
    let mut found: Vec<(String, &Condition)> = Vec::new();
    for condition in gates.map(|(_, it)| it).chain(remains) {
        let is_constant = matches!(condition, Condition::Yes | Condition::No);
        if !is_constant && found.iter().all(|(_, it)| *it != condition) {
            let variables = &ownership.regions.graph.tables.variables;
            found.push((key(condition, variables), condition));
        }
    }
    found
}

/// Names a condition in the same way in the macro and in the tool.
fn key(condition: &Condition, variables: &Variables) -> String {
    let list = |parts: &[Condition]| {
        let keys: Vec<String> = parts.iter().map(|it| key(it, variables)).collect();
        keys.join(", ")
    };
    match condition {
        Condition::Yes => "yes".to_owned(),
        Condition::No => "no".to_owned(),
        Condition::Is(test, subject) => {
            let (id, fields) = (subject.variable, dotted(&subject.fields));
            format!("{test:?}({}·{}{fields})", variables[id].name, id.0)
        }
        Condition::Hides(hidden) => format!("hides({})", *hidden as u8),
        Condition::OldEdition => "old edition".to_owned(),
        Condition::Not(inner) => format!("not({})", key(inner, variables)),
        Condition::All(parts) => format!("all({})", list(parts)),
        Condition::Any(parts) => format!("any({})", list(parts)),
    }
}

/// Whether `condition` holds if no type passes any test. A value that is still owned is then held
/// to the end of its scope, as in a plain function.
fn guess(condition: &Condition) -> bool {
    match condition {
        Condition::Yes => true,
        Condition::Not(inner) => !guess(inner),
        Condition::All(parts) => parts.iter().all(guess),
        Condition::Any(parts) => parts.iter().any(guess),
        _ => false,
    }
}

/// Takes the body to be a state machine. Its conditions stay open unless `inquiry` answers them all.
pub(super) fn apply(ownership: &mut Ownership, inquiry: &Inquiry) {
    ownership.holdings.hazards.clear();
    let answer = |(key, condition): (String, &Condition)| {
        let holds = match inquiry {
            Inquiry::Answered(known) => known.iter().find(|it| it.0 == key)?.1,
            _ => guess(condition),
        };
        Some((condition.clone(), holds))
    };
    let answers: Option<Vec<(Condition, bool)>> =
        conditions(ownership).into_iter().map(answer).collect();
    if let Some(answers) = answers {
        let holds = |condition: &Condition| match answers.iter().find(|it| it.0 == *condition) {
            Some((_, holds)) => *holds,
            None => *condition == Condition::Yes,
        };
        settle_slots(&mut ownership.holdings, &holds);
        settle_remains(&mut ownership.holdings, &holds);
    }
}

fn settle_slots(holdings: &mut Holdings, holds: &dyn Fn(&Condition) -> bool) {
    let stashes = std::mem::take(&mut holdings.stashes);
    holdings.policies = Default::default();
    for (point, stashed) in stashes.iter() {
        for (id, _) in stashed.iter().filter(|(_, gate)| holds(gate)) {
            holdings.stashes.slot(*point).push((*id, Condition::Yes));
            holdings.policies.insert(*id, Condition::Yes);
        }
    }
    for held in &mut holdings.held {
        held.retain(|it| it.part != Part::Slot || holdings.policies.get(&it.variable).is_some());
    }
}

fn settle_remains(holdings: &mut Holdings, holds: &dyn Fn(&Condition) -> bool) {
    let settle = |remains: &mut Rc<Remains>| {
        *remains = Rc::new(Remains {
            kept: remains.kept.clone(),
            condition: holds(&remains.condition).into(),
        });
    };
    for held in holdings.held.iter_mut().flatten() {
        if let Part::Remains(remains) = &mut held.part {
            settle(remains);
        }
    }
    let keys: Vec<_> = holdings.formers.iter().map(|(key, _)| *key).collect();
    for key in keys {
        if let Some(former) = holdings.formers.get_mut(&key) {
            settle(&mut former.remains);
        }
    }
}
