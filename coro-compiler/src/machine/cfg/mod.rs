//! Builds the paper's control-flow graph from the core language. Every yield ends a block.
//!
//! ```text
//! let mut n = 0; loop { yield n; n += 1 }    =>    B0: let mut n = 0; loop B2
//!                                                  B2: yield n; resume at B3
//!                                                  B3: n += 1; goto B2
//! ```
//!
//! This file has the statements that make blocks. `trace` follows the code that does not yield,
//! `dead` keeps the code that never runs, `graph` is the result and `scopes` says what is in scope.

mod dead;
mod flow;
mod graph;
mod scopes;
mod trace;

pub(super) use flow::{Direction, Flow};
pub(super) use graph::{BlockId, Graph, START, Statement, Terminator};
pub(super) use scopes::{Entry, EntryId, Open, Scopes};

use super::desugar::{self, Braces, Core};
use super::hir::uses::{self, Action, Event, Evidence, Listener, Walk};
use super::hir::{
    ArmHead, Expr, LabelId, Local, Operator, Origin, PointId, Shape, Site, VariableId,
};
use crate::definition::Definition;
use crate::front::types::{is_an_owner, wraps_an_owner};

pub(super) fn build(core: Core, definition: &Definition) -> Graph {
    let mut graph = Graph {
        flow: Flow::default(),
        blocks: Vec::new(),
        yields: Vec::new(),
        scopes: Scopes::default(),
        tables: core.tables,
    };
    let block = graph.add_block(EntryId::default());
    let mut builder: Builder<'_> = Walk::new(Cursor {
        definition,
        point: Some(graph[block].entry),
        graph,
        block,
        scope: EntryId::default(),
        positions: 0,
        targets: Vec::new(),
        traced: Vec::new(),
        guarded: Vec::new(),
    });
    let outer = builder.listener.graph.tables.outer.clone();
    builder.listener.declare(&outer, &Action::Bind);
    builder.statements(core.statements);
    let mut graph = builder.listener.graph;
    graph.scopes.finish();
    graph
}

type Builder<'a> = Walk<Cursor<'a>>;

/// Where in the graph the next code goes.
struct Cursor<'a> {
    definition: &'a Definition,
    graph: Graph,
    block: BlockId,
    /// `None` in unreachable code.
    point: Option<PointId>,
    scope: EntryId,
    positions: usize,
    /// The blocks and loops that yield, from the outside in.
    targets: Vec<Target>,
    /// Those that do not, which are all inside the others.
    traced: Vec<trace::Traced>,
    /// The variables of the pattern whose guard is being traced. A guard can only read them.
    guarded: Vec<VariableId>,
}

struct Target {
    label: LabelId,
    is_loop: bool,
    /// Its head if it is a loop, and else what follows it.
    block: BlockId,
}

impl Listener for Cursor<'_> {
    fn record(&mut self, mut event: Event) {
        let origin = self.graph.tables.variables[event.variable].origin;
        if let (Origin::Temporary(_), Action::Bind, Some(_)) = (origin, &event.action, self.point) {
            self.scope = self
                .graph
                .scopes
                .add(self.scope, Entry::Variable(event.variable));
        }
        // A variable that lives and dies inside yield-free code is rustc's affair alone.
        if self.graph.scopes.declaration(event.variable).is_none() {
            return;
        }
        if event.action.is_use() && self.guarded.contains(&event.variable) {
            event.action = Action::Read;
        }
        self.graph[self.block].mentions.push(event.variable);
        if let Some(point) = self.point {
            self.graph.flow[point].events.push(event);
        }
    }

    fn intercept(walk: &mut Walk<Self>, expr: &mut Expr) -> bool {
        walk.trace(expr)
    }
}

impl Cursor<'_> {
    /// A new point that follows each of `sources`, if any is reachable.
    fn join(&mut self, sources: &[Option<PointId>]) -> Option<PointId> {
        let mut joined = None;
        for &source in sources.iter().flatten() {
            let point = *joined.get_or_insert_with(|| self.graph.add_point(self.block));
            self.graph.flow.add_edge(source, point);
        }
        joined
    }

    /// A new point that follows `source`, or else `fallback`. The successors of a terminator are
    /// kept even if its operand diverges.
    fn fork(&mut self, source: Option<PointId>, fallback: PointId) -> PointId {
        self.join(&[source.or(Some(fallback))]).unwrap_or(fallback)
    }

    fn start(&mut self, block: BlockId) {
        self.point = self
            .graph
            .is_reachable(block)
            .then(|| self.graph[block].entry);
        (self.block, self.scope) = (block, self.graph[block].scope);
        // Odd positions are left for the blocks that later passes add.
        self.positions += 2;
        self.graph[block].position = self.positions;
    }

    /// Starts a block that only `exit` leads to. `bound` are the variables that it begins with.
    fn start_branch(&mut self, exit: PointId, scope: EntryId) {
        let block = self.graph.add_block(scope);
        self.graph.connect(exit, block);
        self.start(block);
    }

    /// Ends the current block. Until the next `start`, the code is unreachable.
    fn terminate(&mut self, terminator: Terminator) {
        self.graph[self.block].terminator = terminator;
        self.point = None;
    }

    /// Ends the current block with a jump to `target`, if it can get that far.
    fn leave(&mut self, target: BlockId, terminator: fn(PointId) -> Terminator) {
        if let Some(exit) = self.point {
            self.graph.add_jump(exit, target);
            self.terminate(terminator(exit));
        }
    }

    fn push(&mut self, statement: Statement) {
        self.graph[self.block].statements.push(statement);
    }

    fn enter(&mut self, entry: Entry) {
        self.scope = self.graph.scopes.add(self.scope, entry);
        self.push(Statement::Enter(self.scope));
    }

    fn declare(&mut self, variables: &[VariableId], action: &Action) {
        for &id in variables {
            self.scope = self.graph.scopes.add(self.scope, Entry::Variable(id));
            let span = self.graph.tables.variables[id].ident.span();
            self.record(Event::new(id, action.clone(), span));
        }
    }

    /// Begins a branch whose pattern has bound `variables`.
    fn bind(&mut self, variables: Vec<VariableId>) {
        if !variables.is_empty() {
            self.declare(&variables, &Action::Bind);
            self.push(Statement::Bound(variables));
        }
    }

    fn target(&self, label: LabelId, is_loop: bool) -> Option<BlockId> {
        let is_meant = |it: &&Target| it.label == label && it.is_loop == is_loop;
        self.targets.iter().rfind(is_meant).map(|it| it.block)
    }

    fn jump(&mut self, label: LabelId, is_loop: bool) {
        if let Some(target) = self.target(label, is_loop) {
            self.leave(target, Terminator::Goto);
        }
    }
}

impl Builder<'_> {
    fn statements(&mut self, statements: Vec<desugar::Statement>) {
        let mut rest = statements.into_iter();
        while let Some(statement) = rest.next() {
            let (block, scope) = (self.listener.block, self.listener.scope);
            // Plain code stays in its block, and whatever else diverges is the end of that block.
            let is_plain = matches!(
                statement,
                desugar::Statement::Code(_) | desugar::Statement::Let(_)
            );
            let index = self.listener.graph[block].statements.len() + usize::from(is_plain);
            self.lower(statement);
            if self.listener.point.is_none() {
                return self.keep_dead_code(rest.collect(), block, scope, index);
            }
        }
    }

    fn lower(&mut self, statement: desugar::Statement) {
        use desugar::Statement::*;
        match statement {
            Code(mut code) => {
                self.statement(&mut code);
                self.listener.push(Statement::Code(code));
            }
            Let(mut local) => {
                self.trace_let(&mut local);
                self.declare(local);
            }
            Item(mut local) => {
                local.value.iter_mut().for_each(|it| self.item(it));
                self.declare(local);
            }
            Dead(mut code) => {
                let point = self.listener.point.take();
                self.statement(&mut code);
                self.listener.point = point;
                self.listener.push(Statement::Dead(code));
            }
            Macro(definition) => self.listener.enter(Entry::Macro(definition)),
            Yield(item, site) => self.suspend(item, site),
            Block {
                label,
                braces,
                body,
            } => self.block(label, braces, body),
            Loop { label, body } => self.repeat(label, body),
            If {
                condition,
                then,
                otherwise,
            } => self.branch(condition, then, otherwise),
            Match { scrutinee, arms } => self.choose(scrutinee, arms),
            LetElse { local, otherwise } => self.let_else(local, otherwise),
            Break(label) => self.listener.jump(label, false),
            Continue(label) => self.listener.jump(label, true),
            Return(mut value) => {
                value
                    .iter_mut()
                    .for_each(|it| self.value(it, Evidence::Some));
                self.listener.terminate(Terminator::Return(value));
            }
        }
    }

    fn declare(&mut self, local: Local) {
        let action = match local.value {
            Some(_) => Action::Bind,
            None => Action::Declare,
        };
        self.listener
            .declare(&Vec::from_iter(local.pattern.variables()), &action);
        self.listener.push(Statement::Let(local));
    }

    /// Traces the operand of a yield. The yielded type says how likely it is to be moved.
    fn item(&mut self, item: &mut Expr) {
        let ty = &self.listener.definition.yield_type;
        if let crate::machine::hir::Kind::Operation(it) = &mut item.kind
            && let (Operator::Call, [variant, inner]) = (&it.operator, &mut it.operands[..])
            && variant
                .item_path()
                .is_some_and(|it| it.is_ident("Ok") || it.is_ident("Some"))
            && wraps_an_owner(ty)
        {
            return self.value(inner, Evidence::Strong);
        }
        let evidence = match Shape::of_type(ty).is_copy() {
            true => Evidence::None,
            false if is_an_owner(ty) => Evidence::Strong,
            false => Evidence::Some,
        };
        self.value(item, evidence);
    }

    fn suspend(&mut self, mut item: Expr, site: Site) {
        let Some(before) = self.listener.point else {
            return;
        };
        self.item(&mut item);
        let cursor = &mut self.listener;
        let exit = cursor.point.unwrap_or_else(|| cursor.fork(None, before));
        let resume = cursor.graph.add_block(cursor.scope);
        cursor.graph.add_jump(exit, resume);
        cursor.graph.yields.push((exit, site));
        cursor.terminate(Terminator::Yield(item, exit));
        cursor.start(resume);
    }

    fn block(&mut self, label: LabelId, braces: Braces, body: Vec<desugar::Statement>) {
        let cursor = &mut self.listener;
        let follow = cursor.graph.add_block(cursor.scope);
        let was_unsafe = self.is_unsafe;
        self.is_unsafe |= braces.unsafety.is_some();
        self.listener.enter(Entry::Open(Open { follow, braces }));
        self.within(label, false, follow, body);
        self.is_unsafe = was_unsafe;
        self.listener.start(follow);
    }

    fn repeat(&mut self, label: LabelId, body: Vec<desugar::Statement>) {
        let cursor = &mut self.listener;
        let head = cursor.graph.add_block(cursor.scope);
        cursor.graph[head].scope = cursor.graph.scopes.add(cursor.scope, Entry::Loop { head });
        cursor.leave(head, Terminator::Loop);
        cursor.start(head);
        self.within(label, true, head, body);
    }

    /// Builds `body`, which goes on to `block` where it ends or jumps to `label`.
    fn within(
        &mut self,
        label: LabelId,
        is_loop: bool,
        block: BlockId,
        body: Vec<desugar::Statement>,
    ) {
        self.listener.targets.push(Target {
            label,
            is_loop,
            block,
        });
        self.arm(body);
        self.listener.targets.pop();
    }

    /// Builds a branch. A construct with branches is the last statement of its block or its loop,
    /// so each branch goes on as that does.
    fn arm(&mut self, body: Vec<desugar::Statement>) {
        self.statements(body);
        if let Some(target) = self.listener.targets.last().map(|it| it.block) {
            self.listener.leave(target, Terminator::Goto);
        }
    }

    fn branch(
        &mut self,
        mut condition: Expr,
        then: Vec<desugar::Statement>,
        otherwise: Vec<desugar::Statement>,
    ) {
        let Some(before) = self.listener.point else {
            return;
        };
        let failed = self.condition(&mut condition);
        let cursor = &mut self.listener;
        let exits = (
            cursor.fork(cursor.point, before),
            cursor.fork(failed, before),
        );
        let (scope, bound) = (cursor.scope, condition.let_bindings());
        cursor.terminate(Terminator::If {
            condition,
            then: exits.0,
            otherwise: exits.1,
        });
        cursor.start_branch(exits.0, scope);
        cursor.bind(bound);
        self.arm(then);
        self.listener.start_branch(exits.1, scope);
        self.arm(otherwise);
    }

    fn choose(&mut self, mut scrutinee: Expr, arms: Vec<(ArmHead, Vec<desugar::Statement>)>) {
        let Some(before) = self.listener.point else {
            return;
        };
        let heads: Vec<ArmHead> = arms.iter().map(|(head, _)| head.clone()).collect();
        let patterns = uses::patterns(heads.iter());
        self.scrutinee(&mut scrutinee, &patterns);
        let (block, scope) = (self.listener.block, self.listener.scope);
        let mut unmatched = self.listener.point.unwrap_or(before);
        let mut exits = Vec::new();
        for (mut head, body) in arms {
            let cursor = &mut self.listener;
            (cursor.block, cursor.scope) = (block, scope);
            let mut exit = cursor.fork(None, unmatched);
            let mut bound: Vec<VariableId> = head.pattern.variables().collect();
            cursor.point = Some(exit);
            cursor.declare(&bound, &Action::Bind);
            if let Some(guard) = &mut head.guard {
                cursor.guarded.clone_from(&bound);
                let failed = self.condition(guard);
                let cursor = &mut self.listener;
                cursor.guarded.clear();
                unmatched = cursor.join(&[Some(unmatched), failed]).unwrap_or(unmatched);
                exit = cursor.fork(cursor.point, exit);
                cursor.point = Some(exit);
                cursor.declare(&guard.let_bindings(), &Action::Bind);
                bound.extend(guard.let_bindings());
            }
            self.matched(&scrutinee, &head.pattern, &patterns);
            self.listener.start_branch(exit, self.listener.scope);
            if !bound.is_empty() {
                self.listener.push(Statement::Bound(bound));
            }
            self.arm(body);
            exits.push((head, exit));
        }
        self.listener.block = block;
        self.listener.terminate(Terminator::Match {
            scrutinee,
            arms: exits,
        });
    }

    fn let_else(&mut self, mut local: Local, body: Vec<desugar::Statement>) {
        let (Some(before), Some(value)) = (self.listener.point, &mut local.value) else {
            return;
        };
        let failed = self.test(value, &local.pattern);
        let cursor = &mut self.listener;
        let (otherwise, next) = (
            cursor.fork(failed, before),
            cursor.fork(cursor.point, before),
        );
        let (scope, bound) = (cursor.scope, local.pattern.variables().collect());
        cursor.terminate(Terminator::LetElse {
            local,
            otherwise,
            next,
        });
        cursor.start_branch(otherwise, scope);
        self.statements(body);
        self.listener.start_branch(next, scope);
        self.listener.bind(bound);
    }
}

#[cfg(test)]
mod tests {
    use crate::machine::testing::graph;

    #[test]
    fn only_a_construct_with_a_yield_makes_blocks() {
        assert_eq!(
            graph("if a() { b() } else { c() } loop { d() }")
                .in_order()
                .len(),
            1
        );
        assert_eq!(graph("a(); yield_!(); b();").in_order().len(), 2);
    }

    #[test]
    fn a_break_in_yield_free_code_is_an_edge() {
        let graph = graph("loop { yield_!(); if a() { break } } b();");
        let resume = graph.target(graph.yields[0].0);
        assert_eq!(graph.successors(resume).count(), 2);
    }

    #[test]
    fn a_yield_that_cannot_be_reached_is_not_in_the_graph() {
        assert_eq!(graph("yield_!(); return; yield_!();").yields.len(), 1);
    }
}
