//! Follows what may be left in one variable, and decides what each root does with it.
//!
//! A value that is owned and not used again goes into a *slot*, an `Option` that plays the part of
//! rustc's drop flag. That happens as late as it can, on each path that still has the value:
//!
//! ```text
//! if c { drop(x) } yield    =>    if c { drop(x) } else { slot = Some(x) } yield, holding slot
//! ```

use super::doubts::{self, Doubt, Effect};
use super::partial::Partial;
use super::{Held, Holdings, Part, Subject};
use crate::machine::cfg::BlockId;
use crate::machine::dataflow::{Facts, Solution, bits};
use crate::machine::hir::uses::{Action, Event, Evidence};
use crate::machine::hir::{Lent, Lifespan, Origin, PointId, Shape, is_among};
use crate::machine::questions::{Condition, Hazard, Severity, Test};
use crate::machine::refusal::Refusal;
use crate::sorted::Set;

/// What is known at a root of a variable that is not used again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::machine) enum Possession {
    /// On each path it is certainly owned or certainly moved, and on some it is owned.
    Owned,
    /// It has been moved, or has no value yet.
    Moved,
    /// On some path its last use may or may not have consumed it.
    InDoubt,
}

// The facts are the cases that some path gives. Above these, each doubt has a bit.
/// It has never had a value.
const FRESH: Facts = 1;
const OWNED: Facts = 2;
const MOVED: Facts = 4;
/// An earlier root has dealt with it, so its slot has whatever there is.
const STASHED: Facts = 8;
const FIRST_DOUBT: usize = 4;

/// What cannot be given a bit of its own shares the last one, which assumes the worst.
const UNKNOWN: Doubt = Doubt {
    is_whole: false,
    intact: Condition::No,
    consumed: Condition::No,
};

struct Contents<'a> {
    subject: Subject<'a>,
    effects: &'a [Effect],
    /// The event of each doubt, by its bit.
    doubts: Vec<usize>,
    /// The bits of the doubts about all of the value. Each stands in the place of `OWNED`.
    whole: Facts,
}

pub(super) fn analyse(subject: Subject<'_>, holdings: &mut Holdings) {
    let effects = doubts::effects(subject);
    let mut contents = Contents {
        subject,
        effects: &effects,
        doubts: Vec::new(),
        whole: 0,
    };
    for (index, effect) in effects.iter().enumerate() {
        if let Effect::Doubt(doubt) = effect {
            contents.doubts.push(index);
            let bit = contents.bit(index);
            contents.whole |= if doubt.is_whole && bit.leading_zeros() > 0 {
                bit
            } else {
                0
            };
        }
    }
    contents.check_events(holdings);
    if subject.variable().origin != Origin::Outer {
        contents.check_exposure(holdings);
        contents.decide(holdings);
    }
}

impl<'a> Contents<'a> {
    fn bit(&self, event: usize) -> Facts {
        let rank = self
            .doubts
            .iter()
            .position(|it| *it == event)
            .unwrap_or_default();
        1 << (FIRST_DOUBT + rank).min(Facts::BITS as usize - 1)
    }

    /// The doubts among `facts`, each with its event.
    fn doubts(&self, facts: Facts) -> impl Iterator<Item = (&'a Doubt, &'a Event)> {
        bits(facts >> FIRST_DOUBT).map(|rank| {
            let index = self.doubts[rank];
            let doubt = match &self.effects[index] {
                Effect::Doubt(doubt) if rank + FIRST_DOUBT + 1 < Facts::BITS as usize => doubt,
                _ => &UNKNOWN,
            };
            (doubt, &self.subject.life.events[index].1)
        })
    }

    /// The facts once the variable is known to be there. The doubts about its parts remain.
    fn present(&self, facts: Facts) -> Facts {
        facts & !(FRESH | MOVED | STASHED | self.whole) | OWNED
    }

    fn is_present(&self, facts: Facts) -> bool {
        facts & (OWNED | self.whole) != 0
    }

    fn after_event(&self, index: usize, facts: Facts) -> Facts {
        match &self.effects[index] {
            Effect::Declare => FRESH,
            Effect::Initialise => OWNED,
            Effect::Keep => self.present(facts),
            Effect::Move => MOVED,
            Effect::Doubt(_) if self.bit(index) & self.whole != 0 => self.bit(index),
            Effect::Doubt(_) => self.present(facts) | self.bit(index),
        }
    }

    fn solve(&self) -> Solution {
        let (subject, graph) = (self.subject, &self.subject.regions.graph);
        let enter = |point: PointId, facts: Facts| {
            let root = graph
                .block_at(point)
                .filter(|it| subject.regions.roots[it.0].is_some());
            match root {
                _ if facts == 0 => 0,
                Some(root) if subject.is_needed_at(root) || self.is_only_bound() => {
                    self.present(facts)
                }
                Some(_) if self.is_present(facts) => facts & (FRESH | MOVED) | STASHED,
                None if subject.life.is_live(point) => self.present(facts),
                _ => facts,
            }
        };
        subject
            .life
            .behind_with(graph, &|_, _| true, &enter, &|index, _, facts| {
                self.after_event(index, facts)
            })
    }

    /// When dropping the value at another time could be noticed.
    fn matters(&self) -> Condition {
        let (oracle, id) = (self.subject.oracle(), self.subject.life.id);
        match self.subject.drops_on_time() {
            true => oracle.is(Test::MemoryOnly, id, &[]).negated(),
            false => oracle.is(Test::Destructor, id, &[]),
        }
    }

    fn decide(&self, holdings: &mut Holdings) {
        let (subject, regions, life) = (self.subject, self.subject.regions, self.subject.life);
        let (graph, variable) = (&regions.graph, subject.variable());
        // Under `machine`, the iterator of a loop and a temporary are released whatever their types.
        let is_dropped_silently =
            variable.shape.is_inert() || (!subject.drops_on_time() && variable.is_driven());
        let is_assigned_once = !variable.is_mutable && life.is_assigned();
        let solution = (!is_dropped_silently || is_assigned_once).then(|| self.solve());
        let partial = Partial::new(subject);
        let mut dead: Vec<(BlockId, Facts)> = Vec::new();
        for &root in regions
            .root_blocks
            .iter()
            .filter(|it| graph.is_in_scope(life.id, **it))
        {
            let facts = solution
                .as_ref()
                .map_or(0, |it| it.input[graph[root].entry.index()]);
            let part = if subject.is_needed_at(root) && !variable.is_out_of_reach() {
                self.check_parts(facts, holdings);
                partial.part_at(root, holdings)
            } else {
                if is_assigned_once && facts & !FRESH != 0 {
                    holdings.spent.insert((root, life.id));
                }
                if is_dropped_silently {
                    continue;
                }
                if !self.is_only_bound() {
                    dead.push((root, facts));
                    continue;
                }
                Part::Whole
            };
            holdings.held[root.0].push(Held {
                variable: life.id,
                part,
            });
        }
        if let Some(solution) = solution.filter(|_| !is_dropped_silently) {
            self.decide_dead(&dead, &solution, partial.kept_for_its_rest(), holdings);
        }
    }

    /// Whether it is only ever bound, so that it is there until its scope ends and needs no slot.
    fn is_only_bound(&self) -> bool {
        let is_only_bound = !self
            .subject
            .life
            .any(&|it| !matches!(it.action, Action::Bind));
        is_only_bound && self.can_be_held() && !self.subject.definition.serde
    }

    fn can_be_held(&self) -> bool {
        let variable = self.subject.variable();
        !variable.is_out_of_reach() && variable.lent == Lent::No
    }

    /// Deals with the `roots` at which the variable is not used again, each with its facts.
    fn decide_dead(
        &self,
        roots: &[(BlockId, Facts)],
        solution: &Solution,
        rest: Condition,
        holdings: &mut Holdings,
    ) {
        let (regions, life) = (self.subject.regions, self.subject.life);
        let all = roots.iter().fold(0, |all, (_, facts)| all | facts);
        for &(root, facts) in roots
            .iter()
            .filter(|(root, _)| regions.is_resume_point(*root))
        {
            let is_in_doubt = self
                .doubts(facts)
                .any(|(it, _)| it.intact != Condition::Yes);
            let possession = match facts & STASHED != 0 {
                _ if is_in_doubt => Possession::InDoubt,
                true if all >> FIRST_DOUBT != 0 => Possession::InDoubt,
                true => Possession::Owned,
                false if self.is_present(facts) => Possession::Owned,
                false => Possession::Moved,
            };
            holdings.possessions.insert((life.id, root), possession);
        }
        if let Some(outlasts) = regions.graph.tables.outlasting.get(&life.id) {
            // No root need follow it: it is too early as soon as its statement ends.
            let last =
                (0..life.events.len()).fold(0, |facts, index| self.after_event(index, facts));
            let is_matched = life.any(&|it| matches!(it.action, Action::Inspect { .. }));
            holdings.add(
                self.too_early(
                    outlasts
                        .clone()
                        .and(self.is_left(last).or(is_matched.into())),
                ),
            );
        }
        let is_released = !self.can_be_held()
            || (self.subject.is_crowded
                && self.subject.variable().shape == Shape::Unknown
                && rest == Condition::No
                && !life.is_unused());
        let stashes = (!is_released).then(|| self.find_stashes(roots, solution));
        let Some(stashes) = stashes.flatten() else {
            return self.release(all, holdings);
        };
        for (doubt, event) in self.doubts(all) {
            let is_settled = doubt.intact.clone().or(doubt.consumed.clone());
            holdings.add(self.in_doubt(self.matters().unless(is_settled), event));
        }
        let policy = Condition::from(life.is_unused())
            .or(self.matters())
            .or(rest);
        let mut has_slot = false;
        for point in stashes {
            let intact = self
                .doubts(solution.output[point.index()])
                .map(|(it, _)| it.intact.clone());
            let gate = policy.clone().and(Condition::all(intact.collect()));
            if gate != Condition::No {
                holdings.stashes.slot(point).push((life.id, gate));
                has_slot = true;
            }
        }
        for &(root, facts) in roots.iter().filter(|_| has_slot) {
            if self.is_present(facts) || facts & STASHED != 0 {
                holdings.held[root.0].push(Held {
                    variable: life.id,
                    part: Part::Slot,
                });
            }
        }
        if has_slot {
            holdings.policies.insert(life.id, policy);
        }
    }

    /// The points at whose end the variable must move into its slot: the last on each path to one of
    /// `roots` at which it is known what the variable has. `None` if code cannot be added at one.
    fn find_stashes(
        &self,
        roots: &[(BlockId, Facts)],
        solution: &Solution,
    ) -> Option<Vec<PointId>> {
        let graph = &self.subject.regions.graph;
        let mut pending: Vec<PointId> = roots.iter().map(|(root, _)| graph[*root].entry).collect();
        let (mut visited, mut found) = (Set::new(), Vec::new());
        while let Some(point) = pending.pop() {
            for &source in graph.flow.predecessors(point) {
                let facts = solution.output[source.index()];
                if !self.is_present(facts) || !visited.insert(source) {
                    continue;
                }
                let cases = facts & (FRESH | OWNED | MOVED | STASHED | self.whole);
                if cases.count_ones() > 1 {
                    pending.push(source);
                } else if graph.flow[source].has_hook && graph.flow.successors(source).len() == 1 {
                    found.push(source);
                } else {
                    return None;
                }
            }
        }
        Some(found)
    }

    /// The variable cannot be held, so whatever is left in it is dropped early.
    fn release(&self, facts: Facts, holdings: &mut Holdings) {
        let (variable, oracle) = (self.subject.variable(), self.subject.oracle());
        let is_left = self.is_left(facts);
        let span = variable.ident.span();
        let Origin::Temporary(lifespan) = variable.origin else {
            let (_, event) = &self.subject.life.events[0];
            return holdings.add(self.in_doubt(self.matters().and(is_left), event));
        };
        let is_left = match variable.ends_before_else && lifespan == Lifespan::Head {
            true => is_left
                .and(Condition::OldEdition)
                .and(self.subject.drops_on_time().into()),
            false => is_left,
        };
        let may_be_a_guard = lifespan == Lifespan::Head
            && is_among(
                &variable.name,
                "unwrap expect unwrap_or_else lock read write borrow borrow_mut",
            );
        let is_guard =
            Condition::from(may_be_a_guard).and(oracle.is(Test::Guard, self.subject.life.id, &[]));
        let problem =
            "a state machine releases this guard at a yield, where a plain function keeps it";
        holdings.add(Hazard {
            condition: is_guard.clone().and(is_left.clone()),
            refusal: Refusal::new(
                span,
                problem,
                "use a `let`, for the guard or for what is read through it",
            ),
            severity: Severity::Warning,
        });
        if self.subject.drops_on_time() {
            holdings.add(self.too_early(is_left.unless(is_guard)));
        }
    }

    /// When the variable still has its value, or a part of it.
    fn is_left(&self, facts: Facts) -> Condition {
        let left = self
            .doubts(facts & self.whole)
            .map(|(it, _)| it.consumed.clone().negated());
        Condition::any(left.collect()).or((facts & OWNED != 0).into())
    }

    /// The hazard of a temporary that ends early if `condition` holds.
    fn too_early(&self, condition: Condition) -> Hazard {
        let problem = "this temporary may have a destructor, which a state machine would run early";
        let refusal = Refusal::new(
            self.subject.variable().ident.span(),
            problem,
            "give it a `let` of its own",
        );
        Hazard::new(self.matters().and(condition), refusal)
    }

    /// The hazard of not knowing whether `event` has consumed the variable.
    fn in_doubt(&self, condition: Condition, event: &Event) -> Hazard {
        let variable = self.subject.variable();
        let (name, has) = match self.subject.drops_on_time() {
            true => (&variable.name, "may have"),
            false => (&variable.name, "has"),
        };
        let problem = format!(
            "{} {has} a destructor, and a state machine cannot tell whether its last use consumed it",
            variable.description()
        );
        let fix = match (variable.origin, &event.action) {
            (Origin::Written, Action::Call(_)) if event.path.is_empty() => {
                format!(
                    "write `drop({name})` where it should end, or `{{ {name} }}.method()` if the call consumes it"
                )
            }
            (Origin::Written, Action::Match(_)) if event.path.is_empty() => {
                format!(
                    "write `drop({name})` where it should end, or bind every part of it in the pattern"
                )
            }
            (Origin::Written, _) if !event.path.is_empty() => {
                format!("take `{name}` apart with a `let` pattern that binds every field")
            }
            (Origin::Written, _) => format!("write `drop({name})` where it should end"),
            _ => "give it a name, and write `drop(name)` where it should end".to_owned(),
        };
        Hazard::new(condition, Refusal::new(variable.ident.span(), problem, fix))
    }

    /// A variable that is used again is held whole, so it must not have lost a part.
    fn check_parts(&self, facts: Facts, holdings: &mut Holdings) {
        let name = self.subject.variable().description();
        for (doubt, event) in self.doubts(facts).filter(|_| self.subject.drops_on_time()) {
            let problem =
                format!("this may move a part out of {name}, which is used again after a yield");
            let refusal = Refusal::new(
                event.span,
                problem,
                "take it apart with a `let` pattern first",
            );
            holdings.add(Hazard::new(doubt.intact.clone().negated(), refusal));
        }
    }

    /// A state machine moves its variables and releases their memory early, and a pointer could tell.
    fn check_exposure(&self, holdings: &mut Holdings) {
        let (subject, id) = (self.subject, self.subject.life.id);
        let Some(span) = subject
            .variable()
            .exposure
            .filter(|_| subject.drops_on_time())
        else {
            return;
        };
        let regions = subject.regions;
        let crosses = regions
            .resume_points()
            .any(|it| regions.graph.is_in_scope(id, it));
        let is_reference = subject
            .oracle()
            .is_any(vec![Test::Shared, Test::Exclusive], id, &[]);
        let problem = format!(
            "a pointer into {} may be used after a yield",
            subject.variable().description()
        );
        let refusal = Refusal::new(span, problem, "end its scope before the yield");
        holdings.add(Hazard::new(
            Condition::from(crosses).unless(is_reference),
            refusal,
        ));
    }

    /// The hazards of single events, wherever the roots are.
    fn check_events(&self, holdings: &mut Holdings) {
        let (subject, oracle, id) = (self.subject, self.subject.oracle(), self.subject.life.id);
        let (variable, graph) = (subject.variable(), &subject.regions.graph);
        let name = variable.description();
        for (index, (point, event)) in subject.life.events.iter().enumerate() {
            let evidence = event.action.evidence().filter(|_| event.path.is_empty());
            let may_move = match &self.effects[index] {
                Effect::Move => Condition::Yes,
                Effect::Doubt(doubt) => doubt.intact.clone().negated(),
                // A captured `&mut` has no destructor, and still cannot be moved.
                _ => (variable.origin == Origin::Outer
                    && variable.shape == Shape::Exclusive
                    && evidence.is_some())
                .into(),
            };
            let (condition, problem, fix) = if variable.origin == Origin::Outer {
                let is_suspect = match (subject.drops_on_time(), &event.action) {
                    // There is no place at which to ask about its type.
                    _ if subject.life.may_be_a_function(oracle.0)
                        && subject.life.first_pass().is_none() =>
                    {
                        false
                    }
                    (true, _) => evidence != Some(Evidence::None),
                    (false, action) => {
                        matches!(action, Action::Move(Evidence::Strong)) && evidence.is_some()
                    }
                };
                let test = if subject.drops_on_time() {
                    Test::Copy
                } else {
                    Test::Reusable
                };
                let consumes = may_move
                    .and(is_suspect.into())
                    .unless(oracle.is(test, id, &[]));
                let problem = format!(
                    "this generator only borrows {name}, so a state machine cannot consume it"
                );
                match variable.is_parameter {
                    true => (
                        consumes,
                        "a macro needs `self` to stay in place, and this may move it".to_owned(),
                        "write `&mut *self`",
                    ),
                    false => (consumes, problem, "write `move` before the closure"),
                }
            } else if !subject.drops_on_time() {
                continue;
            } else if event.is_deferred {
                let problem =
                    format!("{name} may be consumed before the yield in this call's arguments");
                (
                    may_move.and(self.matters()),
                    problem,
                    crate::machine::refusal::HOIST,
                )
            } else if evidence == Some(Evidence::Some)
                && variable.shape == Shape::Unknown
                && subject.life.at(*point).end == index + 1
                && graph.flow[*point].has_hook
                && subject
                    .homes
                    .iter()
                    .any(|it| subject.regions.is_inside(graph.flow[*point].block, *it))
                && !graph[graph.flow[*point].block].jumps.contains(point)
            {
                // It stays in place since it is used again, but not if this call never returns.
                let problem =
                    format!("{name} is moved here, and stays in the state while the loop runs");
                (
                    oracle.is(Test::Reusable, id, &[]).negated(),
                    problem,
                    "write `return` before the call",
                )
            } else {
                continue;
            };
            holdings.add(Hazard::new(
                condition,
                Refusal::new(event.span, problem, fix),
            ));
        }
    }
}
