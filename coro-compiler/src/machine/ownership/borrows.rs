//! Finds the loans that may be held at a root, where their lenders move or end.
//!
//! ```text
//! for word in text.split(' ') { yield }    =>    a hazard, unless `text` is a shared reference
//! ```
//!
//! With no option, such a hazard makes the body fall back. Under `machine` only a certain one counts,
//! and gives an error in our own words. The borrow checker has the last word on all others.

use super::loans::{self, Loan, Loans, Odds, Source};
use super::{Holdings, Ownership, Part};
use crate::definition::{Captures, Definition, Source as Argument};
use crate::front::types;
use crate::machine::cfg::BlockId;
use crate::machine::hir::uses::{self, Action, Event, Projection};
use crate::machine::hir::{Origin, Shape, Variable, VariableId};
use crate::machine::methods;
use crate::machine::questions::{Condition, Hazard, Oracle, Severity, Test};
use crate::machine::refusal::Refusal;
use crate::sorted::Map;

/// How a loan crosses the roots.
#[derive(Clone, Copy, Default)]
struct Crossing {
    /// The lender is needed too, so even a reborrow through a `&mut` is in its way.
    meets_its_lender: bool,
    /// The borrower is used again after a yield.
    is_used_again: bool,
}

struct Finder<'a> {
    definition: &'a Definition,
    ownership: &'a Ownership,
    oracle: Oracle<'a>,
    found: Holdings,
}

pub(super) fn analyse(ownership: &mut Ownership, definition: &Definition) {
    let graph = &ownership.regions.graph;
    let has_lifetime = parameters_with_lifetimes(ownership, definition);
    let loans = loans::find(graph, &has_lifetime);
    let mut finder = Finder {
        definition,
        ownership,
        oracle: Oracle(&graph.tables.variables),
        found: Holdings::default(),
    };
    finder.held(&loans);
    for (root, loans) in &loans.of_items {
        loans.iter().for_each(|it| finder.yielded(it, *root));
    }
    let (found, holdings) = (finder.found, &mut ownership.holdings);
    // A borrow is the likelier cause, so its message comes first.
    holdings.hazards.splice(0..0, found.hazards);
    (holdings.lenders, holdings.mixes_lifetimes) = (found.lenders, found.mixes_lifetimes);
}

/// For each variable, whether it is a parameter whose lifetime may be one of several.
fn parameters_with_lifetimes(ownership: &Ownership, definition: &Definition) -> Vec<bool> {
    let variables = &ownership.regions.graph.tables.variables;
    let borrowing = definition
        .parameters
        .iter()
        .filter_map(|it| match (&it.source, &it.ty) {
            (Argument::Argument(name), Some(ty)) if !types::lifetimes(ty).is_empty() => Some(name),
            _ => None,
        });
    let borrowing: Vec<_> = borrowing.collect();
    let is_among_them = |id: VariableId| {
        variables[id].is_parameter && borrowing.iter().any(|it| **it == variables[id].name)
    };
    variables
        .ids()
        .map(|id| {
            (borrowing.len() > 1 && is_among_them(id))
                || has_several_lifetimes(&variables[id], definition)
        })
        .collect()
}

/// Whether `variable` is a parameter that may have two lifetimes, neither of which is the shorter.
fn has_several_lifetimes(variable: &Variable, definition: &Definition) -> bool {
    variable.is_parameter
        && definition
            .parameters
            .iter()
            .any(|it| match (&it.source, &it.ty) {
                (_, Some(syn::Type::Reference(_))) => false,
                (Argument::Argument(name), Some(ty)) if *name == variable.name => {
                    name == "self" || types::lifetimes(ty).len() > 1
                }
                _ => false,
            })
}

impl Finder<'_> {
    fn is_needed(&self, variable: VariableId, root: BlockId) -> bool {
        let held = &self.ownership.holdings.held[root.0];
        held.iter()
            .any(|it| it.variable == variable && it.part != Part::Slot)
    }

    /// Whether what `loan` borrows may be used after it is taken. Once the state can hold the loan, the
    /// borrow checker takes it to last on every path, even on one that does not yield.
    fn is_used_after(&self, loan: &Loan) -> bool {
        let life = self.ownership.lives.iter().find(|it| it.id == loan.lender);
        life.filter(|_| loan.occurrence > 0 && self.definition.may_fall_back())
            .is_some_and(|life| {
                let borrowed = life.paths.overlapping(&uses::fields(&loan.path));
                let events = life
                    .events
                    .iter()
                    .map(|(_, it)| it)
                    .zip(&life.needed.after_events);
                let own = events.filter(|(it, _)| it.occurrence == loan.occurrence);
                // A pattern looks at its scrutinee first, and only borrows from it once it has matched.
                let is_bound = |it: &Event| matches!(it.action, Action::Match(_));
                let has_pattern = own.clone().any(|(it, _)| is_bound(it));
                own.filter(|(it, _)| is_bound(it) == has_pattern)
                    .any(|(_, needed)| needed & borrowed != 0)
            })
    }

    fn held(&mut self, loans: &Loans<'_>) {
        let (ownership, regions) = (self.ownership, &self.ownership.regions);
        // By borrower, by whether it is in a slot, and by the index of the loan.
        let mut crossings: Map<(VariableId, bool, usize), Crossing> = Map::new();
        for &root in &regions.root_blocks {
            let is_resume_point = regions.is_resume_point(root);
            for held in &ownership.holdings.held[root.0] {
                let (borrower, is_slot) = (held.variable, held.part == Part::Slot);
                for (index, loan) in loans.of_variables[borrower.0].iter().enumerate() {
                    // Within one step, what stays in place does not move.
                    let is_safe = !is_resume_point && ownership.is_in_place(loan.lender, root);
                    // A loan of a variable that has ended cannot be real, unless we prolong it.
                    let is_real = regions.graph.is_in_scope(loan.lender, root)
                        || (is_slot
                            && regions.graph.tables.variables[loan.lender].origin
                                == Origin::Written);
                    if is_real && !is_safe {
                        let is_needed = self.is_needed(loan.lender, root);
                        let crossing = crossings.slot((borrower, is_slot, index));
                        crossing.meets_its_lender |=
                            is_slot || is_needed || self.is_used_after(loan);
                        crossing.is_used_again |= !is_slot && is_resume_point;
                        if is_needed && !matches!(loan.source, Source::Parameter { .. }) {
                            self.found.lenders.insert((root, loan.lender));
                        }
                    }
                }
            }
        }
        for ((borrower, is_slot, index), crossing) in crossings {
            let own = &loans.of_variables[borrower.0];
            let policy = ownership
                .holdings
                .policies
                .get(&borrower)
                .filter(|_| is_slot);
            match own[index].source {
                Source::Parameter { is_mixed } => self.mixed(borrower, own, is_mixed),
                _ => self.crossing(borrower, &own[index], crossing, policy.cloned()),
            }
        }
    }

    /// The state's type would have a lifetime that is shorter than both of two parameters'. An
    /// `impl Trait` can hide that only if the signature names it.
    fn mixed(&mut self, borrower: VariableId, loans: &[Loan], is_mixed: bool) {
        let mut origins = loans
            .iter()
            .filter(|it| matches!(it.source, Source::Parameter { .. }));
        let (Some(first), variable) = (origins.next(), &self.oracle.0[borrower]) else {
            return;
        };
        let second = origins.rfind(|it| it.lender != first.lender);
        let is = |test: Test| self.oracle.is(test, borrower, &[]);
        let condition = match second.map(|it| it.odds.min(first.odds)) {
            None if is_mixed
                && has_several_lifetimes(&self.oracle.0[first.lender], self.definition) =>
            {
                is(Test::Borrowing)
            }
            None => Condition::No,
            Some(_) if self.definition.can_add_a_lifetime => {
                return self.found.mixes_lifetimes = true;
            }
            Some(_) if is_mixed => self.can_borrow(borrower, Odds::Unlikely, None),
            // A tuple or a `Zip` has a lifetime for each part, where a struct of the user's may have one.
            Some(Odds::Likely | Odds::Certain) => (self.can_borrow(borrower, Odds::Possible, None))
                .unless(is(Test::Borrowing).or(is(Test::Iterator)))
                .or(is(Test::Shared)),
            Some(Odds::Possible) => is(Test::Shared),
            Some(_) => Condition::No,
        };
        if self.definition.may_fall_back() && !self.definition.is_boxed {
            let problem = format!(
                "{} borrows for two lifetimes, which differ",
                variable.description()
            );
            let refusal = Refusal::new(
                variable.ident.span(),
                problem,
                "make them the same lifetime",
            );
            self.found.add(Hazard::new(condition, refusal));
        }
    }

    /// When the type of `id` is taken to keep a loan of these odds, which is one of `lender`.
    fn can_borrow(&self, id: VariableId, odds: Odds, lender: Option<VariableId>) -> Condition {
        let is = |test: Test| self.oracle.is(test, id, &[]);
        // A view into something is `Unpin`, whatever that holds. A type parameter is not.
        let is_a_view = is(Test::Unpin);
        let is_copied = lender.map_or(Condition::No, |it| self.oracle.is(Test::Copy, it, &[]));
        let iterates = is(Test::Iterator).and(is_a_view.clone().or(is_copied.negated()));
        // std's containers are all `Default`, whatever they hold.
        let is_a_container = is(Test::Collection).or(is(Test::Standard).and(is(Test::Iterator)));
        let is_an_owner =
            Condition::any(vec![is(Test::Copy), is(Test::Default), is(Test::Standard)])
                .unless(is_a_container);
        let by_odds = match odds {
            _ if self.oracle.0[id].is_unsettled => return (odds > Odds::Remote).into(),
            Odds::Remote | Odds::Unlikely => iterates.unless(is(Test::Standard)),
            Odds::Possible => iterates
                .unless(is(Test::Standard))
                .or(is_a_view.unless(is_an_owner)),
            Odds::Likely | Odds::Certain => Condition::Yes,
        };
        (is(Test::Borrowing)
            .and((odds > Odds::Remote).into())
            .or(by_odds))
        .unless(is(Test::Static))
    }

    /// When `loan` is one of the lender itself, and not of something that it points to.
    fn is_of_the_lender(&self, loan: &Loan, meets_its_lender: bool) -> Condition {
        let (oracle, id, fields) = (self.oracle, loan.lender, uses::fields(&loan.path));
        let lender = &oracle.0[id];
        // How many of the places on the way, the last included, may be gone through.
        let count = match loan.source {
            Source::Reborrow => {
                return oracle
                    .is(Test::Exclusive, id, &[])
                    .and(meets_its_lender.into());
            }
            Source::Copied => return oracle.is(Test::Reusable, id, &[]),
            Source::Reference { may_coerce: false } if fields.len() == loan.path.len() => {
                fields.len()
            }
            _ => fields.len() + 1,
        };
        // The field of a union cannot be asked about.
        let count = if self.has_unsafe_uses(id) {
            count.min(1)
        } else {
            count
        };
        let mut goes_through = oracle.is_along(Test::Shared, id, &fields, count);
        if !meets_its_lender && lender.origin != Origin::Outer {
            goes_through = goes_through.or(oracle.is_along(Test::Exclusive, id, &fields, count));
        }
        let is_brief = match &loan.source {
            Source::Receiver(_) if lender.shape == Shape::Primitive => Condition::Yes,
            Source::Receiver(name) if fields.len() == loan.path.len() && count > fields.len() => {
                oracle.is_any(
                    [methods::borrows_briefly(name), methods::consumes(name)].concat(),
                    id,
                    &fields,
                )
            }
            _ => (lender.shape == Shape::Copy && loan.path.first() == Some(&Projection::Deref))
                .into(),
        };
        let is_consumed = match &loan.source {
            Source::Receiver(name) if loan.path.is_empty() => oracle.is_taken_by_own_call(id, name),
            _ => Condition::No,
        };
        goes_through.or(is_brief).or(is_consumed).negated()
    }

    /// When `loan` is certain to be one of the lender itself.
    fn is_certain(&self, loan: &Loan, meets_its_lender: bool) -> Condition {
        let (oracle, id, fields) = (self.oracle, loan.lender, uses::fields(&loan.path));
        let is_reborrow = oracle
            .is(Test::Exclusive, id, &[])
            .and(meets_its_lender.into());
        if loan.odds != Odds::Certain || self.has_unsafe_uses(id) {
            return Condition::No;
        }
        let owners = || oracle.is_any(vec![Test::Collection, Test::Text], id, &fields);
        let is_plain = || oracle.ask(Test::Pointer, id, &fields, true).negated();
        let is_owner = match (&loan.source, &loan.path[fields.len()..]) {
            (Source::Receiver(name), []) => oracle.is_any(methods::lends(name), id, &fields),
            (Source::Reference { .. }, [Projection::Index]) => owners(),
            (Source::Reference { .. }, []) => is_plain().or(owners()),
            (Source::Copied, _) => is_plain().and(oracle.is(Test::Copy, id, &[])),
            _ => Condition::No,
        };
        let pointers = (0..fields.len()).map(|it| {
            oracle
                .ask(Test::Pointer, id, &fields[..it], true)
                .unless(is_reborrow.clone().and((it == 0).into()))
        });
        is_owner.unless(Condition::any(pointers.collect()))
    }

    fn has_unsafe_uses(&self, id: VariableId) -> bool {
        let mut lives = self.ownership.lives.iter();
        lives.any(|life| life.id == id && life.any(&|it| it.is_unsafe && !it.path.is_empty()))
    }

    /// A closure borrows what it never changes as a `&`, which it can lend on for as long as it likes.
    fn is_shared_capture(&self, id: VariableId) -> bool {
        let changes = |action: &Action| {
            action.writes()
                || matches!(action, Action::Call(name) if methods::mutates(name) && !methods::may_be_shared(name))
        };
        let mut lives = self.ownership.lives.iter();
        self.oracle.0[id].origin == Origin::Outer
            && self.definition.captures == Captures::Borrow
            && !lives.any(|life| life.id == id && life.any(&|it| changes(&it.action)))
    }

    fn crossing(
        &mut self,
        borrower: VariableId,
        loan: &Loan,
        crossing: Crossing,
        policy: Option<Condition>,
    ) {
        if self.is_shared_capture(loan.lender) {
            return;
        }
        let lender = &self.oracle.0[loan.lender];
        let (name, place) = (lender.description(), self.place(loan));
        let condition = if self.definition.may_fall_back() {
            let carrier = loan.carrier.filter(|it| *it != borrower);
            Condition::all(vec![
                self.is_of_the_lender(loan, crossing.meets_its_lender),
                self.can_borrow(borrower, loan.odds, Some(loan.lender)),
                carrier.map_or(Condition::Yes, |it| {
                    self.can_borrow(it, Odds::Likely, Some(loan.lender))
                }),
                policy.unwrap_or(Condition::Yes),
            ])
        } else {
            let is_assigned = self
                .ownership
                .lives
                .iter()
                .any(|it| it.id == borrower && it.is_assigned());
            let is_direct =
                crossing.is_used_again && !is_assigned && loan.carrier == Some(borrower);
            Condition::all(vec![
                (is_direct && lender.origin != Origin::Outer).into(),
                self.is_certain(loan, crossing.meets_its_lender),
                self.can_borrow(borrower, Odds::Unlikely, None),
            ])
        };
        let (problem, fix) = match (lender.origin, lender.shape) {
            (Origin::Temporary(_) | Origin::Operand, _) => (
                "a state machine cannot hold a borrow of this temporary across a yield".to_owned(),
                "hold the value in place of the borrow",
            ),
            (_, Shape::Exclusive) => (
                format!(
                    "a state machine cannot hold both {name} and a borrow through it across a yield"
                ),
                "hold an index or a copy",
            ),
            _ if matches!(loan.source, Source::Copied) => (
                format!(
                    "a state machine cannot hold a closure that borrows its own {name} across a yield"
                ),
                "write `move` before that closure",
            ),
            _ => (
                format!("a state machine cannot hold a borrow of {place} across a yield"),
                "hold an index, or the value in place of the borrow",
            ),
        };
        self.found.add(Hazard::new(
            condition,
            Refusal::new(loan.span, problem, fix),
        ));
    }

    fn place(&self, loan: &Loan) -> String {
        let lender = &self.oracle.0[loan.lender];
        match lender.origin {
            Origin::Written | Origin::Outer => format!(
                "its own `{}{}`",
                lender.name,
                crate::syntax::dotted(&uses::fields(&loan.path))
            ),
            _ => lender.description(),
        }
    }

    /// `loan` may be in the item of the yield that resumes at `root`. The caller can keep that for good.
    fn yielded(&mut self, loan: &Loan, root: BlockId) {
        let (lender, ty) = (&self.oracle.0[loan.lender], &self.definition.yield_type);
        let can_borrow = !types::lifetimes(ty).is_empty() || matches!(ty, syn::Type::Infer(_));
        if !can_borrow
            || loan.odds < Odds::Likely
            || matches!(loan.source, Source::Parameter { .. })
            || !self.ownership.regions.graph.is_in_scope(loan.lender, root)
            || self.is_shared_capture(loan.lender)
        {
            return;
        }
        let (name, place) = (lender.description(), self.place(loan));
        let is_sure = loan.carrier.is_none() && matches!(ty, syn::Type::Reference(_));
        let [is_certain, is_certain_if_held] =
            [false, true].map(|it| Condition::from(is_sure).and(self.is_certain(loan, it)));
        if lender.origin == Origin::Written && lender.shape != Shape::Exclusive {
            let problem = format!("a coroutine cannot yield a borrow of {place}");
            let fix = "yield an owned value, or borrow from a parameter that is a reference";
            let (condition, refusal) = (is_certain, Refusal::new(loan.span, problem, fix));
            self.found.add(Hazard {
                condition,
                refusal,
                severity: Severity::Error,
            });
        }
        let is_exclusive = self.oracle.is(Test::Exclusive, loan.lender, &[]);
        let is_held = is_exclusive.and(self.is_needed(loan.lender, root).into());
        let condition = match lender.origin {
            _ if !self.definition.may_fall_back() => is_held.and(is_certain_if_held),
            // A constant that has been given a name is no longer `'static`.
            Origin::Extended | Origin::Outer => self.is_of_the_lender(loan, true),
            _ => is_held.and(self.is_of_the_lender(loan, true)),
        };
        let problem = format!(
            "a state machine cannot yield a borrow of {} and hold {name} too",
            place.trim_start_matches("its own ")
        );
        let refusal = Refusal::new(
            loan.span,
            problem,
            "take it apart with a `let` pattern first",
        );
        self.found.add(Hazard::new(condition, refusal));
    }
}
