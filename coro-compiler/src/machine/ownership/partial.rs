//! Under `machine`, holds what is left of a variable that has lost a field.
//!
//! If the types say that the field was only copied, the variable is handed on as it is. Otherwise it
//! cannot be, and a *stand-in* with the fields that are used later takes its place. The others are
//! released early, which is why a body with no option falls back here instead.
//!
//! ```text
//! if let Some(a) = x.a { yield a } x.b.f()    =>    holds x, or else Kept { b: x.b }
//! ```

use super::doubts::takes_nothing;
use super::{Holdings, Part, Subject};
use crate::machine::cfg::BlockId;
use crate::machine::dataflow::{self, Facts, Solution, bits};
use crate::machine::hir::uses::{Action, Event, Evidence};
use crate::machine::hir::{Origin, PointId};
use crate::machine::liveness::{Ahead, Life};
use crate::machine::methods;
use crate::machine::questions::{Condition, Hazard, Test};
use crate::machine::refusal::Refusal;
use crate::sorted::Set;
use std::rc::Rc;
use syn::Member;
use syn::ext::IdentExt;

#[derive(PartialEq)]
pub(in crate::machine) struct Remains {
    /// The paths of the stand-in's fields. None begins with another.
    pub kept: Vec<Vec<Member>>,
    /// When there is a stand-in. With `serde` it is a constant, as a save follows the source alone.
    pub condition: Condition,
}

/// A stand-in cannot be assigned a new value. So a region that may be handed one calls it by another
/// name, and the variable's own is for what is assigned there.
pub(in crate::machine) struct Former {
    pub remains: Rc<Remains>,
    /// The occurrences that mean the value that was handed.
    pub uses: Set<usize>,
    /// The points at whose end it has not been replaced.
    pub points: Set<PointId>,
}

/// Each loss has three bits.
const MOST_LOSSES: usize = 21;
/// It may have happened to the current value, and the field has not been filled since.
const LOST: Facts = 1;
/// On some path it has not.
const NOT_LOST: Facts = 2;
/// It may have happened, whatever came after.
const HAPPENED: Facts = 4;

/// The one bit of a use that needs all of the variable, and the one of a use that takes no field.
const NEEDS_ALL: Facts = 1 << 62;
const KEEPS_ITS_FIELD: Facts = 1 << 63;

pub(super) struct Partial<'a> {
    subject: Subject<'a>,
    /// The events that may move a field out.
    losses: Vec<&'a Event>,
    /// `None` if there are none, or if a stand-in would not do.
    history: Option<Solution>,
    /// The first fields of the later uses, by their index in `first_fields`, and the two bits above.
    future: Ahead,
    first_fields: Vec<Member>,
    /// The `LOST` bits of the losses that are certain at some root.
    certain: Facts,
}

/// The field of `event`, if it takes exactly one by value.
fn taken_field(event: &Event) -> Option<Member> {
    let is_taken = event.action.evidence().is_some()
        || matches!(event.action, Action::Inspect { is_emptied: true });
    event
        .fields()
        .pop()
        .filter(|_| is_taken && event.path.len() == 1)
}

fn is_loss(event: &Event) -> bool {
    let takes = match &event.action {
        Action::Match(_) => true,
        Action::Call(name) if !methods::unwraps(name).is_empty() => true,
        action => action.evidence() > Some(Evidence::Emptied),
    };
    takes && !event.path.is_empty() && event.fields().len() == event.path.len()
}

fn overlaps(one: &[Member], other: &[Member]) -> bool {
    one.starts_with(other) || other.starts_with(one)
}

/// Whether the paths part at two fields that no one struct can have.
fn clash(one: &[Member], other: &[Member]) -> bool {
    match one.iter().zip(other).find(|(one, other)| one != other) {
        Some((Member::Named(one), Member::Named(other))) => one.unraw() == other.unraw(),
        Some((Member::Unnamed(_), Member::Unnamed(_))) | None => false,
        Some(_) => true,
    }
}

impl<'a> Partial<'a> {
    pub fn new(subject: Subject<'a>) -> Self {
        let (life, variable) = (subject.life, subject.variable());
        let mut partial = Self {
            subject,
            losses: Vec::new(),
            history: None,
            future: Ahead::default(),
            first_fields: Vec::new(),
            certain: 0,
        };
        if !subject.drops_on_time()
            && variable.origin == Origin::Written
            && (subject.definition.serde || !variable.shape.is_inert())
        {
            let events = life.events.iter().map(|(_, it)| it);
            partial.losses = events.filter(|it| is_loss(it)).take(MOST_LOSSES).collect();
        }
        if !partial.losses.is_empty() {
            partial.solve();
        }
        partial
    }

    fn solve(&mut self) {
        let (life, graph) = (self.subject.life, &self.subject.regions.graph);
        let history = life.behind(graph, &Life::is_live, &|_, event, mut facts| {
            for (rank, loss) in self.losses.iter().enumerate() {
                let own = facts >> (3 * rank) & 7;
                let now = match &event.action {
                    _ if std::ptr::eq(*loss, event) => LOST | HAPPENED,
                    Action::Refill if overlaps(&event.fields(), &loss.fields()) => {
                        NOT_LOST | own & HAPPENED
                    }
                    action if !action.is_use() => NOT_LOST,
                    _ => own,
                };
                facts ^= (own ^ now) << (3 * rank);
            }
            facts
        });
        // A branch may end in a call that never returns, so a loss must be certain at some root.
        for root in self
            .subject
            .regions
            .root_blocks
            .iter()
            .filter(|it| life.is_live_at(graph, **it))
        {
            let facts = history.input[graph[*root].entry.index()];
            let is_certain = |rank: &usize| facts >> (3 * rank) & (LOST | NOT_LOST) == LOST;
            self.certain |= (0..self.losses.len())
                .filter(is_certain)
                .fold(0, |all, it| all | LOST << (3 * it));
        }
        for (_, event) in life.events.iter().filter(|(_, it)| !it.is_by_name) {
            let field = event.fields().into_iter().next();
            self.first_fields
                .extend(field.filter(|it| !self.first_fields.contains(it)));
        }
        self.future = life.ahead(&graph.flow, &|event, facts| {
            let first = event
                .fields()
                .into_iter()
                .next()
                .filter(|_| !event.is_by_name);
            let rank = self
                .first_fields
                .iter()
                .position(|it| Some(it) == first.as_ref());
            let field = rank.filter(|it| *it < 62).map_or(NEEDS_ALL, |it| 1 << it);
            let is_taken = taken_field(event).is_some() || matches!(event.action, Action::Match(_));
            facts | field | if is_taken { 0 } else { KEEPS_ITS_FIELD }
        });
        self.history = Some(history);
    }

    /// The losses whose `bit` is set at `point`.
    fn losses_at(
        &self,
        point: PointId,
        bit: Facts,
        mask: Facts,
    ) -> impl Iterator<Item = &'a Event> {
        let facts = self
            .history
            .as_ref()
            .map_or(0, |it| it.input[point.index()])
            & mask;
        let ranks = (0..self.losses.len()).filter(move |rank| facts >> (3 * rank) & bit != 0);
        ranks.map(|rank| self.losses[rank])
    }

    /// The fields that are used after `point`, if the syntax alone says that another has been moved.
    /// This is the rule for split variables in `docs/save-format.md`, so it cannot change.
    fn evident_split(&self, point: PointId) -> Option<Vec<Member>> {
        let future = *self.future.at_points.get(point.index())?;
        let fields =
            bits(future & !(NEEDS_ALL | KEEPS_ITS_FIELD)).map(|it| self.first_fields[it].clone());
        let fields: Vec<Member> = fields.collect();
        let least = if future & KEEPS_ITS_FIELD == 0 {
            Evidence::Some
        } else {
            Evidence::Strong
        };
        let has_lost_one = self.losses_at(point, HAPPENED, !0).any(|loss| {
            loss.action.evidence() >= Some(least)
                && taken_field(loss).is_some_and(|it| !fields.contains(&it))
        });
        let is_assigned = self
            .subject
            .life
            .any(&|it| matches!(it.action, Action::Assign));
        (has_lost_one && future & NEEDS_ALL == 0 && !is_assigned).then_some(fields)
    }

    /// When `loss` is a move.
    fn is_moved(&self, loss: &Event) -> Condition {
        let (oracle, id, fields) = (self.subject.oracle(), loss.variable, loss.fields());
        let is_moved = oracle.ask(Test::Reusable, id, &fields, true).negated();
        match &loss.action {
            Action::Match(pattern) => takes_nothing(oracle, pattern).negated(),
            Action::Call(name) if loss.action.evidence().is_none() => {
                is_moved.and(oracle.is_any(methods::unwraps(name), id, &fields))
            }
            // A `move` closure or a struct pattern takes nothing through a pointer.
            _ if loss.is_by_name => is_moved.unless(oracle.is(Test::Pointer, id, &[])),
            _ => is_moved,
        }
    }

    /// When some field that the body takes by value is moved.
    fn any_is_moved(&self) -> Condition {
        let taken = self.losses.iter().filter(|it| taken_field(it).is_some());
        Condition::any(taken.map(|it| self.is_moved(it)).collect())
    }

    /// When the variable is held to the end of its scope though it has no destructor of its own:
    /// the body only ever took fields from it, around a yield, and they were all copied.
    pub fn kept_for_its_rest(&self) -> Condition {
        let (subject, graph) = (self.subject, &self.subject.regions.graph);
        let only_takes_fields = !subject.life.any(&|it| {
            let is_copied_alike = taken_field(it).is_some()
                || (matches!(it.action, Action::Read) && it.path.len() == 1);
            !is_copied_alike && !matches!(it.action, Action::Bind)
        });
        let is_split = || {
            self.losses
                .iter()
                .any(|it| it.is_in_closure && it.is_by_name)
                || subject
                    .regions
                    .resume_points()
                    .any(|it| self.evident_split(graph[it].entry).is_some())
        };
        match self.history.is_some() && !subject.definition.serde && only_takes_fields && is_split()
        {
            true => (self.any_is_moved().or(subject.oracle().is(
                Test::MemoryOnly,
                subject.life.id,
                &[],
            )))
            .negated(),
            false => Condition::No,
        }
    }

    /// What `root` holds of the variable, which is needed there.
    pub fn part_at(&self, root: BlockId, holdings: &mut Holdings) -> Part {
        if self.history.is_none() {
            return Part::Whole;
        }
        let (subject, life) = (self.subject, self.subject.life);
        // Inside a loop that keeps it, and on the way out, it is as the head was handed it.
        let point = subject.regions.graph[subject.home_head(root).unwrap_or(root)].entry;
        let Some(remains) = self.remains(point, holdings).map(Rc::new) else {
            self.explain_a_lost_field(root, point, holdings);
            return Part::Whole;
        };
        let is_in_place = subject
            .homes
            .iter()
            .any(|it| subject.regions.is_inside(root, *it));
        if !is_in_place
            && subject.variable().is_mutable
            && life.any(&|it| matches!(it.action, Action::Assign))
        {
            let Some(former) = self.former(root, remains.clone()) else {
                self.explain_a_lost_field(root, point, holdings);
                return Part::Whole;
            };
            holdings.formers.insert((root, life.id), former);
        }
        Part::Remains(remains)
    }

    fn remains(&self, point: PointId, holdings: &mut Holdings) -> Option<Remains> {
        let (subject, life) = (self.subject, self.subject.life);
        if let Some(fields) = self.evident_split(point) {
            let condition = match subject.definition.serde {
                true => self.saved_split(point, holdings),
                false => self.any_is_moved(),
            };
            let kept = fields.into_iter().map(|it| vec![it]).collect();
            return Some(Remains { kept, condition });
        }
        let later: Vec<&[Member]> = life
            .paths
            .paths(life.needed.at_points[point.index()])
            .collect();
        // What is used again was only copied.
        let earlier = self.losses_at(point, LOST, self.certain);
        let earlier: Vec<&Event> = earlier
            .filter(|it| !later.iter().any(|path| overlaps(&it.fields(), path)))
            .collect();
        let is_assigned_in_place = life.events.iter().any(|(point, it)| {
            let block = subject.regions.graph.flow[*point].block;
            matches!(it.action, Action::Assign)
                && (it.is_nested
                    || subject
                        .homes
                        .iter()
                        .any(|it| subject.regions.is_inside(block, *it)))
        });
        let has_clash = later
            .iter()
            .any(|one| later.iter().any(|other| clash(one, other)));
        if subject.definition.serde
            || subject.variable().may_be_unsized
            || is_assigned_in_place
            || has_clash
        {
            return None;
        }
        let mut kept: Vec<Vec<Member>> = Vec::new();
        for path in later {
            let shared = |loss: &&Event| {
                path.iter()
                    .zip(loss.fields())
                    .take_while(|(a, b)| **a == *b)
                    .count()
            };
            let field = path[..=earlier.iter().map(shared).max()?].to_vec();
            if !kept.contains(&field) {
                kept.push(field);
            }
        }
        let condition = Condition::any(earlier.iter().map(|it| self.is_moved(it)).collect());
        (condition != Condition::No).then_some(Remains { kept, condition })
    }

    /// A save has the fields alone, whatever their types. The rest must be fit to be released.
    fn saved_split(&self, point: PointId, holdings: &mut Holdings) -> Condition {
        let (oracle, id, variable) = (
            self.subject.oracle(),
            self.subject.life.id,
            self.subject.variable(),
        );
        let is_changed_later = self.future.at_points[point.index()] & KEEPS_ITS_FIELD != 0;
        let is_pointer = Condition::from(is_changed_later).and(oracle.is(Test::Pointer, id, &[]));
        let problem = format!(
            "a field of `{}` is taken before a yield, and another is used after it",
            variable.name
        );
        let refusal = Refusal::new(
            variable.ident.span(),
            problem,
            "take it apart with a `let` pattern first",
        );
        holdings.add(Hazard::new(
            oracle.is(Test::Destructor, id, &[]).or(is_pointer),
            refusal,
        ));
        Condition::Yes
    }

    /// Says in our own words what the borrow checker is sure to refuse at `root`.
    fn explain_a_lost_field(&self, root: BlockId, point: PointId, holdings: &mut Holdings) {
        let (life, name) = (self.subject.life, &self.subject.variable().name);
        let not_lost: Vec<&Event> = self.losses_at(point, NOT_LOST, !0).collect();
        let needed: Vec<&[Member]> = life
            .paths
            .paths(life.needed.at_points[point.index()])
            .collect();
        for loss in self
            .losses_at(point, LOST, !0)
            .filter(|_| self.subject.regions.is_resume_point(root))
        {
            let is_refilled = life.any(&|it| {
                matches!(it.action, Action::Refill) && overlaps(&it.fields(), &loss.fields())
            });
            // If it is used again it is `Copy`, or else rustc's own error is the right one.
            let is_used = needed.iter().any(|it| overlaps(it, &loss.fields())) && !is_refilled;
            if !is_used && !not_lost.iter().any(|it| std::ptr::eq(*it, loss)) {
                let path = crate::syntax::dotted(&loss.fields());
                let problem = format!(
                    "a state machine cannot hold `{name}` across a yield once `{name}{path}` is moved out"
                );
                let refusal = Refusal::new(
                    loss.span,
                    problem,
                    "take it apart with a `let` pattern first",
                );
                holdings.add(Hazard::new(self.is_moved(loss), refusal));
            }
        }
    }

    /// Follows the region of `root`. `None` if something in it may mean either value.
    fn former(&self, root: BlockId, remains: Rc<Remains>) -> Option<Former> {
        const HANDED: Facts = 1;
        const ASSIGNED: Facts = 2;
        let (regions, life) = (self.subject.regions, self.subject.life);
        let graph = &regions.graph;
        let is_root = |point: PointId| {
            graph
                .block_at(point)
                .is_some_and(|it| regions.roots[it.0].is_some())
        };
        let step = |facts: Facts, index: usize| {
            if life.events[index].1.action.is_use() {
                facts
            } else {
                ASSIGNED
            }
        };
        let before = |point: PointId, facts: Facts| {
            if point == graph[root].entry {
                HANDED
            } else {
                facts
            }
        };
        let transfer =
            |point: PointId, facts: Facts| life.at(point).fold(before(point, facts), step);
        let seeds = vec![graph[root].entry];
        let found = dataflow::solve(
            &graph.flow,
            crate::machine::cfg::Direction::Forwards,
            seeds,
            &|it| !is_root(it),
            &transfer,
        );
        let (mut uses, mut points) = (Set::new(), Set::new());
        for point in graph
            .flow
            .point_ids()
            .filter(|it| found.output[it.index()] != 0)
        {
            let mut facts = before(point, found.input[point.index()]);
            for index in life.at(point) {
                let event = &life.events[index].1;
                match facts {
                    _ if !event.action.is_use() => {}
                    HANDED => _ = uses.insert(event.occurrence),
                    ASSIGNED => {}
                    _ => return None,
                }
                facts = step(facts, index);
            }
            match facts {
                HANDED => _ = points.insert(point),
                _ if !graph
                    .flow
                    .successors(point)
                    .iter()
                    .any(|&it| is_root(it) && life.is_live(it)) => {}
                ASSIGNED => {}
                _ => return None,
            }
        }
        Some(Former {
            remains,
            uses,
            points,
        })
    }
}
