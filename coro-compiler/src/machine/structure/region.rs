//! Structures one region.
//!
//! It opens the scopes around its root again, binds what it is handed under the user's names, and
//! goes on as ordinary nested code. So Rust drops each variable on time by itself:
//!
//! ```text
//! let a = ..; { let b = ..; yield; f(b) } g(a)    =>    let a = held; 'l: { let b = held; f(b); break 'l } g(a)
//! ```

use super::exits::{Barrier, Local};
use super::{Label, Node, Structurer, Value};
use crate::machine::cfg::{BlockId, Entry, EntryId, Graph, Open, Statement, Terminator};
use crate::machine::hir::{self, Expr, Kind, Operator, PointId, Stmt, VariableId, build};
use crate::machine::layout::Layout;
use crate::machine::loops::Root;
use crate::machine::ownership::{Former, Held, Part};
use crate::sorted::{self, Set};
use proc_macro2::Span;
use std::rc::Rc;

/// A pair of braces that is being filled.
struct Frame<'a> {
    open: Option<&'a Open>,
    nodes: Vec<Node>,
    /// How many of the region's `locals` are outside it.
    outer_locals: usize,
}

pub(super) struct Region<'s, 'a> {
    pub structurer: &'s mut Structurer<'a>,
    pub layout: &'a Layout,
    pub graph: &'a Graph,
    pub root: BlockId,
    /// The block whose code is being added.
    pub block: BlockId,
    frames: Vec<Frame<'a>>,
    /// What an exit from the current place has to get past, from the outside in.
    pub locals: Vec<Local>,
    /// The blocks of this region that some jump goes to.
    pub targets: Set<BlockId>,
}

impl Structurer<'_> {
    pub(super) fn region(&mut self, root: BlockId) -> Vec<Node> {
        let layout = self.layout;
        let mut region = Region {
            structurer: self,
            layout,
            graph: &layout.regions.graph,
            root,
            block: root,
            frames: Vec::new(),
            locals: Vec::new(),
            targets: Set::new(),
        };
        let mut nodes = region.sequence(root, Region::reopen);
        super::hidden_jumps::fence(&mut nodes, &layout.regions.graph, root);
        nodes
    }
}

fn hole(index: usize) -> Expr {
    Expr::new(Kind::Hole(index), Span::call_site())
}

/// How many of the user's calls `expr` makes, each of which may leave a temporary.
fn count_calls(expr: &Expr) -> usize {
    let mut count = 0;
    expr.any(&mut |it| {
        count += usize::from(match it.operation() {
            Some((Operator::Call, [callee, ..])) => callee.item_name().is_none_or(|it| {
                it != "next"
                    || callee
                        .item_path()
                        .is_none_or(|it| it.leading_colon.is_none())
            }),
            Some((operator, _)) => matches!(
                operator,
                Operator::Method(_) | Operator::Struct { .. } | Operator::Macro(_)
            ),
            None => matches!(it.kind, Kind::Block(_) | Kind::Opaque(_)),
        });
        false
    });
    count
}

impl<'a> Region<'_, 'a> {
    pub fn push(&mut self, node: Node) {
        if let Some(frame) = self.frames.last_mut() {
            frame.nodes.push(node);
        }
    }

    fn extend(&mut self, nodes: Vec<Node>) {
        nodes.into_iter().for_each(|it| self.push(it));
    }

    /// Lets exits stop just before the next node.
    fn barrier(&mut self, has_temporaries: bool) {
        let index = self.frames.last().map_or(0, |frame| frame.nodes.len());
        self.locals
            .push(Local::Barrier(Barrier::new(index, has_temporaries)));
    }

    fn open(&mut self, open: Option<&'a Open>) {
        let (nodes, outer_locals) = (Vec::new(), self.locals.len());
        self.frames.push(Frame {
            open,
            nodes,
            outer_locals,
        });
    }

    fn close(&mut self) -> (Option<&'a Open>, Vec<Node>) {
        let Some(mut frame) = self.frames.pop() else {
            return (None, Vec::new());
        };
        for local in self.locals.drain(frame.outer_locals..).rev() {
            if let Local::Barrier(barrier) = local {
                barrier.wrap(&mut frame.nodes);
            }
        }
        (frame.open, frame.nodes)
    }

    /// The code from `first` on, in braces of its own. Control never falls out of it.
    fn sequence(&mut self, first: BlockId, prologue: fn(&mut Self)) -> Vec<Node> {
        self.open(None);
        prologue(self);
        let mut next = Some(first);
        loop {
            while let Some(block) = next {
                next = self.add_block(block);
            }
            let (Some(open), mut body) = (match self.close() {
                (None, nodes) => return nodes,
                closed => closed,
            }) else {
                return Vec::new();
            };
            let braces = &open.braces;
            if braces.unsafety.is_some()
                || !braces.attributes.is_empty()
                || !braces.items.is_empty()
            {
                body = vec![Node::Braces(Rc::new(braces.clone()), body)];
            }
            next = self.targets.contains(&open.follow).then_some(open.follow);
            match next {
                Some(follow) => self.push(Node::Block(Label::Block(follow), Vec::new(), body)),
                None => self.extend(body),
            }
        }
    }

    /// The code that `exit` leads to, which is a branch of the current block.
    fn branch(&mut self, exit: PointId) -> Vec<Node> {
        let block = self.block;
        let nodes = self.sequence(self.graph.target(exit), |_| {});
        self.block = block;
        nodes
    }

    fn enter(&mut self, entry: EntryId) {
        match self.graph.scopes.entry(entry) {
            Entry::Open(open) => self.open(Some(open)),
            Entry::Macro(definition) => {
                let mut definition = (**definition).clone();
                (definition.attrs)
                    .push(syn::parse_quote!(#[allow(unused_macros, unused_macro_rules)]));
                let item = Stmt::Item(Box::new(syn::Item::Macro(definition)));
                self.push(Node::Code(Rc::new(item), Vec::new()));
            }
            Entry::Root | Entry::Variable(_) | Entry::Loop { .. } => {}
        }
    }

    /// Opens the scopes around the root, and declares in each the variables that the region needs.
    fn reopen(&mut self) {
        let (layout, root, scopes) = (self.layout, self.root, &self.graph.scopes);
        let mut handed: Vec<&Held> = layout.carried[root.0].iter().collect();
        if let Some(Root::Leave(level)) = layout.regions.roots[root.0] {
            handed.extend(
                layout.in_place[level.0]
                    .iter()
                    .filter(|it| !layout.is_abandoned(it, root)),
            );
        }
        let variables =
            (handed.iter().map(|it| it.variable)).chain(layout.needed[root.0].iter().copied());
        let declarations = variables
            .filter(|it| self.graph.is_in_scope(*it, root))
            .filter_map(|it| scopes.declaration(it));
        let mut entries = sorted::by_key(
            declarations.chain(scopes.structure(self.graph[root].scope).into_iter().rev()),
            |it| *it,
        );
        entries.dedup();
        for entry in entries {
            match *scopes.entry(entry) {
                Entry::Variable(id) => {
                    self.rebind(id, handed.iter().copied().find(|it| it.variable == id))
                }
                _ => self.enter(entry),
            }
        }
    }

    /// Declares `id` again, with what the root was `handed` of it.
    fn rebind(&mut self, id: VariableId, handed: Option<&Held>) {
        self.barrier(false);
        self.declare_slot(id, handed.filter(|it| it.part == Part::Slot));
        if self.is_in_place(id) {
            return;
        }
        self.locals.push(Local::Variable(id));
        match handed.filter(|it| it.part != Part::Slot) {
            Some(held) if self.former(id).is_some() => {
                self.extend(vec![Node::BindFormer(held.clone()), Node::Rebind(id, None)])
            }
            Some(held) => self.push(Node::Rebind(id, Some(Value::InTransit(held.clone())))),
            None if self.layout.needed[self.root.0].contains(&id) => {
                self.push(Node::Rebind(id, None));
                if self.layout.holdings.spent.contains(&(self.root, id)) {
                    self.push(Node::Spend(id));
                }
            }
            None => return,
        }
        self.alias(id);
    }

    pub fn has_slot(&self, id: VariableId) -> bool {
        self.layout.holdings.policies.get(&id).is_some()
    }

    fn declare_slot(&mut self, id: VariableId, handed: Option<&Held>) {
        if self.has_slot(id) {
            self.push(Node::Slot(id, handed.cloned()));
        }
    }

    fn alias(&mut self, id: VariableId) {
        if self.has_slot(id) && self.graph.tables.variables[id].is_shadowed {
            self.push(Node::Alias(id));
        }
    }

    pub fn former(&self, id: VariableId) -> Option<&'a Former> {
        self.layout.holdings.formers.get(&(self.root, id))
    }

    pub fn is_in_place(&self, id: VariableId) -> bool {
        self.layout.is_in_place(id, self.root)
    }

    /// Follows the `let` or the pattern that has declared `variables`.
    fn declared(&mut self, variables: &[VariableId], have_values: bool) {
        // A slot must be dropped where its variable would be, so all are then declared in turn.
        let are_rebound =
            have_values && variables.len() > 1 && variables.iter().any(|it| self.has_slot(*it));
        for &id in variables {
            self.declare_slot(id, None);
            if are_rebound {
                let span = self.graph.tables.variables[id].ident.span();
                self.push(Node::Rebind(id, Some(Value::Variable(id, span))));
            }
            self.alias(id);
            self.locals.push(Local::Variable(id));
        }
    }

    fn statement(&mut self, statement: Statement) {
        match statement {
            Statement::Code(code) => self.add_code(code, false, |_| Vec::new()),
            Statement::Let(mut local) => {
                let variables: Vec<VariableId> = local.pattern.variables().collect();
                // Its uses may all be of a value that a later region assigns. And `self` need not be used.
                let may_be_unused = |life: &crate::machine::liveness::Life| {
                    variables.contains(&life.id)
                        && (life.is_assigned()
                            || self.graph.tables.variables[life.id].name == "self")
                };
                if self.layout.lives.iter().any(may_be_unused) {
                    local
                        .attributes
                        .push(crate::syntax::allow("unused_variables"));
                }
                let has_value = local.value.is_some();
                self.add_code(Stmt::Let(Box::new(local)), false, |_| Vec::new());
                self.declared(&variables, has_value);
            }
            Statement::Bound(variables) => self.declared(&variables, true),
            Statement::Enter(entry) => self.enter(entry),
            Statement::Dead(code) => {
                let code = self.code(code, 0, true);
                self.push(Node::Dead(vec![code]));
            }
        }
    }

    /// Adds a statement of the user's, whose first holes are its `branches`.
    fn add_code(
        &mut self,
        statement: Stmt,
        has_temporaries: bool,
        branches: impl FnOnce(&Self) -> Vec<PointId>,
    ) {
        self.barrier(has_temporaries);
        let branches = branches(self);
        let mut node = self.code(statement, branches.len(), false);
        for (hole, exit) in node.children_mut().iter_mut().zip(branches) {
            *hole = self.branch(exit);
        }
        self.push(node);
    }

    /// Adds one block, and returns the one that goes on in the same braces.
    fn add_block(&mut self, block: BlockId) -> Option<BlockId> {
        self.block = block;
        let code = &mut self.structurer.blocks[block.0];
        let terminator = std::mem::replace(&mut code.terminator, Terminator::Unreachable);
        for statement in std::mem::take(&mut code.statements) {
            self.statement(statement);
        }
        match terminator {
            Terminator::Loop(exit)
                if self.layout.regions.roots[self.graph.target(exit).0].is_none() =>
            {
                self.extend(self.stashes(exit));
                let body = self.branch(exit);
                self.push(Node::Loop(Label::Block(self.graph.target(exit)), body));
            }
            Terminator::Goto(exit) | Terminator::Loop(exit) => {
                let nodes = self.exit(exit, false);
                self.extend(nodes);
            }
            Terminator::If {
                condition,
                then,
                otherwise,
            } => {
                let has_temporaries = condition.has_let() && count_calls(&condition) > 0;
                let branch = build::conditional(
                    condition,
                    hole(0),
                    Some(build::braced(hole(1), Span::call_site())),
                );
                self.add_code(Stmt::Expr(branch, None), has_temporaries, |_| {
                    vec![then, otherwise]
                });
            }
            Terminator::Match { scrutinee, arms } => self.add_match(scrutinee, arms),
            Terminator::LetElse {
                mut local,
                otherwise,
                next,
            } => {
                local.otherwise = Some(build::braced(hole(0), local.keyword.span));
                self.add_code(Stmt::Let(Box::new(local)), false, |_| vec![otherwise]);
                return Some(self.graph.target(next));
            }
            Terminator::Yield(item, exit) => {
                self.add_code(
                    Stmt::Expr(
                        Expr::new(Kind::Item(Box::new(item)), Span::call_site()),
                        None,
                    ),
                    false,
                    |_| Vec::new(),
                );
                self.hint(self.graph.target(exit));
                let nodes = self.exit(exit, false);
                self.extend(nodes);
            }
            Terminator::Return(None) => self.push(Node::Complete),
            Terminator::Return(Some(value)) => {
                let span = self.structurer.definition.span;
                let exit = Expr::new(Kind::Return(Some(Box::new(value))), span);
                self.add_code(Stmt::Expr(exit, None), false, |_| Vec::new());
            }
            Terminator::Unreachable => self.push(Node::Unreachable),
        }
        None
    }

    fn add_match(&mut self, scrutinee: Expr, arms: Vec<(hir::ArmHead, PointId)>) {
        // `into_iter(v.iter())` leaves nothing behind, as both results are moved.
        let moved = match &arms[..] {
            [(only, _)] if only.pattern.whole().is_some() => 2,
            _ => 0,
        };
        let has_temporaries = count_calls(&scrutinee) > moved
            || scrutinee.any(&mut |it| matches!(it.kind, Kind::Temporary(id, _) if !self.graph.tables.variables[id].shape.is_inert()));
        let exits: Vec<PointId> = arms.iter().map(|(_, exit)| *exit).collect();
        let arms = arms
            .into_iter()
            .enumerate()
            .map(|(index, (head, _))| (head, build::braced(hole(index), Span::call_site())));
        self.add_code(
            Stmt::Expr(build::matching(scrutinee, arms.collect()), None),
            has_temporaries,
            |_| exits,
        );
    }
}
