//! Pass 5: works out what is held at each yield, and at each other root.
//!
//! In: a `Layout`. Out: a `Plan`, which says for each root what is handed to it, for each level what
//! stays in place, and which variables must not have a destructor, as they are released early.
//!
//! ```text
//! let (a, b, _c) = ..; b.f(); yield_!(); use(a)    =>    holds a and _c; releases b
//! ```
//!
//! Variables are analysed one at a time, the oldest first: `uses` has their liveness, `contents`
//! what is left in them, `fields` and `remains` their partial moves, and `in_place` where they can stay.

mod contents;
mod divided;
mod fields;
mod in_place;
mod remains;
mod uses;

use super::graph::{Access, BlockId, Event, PointId};
use super::regions::{Layout, LevelId, Root};
use super::variables::{Loan, VariableId};
use crate::sorted::{Map, Set};
use contents::{Decision, Solution};
use syn::Member;
use uses::Uses;

pub(super) use divided::{Divided, divided};
pub(super) use remains::{Former, Remains};

#[derive(Clone, PartialEq)]
pub(super) struct Held {
    pub variable: VariableId,
    pub part: Part,
}

#[derive(Clone, PartialEq)]
pub(super) enum Part {
    Whole,
    /// Another field has been moved out.
    Field(Member),
    /// It is not used again, and may have been moved. Its slot has it if it has a destructor.
    Slot,
}

#[derive(Clone, Default)]
pub(super) struct Facts {
    pub has_slot: bool,
    /// It is never used, so its slot keeps it whatever its type.
    pub always_kept: bool,
    /// Somewhere it is dropped before its scope ends.
    pub is_released: bool,
    /// Its fields are held one by one, and are then written to or borrowed.
    pub must_be_direct: bool,
    pub is_assigned: bool,
    /// A pattern may move some or all of it.
    pub is_matched: bool,
    /// A region declares it again without a value, and so without a type.
    pub is_redeclared: bool,
    /// Its type decides whether it is held whole, or whether a borrow of it is refused.
    pub is_suspect: bool,
}

impl Facts {
    /// Whether the output needs a marker of its type.
    pub fn needs_type(&self) -> bool {
        self.has_slot || self.is_released || self.is_redeclared || self.is_suspect
    }
}

pub(super) struct Plan {
    pub layout: Layout,
    /// For each root, what is handed to it by value, the oldest first.
    pub carried: Vec<Vec<Held>>,
    /// For each level, what stays in the state while its loop runs, the oldest first.
    pub in_place: Vec<Vec<Held>>,
    /// For each root, the variables that may be dropped on the way there.
    #[cfg_attr(not(feature = "inspect"), expect(dead_code))]
    pub released: Vec<Vec<VariableId>>,
    /// The variables that move into their slots at the end of a point.
    pub stashes: Map<PointId, Vec<VariableId>>,
    /// Variables without `mut` that a root is not handed, but that have had their one value.
    pub spent: Set<(BlockId, VariableId)>,
    /// For a root and a variable that it is handed whole, what to do if that has lost a field.
    pub remains: Map<(BlockId, VariableId), Remains>,
    pub formers: Map<(BlockId, VariableId), Former>,
    /// For each root, the variables that its region names or hands on.
    pub needed: Vec<Set<VariableId>>,
    pub facts: Vec<Facts>,
}

pub(super) fn plan(layout: Layout) -> syn::Result<Plan> {
    let graph = &layout.graph;
    let mut events: Vec<Vec<(PointId, &Event)>> = vec![Vec::new(); graph.variables.len()];
    for point in graph
        .flow
        .node_indices()
        .filter(|it| layout.regions[graph.flow[*it].block.0].is_some())
    {
        graph.flow[point]
            .events
            .iter()
            .for_each(|event| events[event.variable.0].push((point, event)));
    }
    let mut carried: Vec<Vec<Held>> = vec![Vec::new(); graph.blocks.len()];
    let mut in_place: Vec<Vec<Held>> = vec![Vec::new(); layout.levels.len()];
    let mut released: Vec<Vec<VariableId>> = vec![Vec::new(); graph.blocks.len()];
    let mut stashes: Map<PointId, Vec<VariableId>> = Map::new();
    let mut spent: Set<(BlockId, VariableId)> = Set::new();
    let mut remains: Map<(BlockId, VariableId), Remains> = Map::new();
    let mut formers: Map<(BlockId, VariableId), Former> = Map::new();
    let mut all_facts: Vec<Facts> = vec![Facts::default(); graph.variables.len()];
    let mut placer: in_place::Placer<'_> = in_place::Placer::new(&layout);

    for variable in graph
        .scopes
        .variables()
        .filter(|it| !events[it.0].is_empty())
    {
        let uses: Uses<'_> = Uses::new(&layout, variable, &events[variable.0]);
        let mut solution: Solution = contents::solve(&uses, &[]);
        for (root, decision) in solution.decisions.iter() {
            if *decision == Decision::Whole {
                refuse_loan(&uses, *root)?;
            }
        }
        let homes: Vec<(LevelId, Part)> = placer.place(&uses, &solution);
        if !homes.is_empty() {
            solution = contents::solve(&uses, &homes);
        }
        placer.note_by_value(&uses, &solution, &homes);

        let facts: &mut Facts = &mut all_facts[variable.0];
        facts.always_kept = uses.is_unused();
        facts.is_assigned = uses.is_assigned();
        facts.is_matched = uses.any(|it| {
            it.access() == Some(Access::Destructure) && it.path.is_empty() && !it.by_name
        });
        if let Some(found) = remains::find(&uses, &solution, &homes) {
            facts.is_suspect = true;
            for (root, it) in found.remains {
                remains.insert((root, variable), it);
            }
            for (root, it) in found.formers {
                formers.insert((root, variable), it);
            }
        }
        for (level, part) in homes {
            facts.has_slot |= part == Part::Slot;
            in_place[level.0].push(Held { variable, part });
        }
        for &point in solution.stashes.iter() {
            facts.has_slot = true;
            stashes.slot(point).push(variable);
        }
        for (root, decision) in solution.decisions {
            let mut hold = |part: Part| carried[root.0].push(Held { variable, part });
            match decision {
                Decision::Whole => hold(Part::Whole),
                Decision::Fields(split) => {
                    facts.is_released = true;
                    facts.must_be_direct |= !split.are_only_taken;
                    split
                        .fields
                        .into_iter()
                        .for_each(|field| hold(Part::Field(field)));
                }
                Decision::Slot => {
                    facts.has_slot = true;
                    hold(Part::Slot);
                }
                Decision::Release => {
                    facts.is_released |= !divided::is_only_captured(&uses);
                    released[root.0].push(variable);
                }
                Decision::InPlace | Decision::Nothing => {}
            }
        }
        spent.extend(solution.spent.into_iter().map(|root| (root, variable)));
    }
    let mut plan: Plan = Plan {
        layout,
        carried,
        in_place,
        released,
        stashes,
        spent,
        remains,
        formers,
        needed: Vec::new(),
        facts: all_facts,
    };
    plan.find_needed();
    Ok(plan)
}

impl Plan {
    /// Whether the code of `level` finds `variable` in the state.
    pub fn is_in_place(&self, variable: VariableId, level: LevelId) -> bool {
        let mut held = self
            .layout
            .enclosing(level)
            .flat_map(|level| &self.in_place[level.0]);
        held.any(|held| held.variable == variable)
    }

    /// Whether `held`, which stayed in place in the loop that `root` leaves, can be left there.
    pub fn is_abandoned(&self, held: &Held, root: BlockId) -> bool {
        held.part == Part::Whole
            && self.layout.graph.variables[held.variable].shape.is_inert()
            && !self.needed[root.0].contains(&held.variable)
    }

    fn find_needed(&mut self) {
        let (layout, graph) = (&self.layout, &self.layout.graph);
        let mut needed: Vec<Set<VariableId>> = vec![Set::new(); graph.blocks.len()];
        let mut need = |block: BlockId, variables: &mut dyn Iterator<Item = VariableId>| {
            if let Some(root) = layout.regions[block.0] {
                needed[root.0].extend(variables);
            }
        };
        graph
            .block_ids()
            .for_each(|block| need(block, &mut graph[block].mentions.iter().copied()));
        for (point, variables) in self.stashes.iter() {
            need(graph.flow[*point].block, &mut variables.iter().copied());
        }
        for (source, target) in graph
            .jump_ids()
            .filter_map(|jump| Some((graph.source(jump)?, graph[jump].to)))
        {
            let installed: &[Held] = match layout.roots[target.0] {
                Some(Root::Head(level)) if !layout.is_inside(source, level) => {
                    &self.in_place[level.0]
                }
                _ => &[],
            };
            need(
                source,
                &mut self.carried[target.0]
                    .iter()
                    .chain(installed)
                    .map(|held| held.variable),
            );
        }
        for root in graph.block_ids() {
            let left: Option<LevelId> = match layout.roots[root.0] {
                Some(Root::Leave(level)) => Some(level),
                _ => None,
            };
            let levels = layout.enclosing(layout.block_levels[root.0]).chain(left);
            let held = levels
                .flat_map(|level| &self.in_place[level.0])
                .chain(&self.carried[root.0]);
            let held: Set<VariableId> = held.map(|it| it.variable).collect();
            for variable in needed[root.0].iter().filter(|it| !held.contains(it)) {
                let is_outer: bool = graph
                    .scopes
                    .declaration(*variable)
                    .is_some_and(|it| graph.scopes.encloses(it, graph[root].scope));
                self.facts[variable.0].is_redeclared |= is_outer;
            }
        }
        self.needed = needed;
    }
}

fn refuse_loan(uses: &Uses<'_>, root: BlockId) -> syn::Result<()> {
    let (layout, variable) = (uses.layout, uses.variable());
    if variable.loan != Loan::Certain || !matches!(layout.roots[root.0], Some(Root::Resume(_))) {
        return Ok(());
    }
    let graph = &layout.graph;
    let mut reads = uses
        .events
        .iter()
        .filter(|(_, event)| event.access().is_some());
    let is_later = |(point, _): &&(PointId, &Event)| {
        graph[graph.flow[*point].block].position >= graph[root].position
    };
    let stale = reads.clone().find(is_later).or_else(|| reads.next());
    let name: &str = &variable.name;
    let message: String = format!(
        "`{name}` is lent for one step only, and is used here after a yield: take the new loan with `{name} = yield_!(..)`"
    );
    Err(syn::Error::new(
        stale.map_or(variable.ident.span(), |(_, event)| event.span),
        message,
    ))
}
