//! The control-flow graph of a body.
//!
//! Its nodes are [`Point`]s: one for every stretch of straight-line code, yield-free branches
//! included, with what happens to variables there. A [`Block`] is the code to emit for a run of
//! points. Only a construct that contains a yield ends a block: all others are inside its
//! statements, as written. Each way out of a block is a point of its own, an *exit*, with one edge.

use super::flow::Flow;
use super::scopes::{EntryId, Scopes};
use crate::machine::desugar::Tables;
use crate::machine::hir::uses::Event;
use crate::machine::hir::{ArmHead, Expr, Local, PointId, Site, Stmt, VariableId};
use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::machine) struct BlockId(pub usize);

pub(in crate::machine) const START: BlockId = BlockId(0);

pub(in crate::machine) struct Graph {
    /// The one store of edges.
    pub flow: Flow,
    pub blocks: Vec<Block>,
    /// The exit of each yield, in the order in which the source evaluates them.
    pub yields: Vec<(PointId, Site)>,
    pub scopes: Scopes,
    pub tables: Tables,
}

pub(in crate::machine) struct Point {
    pub block: BlockId,
    pub events: Vec<Event>,
    /// Whether code can be added where it ends.
    pub has_hook: bool,
}

pub(in crate::machine) struct Block {
    pub entry: PointId,
    /// What is in scope where it begins.
    pub scope: EntryId,
    /// Orders blocks as the source does.
    pub position: usize,
    pub statements: Vec<Statement>,
    pub terminator: Terminator,
    /// The exits that take a `break`, a `continue` or the end of a scope, wherever in it they are.
    pub jumps: Vec<PointId>,
    /// The variables that its code names, unreachable code included.
    pub mentions: Vec<VariableId>,
}

#[expect(clippy::large_enum_variant, reason = "most statements are code")]
pub(in crate::machine) enum Statement {
    Code(Stmt),
    /// A `let` whose variables may be in scope at a yield.
    Let(Local),
    /// The variables that the pattern of the enclosing branch has bound.
    Bound(Vec<VariableId>),
    /// Opens a scope, or defines a macro.
    Enter(EntryId),
    /// Unreachable code, which is still type-checked.
    Dead(Stmt),
}

/// How a block ends. Each `PointId` is an exit.
#[expect(clippy::large_enum_variant, reason = "a block has only one")]
pub(in crate::machine) enum Terminator {
    Goto(PointId),
    /// Goes to the head of a loop for the first time.
    Loop(PointId),
    If {
        condition: Expr,
        then: PointId,
        otherwise: PointId,
    },
    Match {
        scrutinee: Expr,
        arms: Vec<(ArmHead, PointId)>,
    },
    LetElse {
        local: Local,
        otherwise: PointId,
        next: PointId,
    },
    Yield(Expr, PointId),
    /// `None` returns `()`.
    Return(Option<Expr>),
    /// Control must not get here, which the output has rustc confirm.
    Unreachable,
}

impl Graph {
    pub fn add_block(&mut self, scope: EntryId) -> BlockId {
        let id = BlockId(self.blocks.len());
        let entry = self.add_point(id);
        self.blocks.push(Block {
            entry,
            scope,
            position: 0,
            statements: Vec::new(),
            terminator: Terminator::Unreachable,
            jumps: Vec::new(),
            mentions: Vec::new(),
        });
        id
    }

    pub fn add_point(&mut self, block: BlockId) -> PointId {
        self.flow.add_point(Point {
            block,
            events: Vec::new(),
            has_hook: false,
        })
    }

    /// Makes `exit` lead to `target`, and to nothing else.
    pub fn connect(&mut self, exit: PointId, target: BlockId) {
        self.disconnect(exit);
        self.flow.add_edge(exit, self[target].entry);
    }

    pub fn disconnect(&mut self, exit: PointId) {
        self.flow.remove_edges_from(exit);
    }

    /// As [`Self::connect`], for an exit that the output spells out, so that code can go before it.
    pub fn add_jump(&mut self, exit: PointId, target: BlockId) {
        self.connect(exit, target);
        self.flow[exit].has_hook = true;
        let source = self.flow[exit].block;
        self[source].jumps.push(exit);
    }

    /// The block that `exit` leads to.
    pub fn target(&self, exit: PointId) -> BlockId {
        let next = self.flow.successors(exit).first().copied();
        self.flow[next.unwrap_or(exit)].block
    }

    pub fn block_ids(&self) -> impl Iterator<Item = BlockId> + use<> {
        (0..self.blocks.len()).map(BlockId)
    }

    /// The blocks that can be reached, in the order of the source.
    pub fn in_order(&self) -> Vec<BlockId> {
        let mut by_position: Vec<Vec<BlockId>> = Vec::new();
        for block in self.block_ids().filter(|it| self.is_reachable(*it)) {
            let position = self[block].position;
            by_position.resize(by_position.len().max(position + 1), Vec::new());
            by_position[position].push(block);
        }
        by_position.concat()
    }

    pub fn is_reachable(&self, block: BlockId) -> bool {
        block == START || !self.flow.predecessors(self[block].entry).is_empty()
    }

    /// The block that begins at `point`, if one does.
    pub fn block_at(&self, point: PointId) -> Option<BlockId> {
        let block = self.flow[point].block;
        (self[block].entry == point).then_some(block)
    }

    pub fn predecessors(&self, block: BlockId) -> impl Iterator<Item = BlockId> {
        let exits = self.flow.predecessors(self[block].entry).iter();
        exits.map(|it| self.flow[*it].block)
    }

    pub fn successors(&self, block: BlockId) -> impl Iterator<Item = BlockId> {
        self[block].exits().into_iter().map(|it| self.target(it))
    }

    /// Whether `variable` is in scope where `block` begins.
    pub fn is_in_scope(&self, variable: VariableId, block: BlockId) -> bool {
        let declaration = self.scopes.declaration(variable);
        declaration.is_some_and(|it| self.scopes.encloses(it, self[block].scope))
    }
}

impl Block {
    /// Whether it only returns `()`, so that every jump to it can do that itself.
    pub fn only_returns(&self) -> bool {
        self.statements.is_empty() && matches!(self.terminator, Terminator::Return(None))
    }

    pub fn exits(&self) -> Vec<PointId> {
        let mut exits = self.jumps.clone();
        match &self.terminator {
            Terminator::If {
                then, otherwise, ..
            } => exits.extend([then, otherwise]),
            Terminator::LetElse {
                otherwise, next, ..
            } => exits.extend([otherwise, next]),
            Terminator::Match { arms, .. } => exits.extend(arms.iter().map(|(_, exit)| exit)),
            _ => {}
        }
        exits
    }
}

impl Index<BlockId> for Graph {
    type Output = Block;

    fn index(&self, id: BlockId) -> &Block {
        &self.blocks[id.0]
    }
}

impl IndexMut<BlockId> for Graph {
    fn index_mut(&mut self, id: BlockId) -> &mut Block {
        &mut self.blocks[id.0]
    }
}
