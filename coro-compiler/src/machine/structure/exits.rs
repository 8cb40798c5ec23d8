//! Structures the jumps, and among them the ways out of a region.
//!
//! An exit moves out the variables that its root is handed. A younger value that is left behind may
//! borrow one of them until it is dropped, or may hide its name. So the exit goes in stages: it takes
//! what it can, breaks out past that value, and goes on from there.
//!
//! ```text
//! let a = ..;  let (item,) = 'exit: { let b = borrow(&a); ..; break 'exit (item,) };  store(a)
//! ```

use super::region::Region;
use super::{Label, Node, Value};
use crate::machine::cfg::{BlockId, Entry};
use crate::machine::hir::{Origin, PointId, VariableId};
use crate::machine::loops::Root;
use crate::machine::ownership::{Held, Part};
use crate::machine::questions::Condition;
use proc_macro2::Span;

pub(super) enum Local {
    Variable(VariableId),
    Barrier(Barrier),
}

/// A place between two statements, to which an exit can break out.
pub(super) struct Barrier {
    /// The index of the statement after it.
    index: usize,
    /// That statement keeps temporaries while its branches run.
    has_temporaries: bool,
    /// For each exit that stops here: its label, what it brings, and what it does next.
    stages: Vec<(Label, Vec<Value>, Vec<Node>)>,
}

impl Barrier {
    pub fn new(index: usize, has_temporaries: bool) -> Self {
        let stages = Vec::new();
        Self {
            index,
            has_temporaries,
            stages,
        }
    }

    /// Puts what follows the barrier in a labelled block for each exit that stops at it.
    pub fn wrap(self, nodes: &mut Vec<Node>) {
        for (label, results, rest) in self.stages {
            let inside = nodes.split_off(self.index);
            nodes.push(Node::Block(label, results, inside));
            nodes.extend(rest);
        }
    }
}

impl<'a> Region<'_, 'a> {
    fn stashed(&self, point: PointId) -> &'a [(VariableId, Condition)] {
        self.layout
            .holdings
            .stashes
            .get(&point)
            .map_or(&[], Vec::as_slice)
    }

    /// The statements that fill the slots at the end of `point`, the youngest first.
    pub fn stashes(&self, point: PointId) -> Vec<Node> {
        let stashes = self.stashed(point).iter().rev();
        let value =
            |id: VariableId| match self.former(id).is_some_and(|it| it.points.contains(&point)) {
                true => Value::Former(id),
                false if self.graph.tables.variables[id].is_shadowed => Value::Aliased(id),
                false => Value::Variable(id, self.graph.tables.variables[id].ident.span()),
            };
        stashes
            .map(|(id, gate)| Node::Stash(*id, value(*id), gate.clone()))
            .collect()
    }

    /// The statements that take the jump at `exit`. `is_embedded` says that it is inside the
    /// statement that is being added.
    pub fn exit(&mut self, exit: PointId, is_embedded: bool) -> Vec<Node> {
        let target = self.graph.target(exit);
        if self.layout.regions.roots[target.0].is_some() {
            return self.hand_over(exit, target, is_embedded);
        }
        if self.structurer.blocks[target.0].only_returns {
            return vec![Node::Complete];
        }
        self.targets.insert(target);
        let mut nodes = self.stashes(exit);
        nodes.push(match self.graph.scopes.entry(self.graph[target].scope) {
            Entry::Loop { head } if *head == target => Node::Continue(Label::Block(target)),
            _ => Node::Break(Label::Block(target), Vec::new()),
        });
        nodes
    }

    fn hand_over(&mut self, exit: PointId, target: BlockId, is_embedded: bool) -> Vec<Node> {
        let layout = self.layout;
        let installed = layout
            .entered(self.block, target)
            .map_or(&[][..], |it| &layout.in_place[it.0]);
        let held: Vec<&Held> = layout.carried[target.0].iter().chain(installed).collect();
        let (stops, stage_of) = self.stages(&held, exit, is_embedded);
        let span = self.span_of(target);
        let item = layout
            .regions
            .is_resume_point(target)
            .then_some(Value::Item);

        // A value is taken from its variable in its own stage, and passed along after that.
        let values = |stage: usize, taken_in: usize| {
            let taken = held
                .iter()
                .zip(&stage_of)
                .filter(move |(_, own)| **own <= stage);
            Vec::from_iter(taken.map(|(held, own)| match *own == taken_in {
                true => self.source(held, exit, span),
                false => Value::InTransit((*held).clone()),
            }))
        };
        // A slot is filled in the stage that takes it.
        let prologue = |stage: usize| {
            let is_taken = |id: VariableId| {
                held.iter()
                    .zip(&stage_of)
                    .any(|(it, own)| it.variable == id && *own == stage)
            };
            let lenders = held
                .iter()
                .filter(|it| it.part == Part::Whole && is_taken(it.variable));
            let lenders =
                lenders.filter(|it| layout.holdings.lenders.contains(&(target, it.variable)));
            let lenders: Vec<Value> = lenders.map(|it| self.source(it, exit, span)).collect();
            let mut nodes =
                Vec::from_iter((!lenders.is_empty()).then_some(Node::Rehearse(lenders)));
            nodes.extend(
                self.stashes(exit)
                    .into_iter()
                    .filter(|it| matches!(it, Node::Stash(id, ..) if is_taken(*id))),
            );
            nodes
        };
        let mut nodes = prologue(stops.len());
        nodes.push(self.arrive(target, values(stops.len(), stops.len()), span));
        let mut stages = Vec::new();
        for (stage, stop) in stops.iter().enumerate().rev() {
            let label = Label::Stage(exit, stage);
            let mut earlier = prologue(stage);
            earlier.push(Node::Break(
                label,
                item.iter().cloned().chain(values(stage, stage)).collect(),
            ));
            let results = item
                .iter()
                .cloned()
                .chain(values(stage, usize::MAX))
                .collect();
            stages.push((
                *stop,
                (label, results, std::mem::replace(&mut nodes, earlier)),
            ));
        }
        for (stop, stage) in stages {
            if let Local::Barrier(barrier) = &mut self.locals[stop] {
                barrier.stages.push(stage);
            }
        }
        nodes
    }

    /// The barriers to stop at, from the inside out, and the stage in which each of `held` is taken.
    fn stages(&self, held: &[&Held], exit: PointId, is_embedded: bool) -> (Vec<usize>, Vec<usize>) {
        let (mut stops, mut stage_of) = (Vec::new(), vec![0; held.len()]);
        let (mut is_blocked, mut stop) = (is_embedded, None);
        for (position, local) in self.locals.iter().enumerate().rev() {
            let id = match local {
                Local::Variable(id) => *id,
                Local::Barrier(barrier) => {
                    if std::mem::take(&mut is_blocked) || barrier.has_temporaries {
                        stop = Some(position);
                    }
                    continue;
                }
            };
            let variable = &self.graph.tables.variables[id];
            let index = held.iter().position(|it| it.variable == id);
            if let Some(index) = index {
                stops.extend(stop.take_if(|_| variable.is_shadowed || !variable.shape.is_copy()));
                stage_of[index] = stops.len();
            }
            // A variable is left behind too if its slot does not keep it.
            is_blocked |= variable.shadows
                || self.stashed(exit).iter().any(|(it, _)| *it == id)
                || !(index.is_some()
                    || variable.shape.is_inert()
                    || variable.origin == Origin::Operand);
        }
        (stops, stage_of)
    }

    /// Where errors about a jump to `root` point: at its yield, or at the items of its `for`.
    fn span_of(&self, root: BlockId) -> Option<Span> {
        let variables = &self.graph.tables.variables;
        match self.layout.regions.roots[root.0] {
            Some(Root::Resume(index)) => Some(self.graph.yields[index].1.span),
            Some(Root::Head(_)) => {
                let held = self.layout.holdings.held[root.0]
                    .iter()
                    .map(|it| &variables[it.variable]);
                held.filter(|it| it.is_driven())
                    .map(|it| it.ident.span())
                    .next_back()
            }
            _ => None,
        }
    }

    fn source(&self, held: &Held, exit: PointId, span: Option<Span>) -> Value {
        let id = held.variable;
        let variable = match self.former(id).is_some_and(|it| it.points.contains(&exit)) {
            true => Value::Former(id),
            false => Value::Variable(
                id,
                span.unwrap_or(self.graph.tables.variables[id].ident.span()),
            ),
        };
        match &held.part {
            Part::Whole => variable,
            Part::Remains(remains) => Value::Remains(Box::new(variable), remains.clone()),
            Part::Slot => Value::Slot(id),
        }
    }

    /// The last stage.
    fn arrive(&self, target: BlockId, mut carried: Vec<Value>, span: Option<Span>) -> Node {
        let span = span.unwrap_or(self.structurer.definition.span);
        match (
            self.layout.regions.roots[target.0],
            self.layout.entered(self.block, target),
        ) {
            (Some(Root::Resume(_)), _) => Node::Suspend(target, carried, span),
            (_, Some(level)) => {
                let installed = carried.split_off(self.layout.carried[target.0].len());
                Node::Enter {
                    level,
                    installed,
                    carried,
                    span,
                }
            }
            (Some(Root::Head(_)), _) => Node::Repeat(carried),
            _ => Node::Goto(target, carried),
        }
    }
}
