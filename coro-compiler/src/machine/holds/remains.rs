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

/// `None` if no root is concerned, or if a stand-in would not do.
pub(super) fn find(
    uses: &Uses<'_>,
    solution: &Solution,
    homes: &[(LevelId, Part)],
) -> Option<Found> {
    let (layout, graph) = (uses.layout, &uses.layout.graph);
    let own = |(_, loss): &(usize, &Loss)| loss.variable == uses.id;
    let losses = graph.losses.iter().enumerate().filter(own);
    let losses: Vec<(usize, Vec<bool>)> = losses.map(|(at, it)| (at, after(uses, it))).collect();
    // A save has a place for the whole variable, whatever its type.
    if losses.is_empty() || graph.is_saved || uses.variable().origin != Origin::Written {
        return None;
    }
    let mut used: Vec<(Vec<Member>, Vec<bool>)> = Vec::new();
    for (_, event) in uses.events.iter().filter(|(_, it)| it.access().is_some()) {
        let path: Vec<Member> = needed(event);
        if used.iter().all(|(known, _)| *known != path) {
            let before: Vec<bool> = uses.reaching(|it| needed(it) == path);
            used.push((path, before));
        }
    }
    let at = |root: BlockId| {
        let point: usize = graph[root].entry.index();
        let later = used.iter().filter(|(_, before)| before[point]);
        let earlier = losses.iter().filter(|(_, after)| after[point]);
        remains(
            &graph.losses,
            earlier.map(|(index, _)| *index).collect(),
            &later.map(|(path, _)| &path[..]).collect::<Vec<_>>(),
        )
    };
    let is_assigned: bool = uses.variable().mutable && uses.any(|it| it.action == Action::Assign);
    let mut found: Found = Found::default();
    for (root, decision) in solution.decisions.iter() {
        let stays = |level: LevelId| homes.contains(&(level, Part::Whole));
        let (source, is_local): (BlockId, bool) = match layout.roots[root.0] {
            _ if *decision == Decision::Whole => (*root, true),
            Some(Root::Head(level)) if stays(level) => (*root, false),
            Some(Root::Leave(level)) if stays(level) => (layout.levels[level.0].head, true),
            _ => continue,
        };
        let Some(remains) = at(source) else { continue };
        if is_local && is_assigned {
            found
                .formers
                .insert(*root, former(uses, *root, remains.clone())?);
        } else if is_assigned && is_assigned_in(uses, layout.block_levels[root.0]) {
            return None;
        }
        if source == *root {
            found.remains.insert(*root, remains);
        }
    }
    (!found.remains.is_empty()).then_some(found)
}

/// The part of the variable that `event` needs to be there.
fn needed(event: &Event) -> Vec<Member> {
    // A macro or a pattern may name the variable's own type.
    match event.by_name {
        true => Vec::new(),
        false => event.fields(),
    }
}

fn overlap(one: &[Member], other: &[Member]) -> bool {
    one.starts_with(other) || other.starts_with(one)
}

/// `earlier` are the losses that may have happened, and `later` the paths that may be used.
fn remains(all: &[Loss], mut earlier: Vec<usize>, later: &[&[Member]]) -> Option<Remains> {
    // What is used again was only copied.
    earlier.retain(|index| !later.iter().any(|it| overlap(it, &all[*index].path)));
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

/// For each point, whether `loss` may have happened to the value at its beginning.
fn after(uses: &Uses<'_>, loss: &Loss) -> Vec<bool> {
    let flow = &uses.layout.graph.flow;
    let restores = |event: &Event| {
        event.variable == uses.id
            && match event.access() {
                Some(access) => access == Access::Refill && overlap(&event.fields(), &loss.path),
                None => true,
            }
    };
    let mut is_after: Vec<bool> = vec![false; flow.node_count()];
    let mut pending: Vec<(PointId, usize)> = vec![(loss.point, loss.earlier_events)];
    while let Some((point, skipped)) = pending.pop() {
        if flow[point].events[skipped..].iter().any(restores) {
            continue;
        }
        for next in flow.neighbors(point) {
            if uses.is_live(next) && !std::mem::replace(&mut is_after[next.index()], true) {
                pending.push((next, 0));
            }
        }
    }
    is_after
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
