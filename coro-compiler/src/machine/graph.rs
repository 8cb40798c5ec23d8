//! The control-flow graph of a body.
//!
//! `flow` has a point for every stretch of straight-line code, yield-free branches included, and
//! records what happens to variables there. A `Block` is the code to emit for a run of points. Only
//! a construct that contains a yield ends a block: all others are inside its statements, as written.

use super::scopes::{EntryId, Scopes};
use super::variables::{VariableId, Variables};
use petgraph::graph::{DiGraph, NodeIndex};
use proc_macro2::Span;
use std::ops::{Index, IndexMut};
use syn::{Arm, Expr, Item, Local, Member, Pat, Stmt};

pub(super) type PointId = NodeIndex;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct BlockId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct JumpId(pub usize);

#[derive(Default)]
pub(super) struct Graph {
    pub flow: DiGraph<Point, ()>,
    /// The first is the start.
    pub blocks: Vec<Block>,
    pub jumps: Vec<Jump>,
    /// In the order in which the source evaluates them.
    pub yields: Vec<Suspension>,
    /// For each marked expression of yield-free code, the point at the end of each branch.
    pub branches: Vec<Vec<Option<PointId>>>,
    pub losses: Vec<Loss>,
    pub scopes: Scopes,
    pub variables: Variables,
    /// The items that go at the top of the coroutine.
    pub items: Vec<Item>,
    /// It has the option `serde`, so what a yield holds must follow from the source alone.
    pub is_saved: bool,
    #[cfg(feature = "inspect")]
    pub captions: super::inspect::Captions,
}

pub(super) const START: BlockId = BlockId(0);

pub(super) struct Point {
    pub block: BlockId,
    pub events: Vec<Event>,
    /// Whether the emitter can add code where it ends.
    pub has_hook: bool,
}

pub(super) struct Block {
    pub entry: PointId,
    /// What is in scope where it begins.
    pub scope: EntryId,
    /// Orders blocks as the source does.
    pub position: usize,
    pub statements: Vec<Statement>,
    pub terminator: Terminator,
    /// The variables that its code names, unreachable code included.
    pub mentions: Vec<VariableId>,
}

#[derive(Clone)]
pub(super) enum Statement {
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

#[derive(Clone)]
pub(super) enum Terminator {
    Goto(JumpId),
    /// Goes to the head of a loop for the first time.
    Loop(JumpId),
    If {
        condition: Expr,
        then: BlockId,
        otherwise: BlockId,
    },
    /// The arms have no bodies.
    Match {
        scrutinee: Expr,
        arms: Vec<(Arm, BlockId)>,
    },
    LetElse {
        local: Local,
        otherwise: BlockId,
        next: BlockId,
    },
    Yield(Expr, JumpId),
    /// `None` returns `()`.
    Return(Option<Expr>),
    /// Control must not get here, which the output has rustc confirm.
    Diverged,
}

/// An edge that the emitter has to spell out.
#[derive(Clone, Copy)]
pub(super) struct Jump {
    /// `None` in unreachable code.
    pub from: Option<PointId>,
    pub to: BlockId,
}

pub(super) struct Suspension {
    /// Its target is the resume point.
    pub jump: JumpId,
    /// Its rank among the yields of the source, from 1.
    pub number: usize,
    pub span: Span,
}

/// Something that happens to a variable.
#[derive(Clone)]
pub(super) struct Event {
    pub variable: VariableId,
    pub action: Action,
    /// The part of the variable that is used. Empty for all of it.
    pub path: Vec<Projection>,
    /// The use is in a macro or a `move` closure, where only the variable's own name will do.
    pub by_name: bool,
    /// Tells the uses of a variable apart. See `Mark::Occurrence`.
    pub occurrence: usize,
    pub span: Span,
}

/// A place at which a field leaves its variable, unless its type is one that is copied.
pub(super) struct Loss {
    pub variable: VariableId,
    pub path: Vec<Member>,
    pub taking: Taking,
    pub point: PointId,
    /// How many of the point's events come before it.
    pub earlier_events: usize,
    pub span: Span,
}

pub(super) enum Taking {
    Value,
    /// By a `move` closure or a struct pattern, which take nothing through a pointer.
    ByName,
    /// By a pattern, if one of its bindings moves.
    Pattern(Box<Pat>),
    /// By a method that consumes an `Option` or a `Result`.
    Method {
        of_option: bool,
        of_result: bool,
    },
}

#[derive(Clone, PartialEq)]
pub(super) enum Projection {
    Field(Member),
    Deref,
    Index,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Action {
    /// `let x;`
    Declare,
    /// `let x = ..;`, or a pattern.
    Bind,
    /// `x = ..`, of the whole variable.
    Assign,
    Use(Access),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Access {
    /// Formatted or compared: no borrow outlives it.
    Read,
    /// `x += ..`
    Update,
    /// `x.field = ..`, which may fill a field that was moved out.
    Refill,
    Borrow,
    BorrowMut,
    /// `x.method()` or `x()`, which may borrow it or consume it.
    Receive,
    /// A pattern or a macro may move any part of it.
    Destructure,
    /// Taken by value: moved, unless it is `Copy` or a `&mut`.
    Take(Evidence),
}

/// How strongly the place of a by-value use suggests that the type is not `Copy`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Evidence {
    /// An operand of arithmetic, a condition, an index.
    None,
    /// An argument, a field of a literal, an initialiser.
    Some,
    /// `drop(x)`, `x.into_*()`, `for _ in x`.
    Strong,
}

impl Access {
    pub fn may_consume(self) -> bool {
        matches!(self, Self::Receive | Self::Destructure | Self::Take(_))
    }

    pub fn mutates(self) -> bool {
        matches!(self, Self::Update | Self::Refill | Self::BorrowMut)
    }
}

impl Event {
    pub fn access(&self) -> Option<Access> {
        match self.action {
            Action::Use(access) => Some(access),
            _ => None,
        }
    }

    pub fn writes(&self) -> bool {
        self.action == Action::Assign || self.access().is_some_and(Access::mutates)
    }

    /// The beginning of its path, as far as that is made of fields.
    pub fn fields(&self) -> Vec<Member> {
        let fields = self.path.iter().map_while(|step| match step {
            Projection::Field(member) => Some(member.clone()),
            _ => None,
        });
        fields.collect()
    }

    pub fn first_field(&self) -> Option<&Member> {
        match self.path.first() {
            Some(Projection::Field(member)) => Some(member),
            _ => None,
        }
    }
}

impl Loss {
    /// Whether `fields` lead to the lost field, into it, or to something that contains it.
    pub fn overlaps(&self, fields: &[Member]) -> bool {
        fields.starts_with(&self.path) || self.path.starts_with(fields)
    }
}

/// Whether two paths into one variable may share memory. Dereferences can be implicit.
pub(super) fn overlap(one: &[Projection], other: &[Projection]) -> bool {
    let is_explicit = |step: &&Projection| **step != Projection::Deref;
    let mut pairs = one
        .iter()
        .filter(is_explicit)
        .zip(other.iter().filter(is_explicit));
    !pairs.any(|pair| matches!(pair, (Projection::Field(a), Projection::Field(b)) if a != b))
}

impl Graph {
    pub fn add_block(&mut self, scope: EntryId) -> BlockId {
        let id: BlockId = BlockId(self.blocks.len());
        let entry: PointId = self.add_point(id);
        self.blocks.push(Block {
            entry,
            scope,
            position: 0,
            statements: Vec::new(),
            terminator: Terminator::Diverged,
            mentions: Vec::new(),
        });
        id
    }

    pub fn add_point(&mut self, block: BlockId) -> PointId {
        self.flow.add_node(Point {
            block,
            events: Vec::new(),
            has_hook: false,
        })
    }

    pub fn add_jump(&mut self, from: Option<PointId>, to: BlockId) -> JumpId {
        if let Some(from) = from {
            self.flow.add_edge(from, self[to].entry, ());
            self.flow[from].has_hook = true;
        }
        self.jumps.push(Jump { from, to });
        JumpId(self.jumps.len() - 1)
    }

    pub fn retarget(&mut self, jump: JumpId, to: BlockId) {
        let old: Jump = self[jump];
        if let Some(from) = old.from
            && let Some(edge) = self.flow.find_edge(from, self[old.to].entry)
        {
            self.flow.remove_edge(edge);
            self.flow.add_edge(from, self[to].entry, ());
        }
        self.jumps[jump.0].to = to;
    }

    pub fn block_ids(&self) -> impl Iterator<Item = BlockId> + use<> {
        (0..self.blocks.len()).map(BlockId)
    }

    /// The blocks that are `wanted`, in the order of the source.
    pub fn in_order(&self, wanted: &dyn Fn(BlockId) -> bool) -> Vec<BlockId> {
        let blocks = self.block_ids().filter(|it| wanted(*it));
        crate::sorted::by_key(blocks, |it| self[*it].position)
    }

    pub fn jump_ids(&self) -> impl Iterator<Item = JumpId> + use<> {
        (0..self.jumps.len()).map(JumpId)
    }

    /// The block that begins at `point`, if one does.
    pub fn block_at(&self, point: PointId) -> Option<BlockId> {
        let block: BlockId = self.flow[point].block;
        (self[block].entry == point).then_some(block)
    }

    /// The block that a jump leaves, unless it is unreachable.
    pub fn source(&self, jump: JumpId) -> Option<BlockId> {
        self[jump].from.map(|point| self.flow[point].block)
    }
}

impl Block {
    /// Whether it only returns `()`, so that every jump to it can do that itself.
    pub fn only_returns(&self) -> bool {
        self.statements.is_empty() && matches!(self.terminator, Terminator::Return(None))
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

impl Index<JumpId> for Graph {
    type Output = Jump;

    fn index(&self, id: JumpId) -> &Jump {
        &self.jumps[id.0]
    }
}
