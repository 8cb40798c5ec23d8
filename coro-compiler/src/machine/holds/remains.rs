//! Finds the roots that are handed a whole variable although it may have lost a field.
//!
//! The types of those fields decide. If they were only copied, the variable is handed on as it is.
//! Otherwise it cannot be, and a stand-in with the fields that are used later takes its place.
//!
//! ```text
//! if let Some(a) = x.a { yield_!(a) }  x.b.f()    =>    holds x, or else { b: x.b }
//! ```

use super::Part;
use super::contents::{Decision, Solution};
use super::uses::Uses;
use crate::machine::graph::{Access, Action, BlockId, Event, Loss, PointId};
use crate::machine::regions::{LevelId, Root};
use crate::machine::variables::Origin;
use crate::sorted::{Map, Set};
use syn::Member;
use syn::ext::IdentExt;

/// What a root is handed of a variable.
#[derive(Clone, PartialEq)]
pub(in crate::machine) struct Remains {
    /// Indexes of the graph's `losses`.
    pub losses: Vec<usize>,
    /// The paths of the stand-in's fields. None begins with another.
    pub kept: Vec<Vec<Member>>,
}

/// A stand-in cannot be assigned a new value. So a region that may be handed one calls it by another
/// name, and the variable's own is for what is assigned there.
pub(in crate::machine) struct Former {
    pub remains: Remains,
    /// The occurrences that mean the value that was handed.
    pub uses: Set<usize>,
    /// The points at whose end it has not been replaced.
    pub ends: Set<PointId>,
}

/// For one variable, by root.
#[derive(Default)]
pub(super) struct Found {
    pub remains: Map<BlockId, Remains>,
    pub formers: Map<BlockId, Former>,
}

/// A root whose code has the variable whole, or whose loop keeps it so.
struct Holder {
    root: BlockId,
    /// The root that the variable is handed to: the head, for the end of a loop that keeps it.
    source: BlockId,
    is_in_place: bool,
}

fn holders(uses: &Uses<'_>, solution: &Solution, homes: &[(LevelId, Part)]) -> Vec<Holder> {
    let layout = uses.layout;
    let stays = |level: LevelId| homes.contains(&(level, Part::Whole));
    let holder = |&(root, ref decision): &(BlockId, Decision)| {
        let (source, is_in_place): (BlockId, bool) = match layout.roots[root.0] {
            _ if *decision == Decision::Whole => (root, false),
            Some(Root::Head(level)) if stays(level) => (root, true),
            Some(Root::Leave(level)) if stays(level) => (layout.levels[level.0].head, false),
            _ => return None,
        };
        Some(Holder {
            root,
            source,
            is_in_place,
        })
    };
    solution.decisions.iter().filter_map(holder).collect()
}

/// `None` if no root is concerned, or if a stand-in would not do.
pub(super) fn find(
    uses: &Uses<'_>,
    solution: &Solution,
    homes: &[(LevelId, Part)],
) -> Option<Found> {
    let (layout, graph, variable) = (uses.layout, &uses.layout.graph, uses.variable());
    let own = |(_, loss): &(usize, &Loss)| loss.variable == uses.id;
    let own = graph.losses.iter().enumerate().filter(own);
    // A save has a place for the whole variable, whatever its type.
    if graph.is_saved || variable.origin != Origin::Written || variable.may_be_unsized {
        return None;
    }
    own.clone().next()?;
    let holders: Vec<Holder> = holders(uses, solution, homes);
    let mut losses: Vec<(usize, Vec<bool>)> = Vec::new();
    for (index, loss) in own {
        let (lost, intact) = (after(uses, loss), without(uses, loss));
        // A branch may end in a call that never returns, so a loss must be certain at some root.
        let mut entries = holders.iter().map(|it| graph[it.source].entry.index());
        if entries.any(|point| lost[point] && !intact[point]) {
            losses.push((index, lost));
        }
    }
    losses.first()?;
    let mut used: Vec<(Vec<Member>, Vec<bool>)> = Vec::new();
    for (_, event) in uses.events.iter().filter(|(_, it)| it.access().is_some()) {
        let path: Vec<Member> = needed(event);
        if used.iter().any(|(known, _)| clash(known, &path)) {
            return None;
        } else if used.iter().all(|(known, _)| *known != path) {
            let before: Vec<bool> = uses.reaching(|it| needed(it) == path);
            used.push((path, before));
        }
    }
    let is_assigned: bool = variable.mutable && uses.any(|it| it.action == Action::Assign);
    let mut found: Found = Found::default();
    for Holder {
        root,
        source,
        is_in_place,
    } in holders
    {
        let point: usize = graph[source].entry.index();
        let later = used.iter().filter(|(_, before)| before[point]);
        let later: Vec<&[Member]> = later.map(|(path, _)| &path[..]).collect();
        let earlier = losses.iter().filter(|(_, lost)| lost[point]);
        let earlier: Vec<usize> = earlier.map(|(index, _)| *index).collect();
        let Some(remains) = remains(&graph.losses, earlier, &later) else {
            continue;
        };
        if variable.is_assigned_indirectly
            || (is_assigned && is_in_place && is_assigned_in(uses, layout.block_levels[root.0]))
        {
            return None;
        }
        if is_assigned && !is_in_place {
            found
                .formers
                .insert(root, former(uses, root, remains.clone())?);
        }
        if source == root {
            found.remains.insert(root, remains);
        }
    }
    (!found.remains.is_empty()).then_some(found)
}

/// Whether the paths part at two fields that no one struct can have.
fn clash(one: &[Member], other: &[Member]) -> bool {
    match one.iter().zip(other).find(|(one, other)| one != other) {
        Some((Member::Named(one), Member::Named(other))) => one.unraw() == other.unraw(),
        Some((Member::Unnamed(_), Member::Unnamed(_))) | None => false,
        Some(_) => true,
    }
}

/// The part of the variable that `event` needs to be there.
fn needed(event: &Event) -> Vec<Member> {
    // A macro or a pattern may name the variable's own type.
    match event.by_name {
        true => Vec::new(),
        false => event.fields(),
    }
}

/// `earlier` are the losses that may have happened, and `later` the paths that may be used.
fn remains(all: &[Loss], mut earlier: Vec<usize>, later: &[&[Member]]) -> Option<Remains> {
    // What is used again was only copied.
    earlier.retain(|index| !later.iter().any(|it| all[*index].overlaps(it)));
    let mut kept: Vec<Vec<Member>> = Vec::new();
    for path in later {
        let shared = |index: &usize| {
            let pairs = path.iter().zip(&all[*index].path);
            pairs.take_while(|(one, other)| one == other).count()
        };
        let field: Vec<Member> = path[..=earlier.iter().map(shared).max()?].to_vec();
        if !kept.contains(&field) {
            kept.push(field);
        }
    }
    (!kept.is_empty()).then_some(Remains {
        losses: earlier,
        kept,
    })
}

/// Whether `event` gives the field of `loss` a value.
fn restores(event: &Event, loss: &Loss) -> bool {
    event.variable == loss.variable
        && match event.access() {
            Some(access) => access == Access::Refill && loss.overlaps(&event.fields()),
            None => true,
        }
}

/// Whether the field of `loss` has a value again at the end of its point.
fn is_undone(uses: &Uses<'_>, loss: &Loss) -> bool {
    let later: &[Event] = &uses.layout.graph.flow[loss.point].events[loss.earlier_events..];
    later.iter().any(|it| restores(it, loss))
}

/// For each point, whether `loss` may have happened to the value at its beginning.
fn after(uses: &Uses<'_>, loss: &Loss) -> Vec<bool> {
    let sources: Vec<PointId> = Vec::from_iter((!is_undone(uses, loss)).then_some(loss.point));
    let keeps = |point: PointId| !uses.at(point).iter().any(|(_, it)| restores(it, loss));
    uses.reached(sources, &keeps)
}

/// For each point, whether it may not have.
fn without(uses: &Uses<'_>, loss: &Loss) -> Vec<bool> {
    let is_undone: bool = is_undone(uses, loss);
    let keeps = |point: PointId| point != loss.point || is_undone;
    let restoring = uses.events.iter().filter(|(_, it)| restores(it, loss));
    let sources = restoring.map(|(point, _)| *point).filter(|it| keeps(*it));
    uses.reached(sources.collect(), &keeps)
}

fn is_assigned_in(uses: &Uses<'_>, level: LevelId) -> bool {
    let layout = uses.layout;
    uses.events.iter().any(|(point, event)| {
        event.action == Action::Assign && layout.is_inside(layout.graph.flow[*point].block, level)
    })
}

/// Follows the region of `root`. `None` if something in it may mean either value.
fn former(uses: &Uses<'_>, root: BlockId, remains: Remains) -> Option<Former> {
    let (layout, graph) = (uses.layout, &uses.layout.graph);
    // First for the value that was handed, then for one that was assigned.
    let mut occurrences: [Set<usize>; 2] = Default::default();
    let mut ends: [Set<PointId>; 2] = Default::default();
    let mut seen: Set<(PointId, usize)> = Set::new();
    let mut pending: Vec<(PointId, usize)> = vec![(graph[root].entry, 0)];
    while let Some((point, mut value)) = pending.pop() {
        for (_, event) in uses.at(point) {
            match event.access() {
                Some(_) => _ = occurrences[value].insert(event.occurrence),
                None => value = 1,
            }
        }
        for next in graph.flow.neighbors(point) {
            let block: Option<BlockId> = graph.block_at(next);
            if block.is_some_and(|it| layout.roots[it.0].is_some()) {
                ends[value].extend(uses.is_live(next).then_some(point));
            } else if seen.insert((next, value)) {
                pending.push((next, value));
            }
        }
    }
    let ([uses, new_uses], [ends, new_ends]) = (occurrences, ends);
    let is_unclear: bool =
        uses.iter().any(|it| new_uses.contains(it)) || ends.iter().any(|it| new_ends.contains(it));
    (!is_unclear).then_some(Former {
        remains,
        uses,
        ends,
    })
}
