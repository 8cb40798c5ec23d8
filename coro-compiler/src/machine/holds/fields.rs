//! Finds the roots at which a variable has lost a field, and so can only be held field by field.
//!
//! `f(x.a)` may as well copy `a`, through a reference even. So unless the move is certain, `x` is
//! split only if every later use takes a field by value, which works for any kind of `x`.

use super::uses::Uses;
use crate::machine::graph::{Access, Action, Event, Evidence, PointId};
use crate::machine::variables::Origin;
use syn::Member;

#[derive(Clone, PartialEq)]
pub(super) struct Split {
    pub fields: Vec<Member>,
    pub are_only_taken: bool,
}

/// A kind of use, and the points that it is before or after.
struct Reach<K> {
    kind: K,
    points: Vec<bool>,
}

#[derive(Default)]
pub(super) struct Splits {
    /// Moves of a field, with the points after them.
    moves: Vec<Reach<(Member, Evidence)>>,
    /// Uses, by field and by whether they take it, with the points before them.
    uses: Vec<Reach<(Option<Member>, bool)>>,
}

fn taken_field(event: &Event) -> Option<(Member, Evidence)> {
    match (event.access(), event.first_field()) {
        (Some(Access::Take(evidence)), Some(field)) if event.path.len() == 1 => {
            Some((field.clone(), evidence))
        }
        _ => None,
    }
}

fn use_kind(event: &Event) -> (Option<Member>, bool) {
    // A pattern names the variable's own type, so a stand-in with the field would not do.
    let field: Option<&Member> = event.first_field().filter(|_| !event.by_name);
    (field.cloned(), taken_field(event).is_some())
}

fn distinct<K: PartialEq>(kinds: impl Iterator<Item = K>) -> Vec<K> {
    kinds.fold(Vec::new(), |mut seen, kind| {
        if !seen.contains(&kind) {
            seen.push(kind);
        }
        seen
    })
}

impl Splits {
    pub fn of(uses: &Uses<'_>) -> Self {
        let variable = uses.variable();
        let events = uses.events.iter().map(|(_, event)| *event);
        let moves = distinct(
            events
                .clone()
                .filter_map(taken_field)
                .filter(|(_, evidence)| *evidence > Evidence::None),
        );
        if moves.is_empty()
            || (variable.shape.is_inert() && !uses.layout.graph.is_saved)
            || variable.origin != Origin::Written
            || uses.any(|it| it.action == Action::Assign)
        {
            return Self::default();
        }
        let later = |kind: (Option<Member>, bool)| Reach {
            points: uses.reaching(|event| use_kind(event) == kind),
            kind,
        };
        Self {
            moves: moves
                .into_iter()
                .map(|kind| Reach {
                    points: after(uses, &kind),
                    kind,
                })
                .collect(),
            uses: distinct(events.filter(|it| it.access().is_some()).map(use_kind))
                .into_iter()
                .map(later)
                .collect(),
        }
    }

    pub fn at(&self, point: PointId) -> Option<Split> {
        let later = self
            .uses
            .iter()
            .filter(|it| it.points[point.index()])
            .map(|it| &it.kind);
        let fields: Vec<Member> = distinct(later.clone().map(|(field, _)| field.clone()))
            .into_iter()
            .collect::<Option<_>>()?;
        let are_only_taken: bool = later.clone().all(|(_, is_taken)| *is_taken);
        let mut moves = self
            .moves
            .iter()
            .filter(|it| it.points[point.index()])
            .map(|it| &it.kind);
        let has_lost_one: bool = moves.any(|(field, evidence)| {
            !fields.contains(field) && (are_only_taken || *evidence == Evidence::Strong)
        });
        has_lost_one.then_some(Split {
            fields,
            are_only_taken,
        })
    }
}

/// For each point, whether such a move may have happened to the value at its beginning.
fn after(uses: &Uses<'_>, kind: &(Member, Evidence)) -> Vec<bool> {
    let moves = uses
        .events
        .iter()
        .filter(|(_, event)| taken_field(event).as_ref() == Some(kind));
    uses.reached(moves.map(|(point, _)| *point).collect(), &|_| true)
}
