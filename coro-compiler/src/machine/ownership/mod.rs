//! The ownership analysis: says what each root holds of each variable in scope.
//!
//! A variable that is used again is held. Of one that is not, the analysis says whether it is
//! certainly still owned, certainly moved, or in doubt, and what it may borrow.
//!
//! ```text
//! let (a, b, c, d) = ..;  f(&b);  g(c);  d.h();  yield;  use(a)
//!
//! a: used again    held
//! b: owned         held in a slot until its scope ends, unless it owns nothing but memory
//! c: moved         gone
//! d: in doubt      released if it owns nothing but memory, and else a hazard
//! ```
//!
//! Each variable is analysed on its own. `doubts` says what each event may have done, `contents`
//! follows that through the graph, `partial` holds what is left of a struct under `machine`, and
//! `loans` and `borrows` find what borrows from what.

mod borrows;
mod contents;
mod doubts;
mod loans;
mod partial;

pub(super) use contents::Possession;
pub(super) use partial::{Former, Remains};

use super::cfg::BlockId;
use super::hir::uses::Action;
use super::hir::{Lent, PointId, Variable, VariableId};
use super::liveness::Life;
use super::loops::{LevelId, Root};
use super::placement::Placement;
use super::questions::{Condition, Hazard, Oracle};
use super::refusal::Result;
use super::regions::Regions;
use crate::definition::Definition;
use crate::sorted::{Map, Set};
use std::rc::Rc;

/// A slot is handed from yield to yield until its scope ends, so many take quadratic time to check.
/// A body with more than these at one root is *crowded*: it releases what is likely to be a number.
const MOST_SLOTS: usize = 48;
/// A strict body cannot fall back where that guess is wrong, so it keeps as many as it can hold.
pub(super) const MOST_HELD: usize = 200;

pub(super) struct Ownership {
    pub regions: Regions,
    pub lives: Vec<Life>,
    /// These two are those of `Placement`.
    pub homes: Vec<Vec<LevelId>>,
    pub read_only: Set<(LevelId, VariableId)>,
    pub holdings: Holdings,
}

#[derive(Default)]
pub(super) struct Holdings {
    /// For each root, what is held there, the oldest first.
    pub held: Vec<Vec<Held>>,
    /// For each variable that has a slot, the condition under which the slot keeps the value.
    pub policies: Map<VariableId, Condition>,
    /// The variables that move into their slots at the end of a point, each with when it does.
    pub stashes: Map<PointId, Vec<(VariableId, Condition)>>,
    /// Variables without `mut` that a root is not handed, and that may have had their one value.
    pub spent: Set<(BlockId, VariableId)>,
    /// The regions that may be handed a stand-in for a variable, and may also assign that variable.
    pub formers: Map<(BlockId, VariableId), Former>,
    /// At each resume point, what is known of the variables that are not used again.
    pub possessions: Map<(VariableId, BlockId), Possession>,
    pub hazards: Vec<Hazard>,
    /// For each root, the variables that are handed over while something may borrow from them.
    pub lenders: Set<(BlockId, VariableId)>,
    /// One held value may borrow from two parameters, so the signature must name a lifetime for it.
    pub mixes_lifetimes: bool,
}

#[derive(Clone, PartialEq)]
pub(super) struct Held {
    pub variable: VariableId,
    pub part: Part,
}

#[derive(Clone, PartialEq)]
pub(super) enum Part {
    Whole,
    /// It is used again, and may have lost a field.
    Remains(Rc<Remains>),
    /// It is not used again, and waits for the end of its scope in an `Option` of its own.
    Slot,
}

/// One variable, with all that is known of it before this pass.
#[derive(Clone, Copy)]
struct Subject<'a> {
    definition: &'a Definition,
    regions: &'a Regions,
    life: &'a Life,
    homes: &'a [LevelId],
    is_crowded: bool,
}

pub(super) fn analyse(placement: Placement, definition: &Definition) -> Result<Ownership> {
    let Placement {
        mut regions,
        lives,
        homes,
        read_only,
    } = placement;
    let hazards = std::mem::take(&mut regions.graph.tables.hazards);
    let mut is_crowded = false;
    let holdings = 'attempt: loop {
        let mut holdings = Holdings {
            held: vec![Vec::new(); regions.graph.blocks.len()],
            hazards: hazards.clone(),
            ..Holdings::default()
        };
        for life in &lives {
            let subject = Subject {
                definition,
                regions: &regions,
                life,
                homes: &homes[life.id.0],
                is_crowded,
            };
            subject.refuse_a_stale_input()?;
            contents::analyse(subject, &mut holdings);
            if !is_crowded && holdings.has_too_many_slots(definition) {
                is_crowded = true;
                continue 'attempt;
            }
        }
        break holdings;
    };
    let mut ownership = Ownership {
        regions,
        lives,
        homes,
        read_only,
        holdings,
    };
    borrows::analyse(&mut ownership, definition);
    Ok(ownership)
}

impl Ownership {
    /// Whether the code of `block` finds `variable` in the state.
    pub fn is_in_place(&self, variable: VariableId, block: BlockId) -> bool {
        self.homes[variable.0]
            .iter()
            .any(|it| self.regions.is_inside(block, *it))
    }
}

impl Holdings {
    fn has_too_many_slots(&self, definition: &Definition) -> bool {
        let most = match definition.may_fall_back() {
            true => MOST_SLOTS,
            false => MOST_HELD,
        };
        let is_slot = |it: &&Held| it.part == Part::Slot;
        let is_crowded =
            |it: &Vec<Held>| it.len() > most && it.iter().filter(is_slot).count() > most;
        self.policies.len() > most && self.held.iter().any(is_crowded)
    }

    /// Hazards at one place are merged, so that it gets one message.
    fn add(&mut self, hazard: Hazard) {
        let is_same = |it: &&mut Hazard| {
            it.severity == hazard.severity
                && it.refusal.problem == hazard.refusal.problem
                && it.condition == hazard.condition
        };
        if hazard.condition != Condition::No && self.hazards.iter_mut().rfind(is_same).is_none() {
            self.hazards.push(hazard);
        }
    }
}

impl<'a> Subject<'a> {
    fn variable(self) -> &'a Variable {
        &self.regions.graph.tables.variables[self.life.id]
    }

    fn oracle(self) -> Oracle<'a> {
        Oracle(&self.regions.graph.tables.variables)
    }

    /// Whether every drop must happen when it would in a plain function. A strict body may release early.
    fn drops_on_time(self) -> bool {
        self.definition.may_fall_back()
    }

    /// The head of the loop that keeps the variable in the state at `block`, or that `block` leaves.
    fn home_head(self, block: BlockId) -> Option<BlockId> {
        let regions = self.regions;
        let is_home = |level: &&LevelId| {
            regions.is_inside(block, **level)
                || regions.roots[block.0] == Some(Root::Leave(**level))
        };
        self.homes
            .iter()
            .find(is_home)
            .map(|it| regions.levels[it.0].head)
    }

    /// Whether `root` has all of the value: it is used again, or a loop keeps it.
    fn is_needed_at(self, root: BlockId) -> bool {
        self.life
            .is_live_at(&self.regions.graph, self.home_head(root).unwrap_or(root))
    }

    fn refuse_a_stale_input(self) -> Result<()> {
        let (graph, variable) = (&self.regions.graph, self.variable());
        let mut resume_points = self
            .regions
            .resume_points()
            .filter(|_| variable.lent == Lent::Certainly);
        let Some(root) = resume_points.find(|it| self.life.is_live_at(graph, *it)) else {
            return Ok(());
        };
        let mut uses = self
            .life
            .events
            .iter()
            .filter(|(_, it)| !matches!(it.action, Action::Bind | Action::Assign));
        let is_later =
            |point: PointId| graph[graph.flow[point].block].position >= graph[root].position;
        let stale = uses
            .clone()
            .find(|(point, _)| is_later(*point))
            .or_else(|| uses.next());
        let name = &variable.name;
        let message = format!(
            "`{name}` is lent for one step only, and is used here after a yield: take the new loan with `{name} = yield_!(..)`"
        );
        Err(syn::Error::new(
            stale.map_or(variable.ident.span(), |(_, it)| it.span),
            message,
        )
        .into())
    }
}

#[cfg(test)]
mod tests {
    use super::Possession::{InDoubt, Moved, Owned};
    use crate::machine::testing::{hazards, possession};

    #[test]
    fn the_last_use_decides() {
        let of = |code: &str| possession(&format!("let x = f(); {code} yield_!();"), "x");
        assert_eq!(of("g(&x);"), Owned);
        assert_eq!(of("g(x);"), Moved);
        assert_eq!(of("x.g();"), InDoubt);
        assert_eq!(of("if c() { g(x) }"), Owned);
    }

    #[test]
    fn a_call_that_a_loop_repeats_did_not_consume() {
        assert_eq!(
            possession("let x = f(); while c() { x.g(); } yield_!();", "x"),
            Owned
        );
    }

    #[test]
    fn what_is_certain_needs_no_second_copy() {
        assert_eq!(hazards("let x = f(); g(&x); yield_!();"), 0);
        assert_eq!(hazards("let x = f(); x.g(); yield_!();"), 1);
    }

    #[test]
    fn a_held_borrow_is_a_hazard_and_a_dead_one_is_not() {
        assert_eq!(hazards("let n = 1; let r = &n; yield_!(); g(r);"), 1);
        assert_eq!(hazards("let n = 1; let r = &n; g(r); yield_!();"), 0);
    }
}
