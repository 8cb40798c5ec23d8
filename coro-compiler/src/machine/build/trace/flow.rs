//! Follows the branches, loops and jumps of yield-free code.

use super::{Field, arms_access};
use crate::machine::build::{Builder, Destination, Target, TargetKind};
use crate::machine::graph::{Access, Action, BlockId, Evidence, JumpId, PointId};
use crate::machine::marks::Mark;
use crate::machine::syntax;
use crate::machine::variables::VariableId;
use proc_macro2::Span;
use syn::{Attribute, Expr, ExprBinary, ExprBlock, ExprIf, ExprMatch, Label, Stmt};

type Points = Vec<Option<PointId>>;

impl Builder<'_> {
    /// Lets the emitter add code at each of `ends`, the branches of the expression with `attributes`.
    fn offer_hooks(&mut self, attributes: &mut Vec<Attribute>, ends: Points) {
        if self.diverted.is_none() {
            ends.iter()
                .flatten()
                .for_each(|end| self.graph.flow[*end].has_hook = true);
            attributes.push(Mark::Branches(self.graph.branches.len()).attribute());
            self.graph.branches.push(ends);
        }
    }

    /// Joins the branches that end at `ends`. They may differ in what is left of a variable if
    /// there have been changes since there were `changes`.
    fn merge(&mut self, attributes: &mut Vec<Attribute>, ends: Points, changes: usize) {
        self.point = self.join(ends.iter().copied());
        if self.changes > changes {
            self.offer_hooks(attributes, ends);
        }
    }

    /// Traces a branch that begins at `from`, and returns its end.
    fn trace_branch(
        &mut self,
        from: Option<PointId>,
        trace: impl FnOnce(&mut Self),
    ) -> Option<PointId> {
        self.point = self.join([from]);
        trace(self);
        self.point
    }

    pub(super) fn trace_lazy(&mut self, lazy: &mut ExprBinary) {
        self.trace_value(&mut lazy.left, Evidence::None);
        let (tested, changes) = (self.point, self.changes);
        let skipped: Option<PointId> = self.join([tested]);
        let evaluated = self.trace_branch(tested, |this| {
            this.trace_value(&mut lazy.right, Evidence::None)
        });
        // No code can be added inside a `let` chain.
        let is_chain: bool = syntax::has_let(&lazy.left) || syntax::has_let(&lazy.right);
        self.merge(
            &mut lazy.attrs,
            vec![skipped, evaluated],
            if is_chain { usize::MAX } else { changes },
        );
    }

    pub(super) fn trace_if(&mut self, branch: &mut ExprIf) {
        self.trace_value(&mut branch.cond, Evidence::None);
        caption!(self.show_if(&branch.cond));
        let (tested, changes) = (self.point, self.changes);
        let then = self.trace_branch(tested, |this| {
            this.lose_to_condition(&branch.cond);
            this.trace_block(&mut branch.then_branch);
        });
        let otherwise = self.trace_branch(tested, |this| {
            if let Some((_, otherwise)) = &mut branch.else_branch {
                this.trace_value(otherwise, Evidence::Some);
            }
        });
        self.merge(&mut branch.attrs, vec![then, otherwise], changes);
    }

    pub(super) fn trace_match(&mut self, choice: &mut ExprMatch) {
        self.trace_place(&mut choice.expr, arms_access(&choice.arms));
        caption!(self.show_match(&choice.expr));
        let (mut unmatched, changes) = (self.point, self.changes);
        let mut ends: Points = Vec::new();
        for arm in &mut choice.arms {
            caption!(self.show_arm(unmatched, arm));
            let mut matched: Option<PointId> = unmatched;
            if let Some((_, guard)) = &mut arm.guard {
                matched =
                    self.trace_branch(unmatched, |this| this.trace_value(guard, Evidence::None));
                caption!(self.show_guard(guard));
                unmatched = self.join([unmatched, matched]);
            }
            ends.push(self.trace_branch(matched, |this| {
                this.lose_to(Field::of(&choice.expr), &arm.pat);
                caption!(this.begin_expression(&arm.body, None));
                this.trace_value(&mut arm.body, Evidence::Some);
                caption!(this.end_statement());
            }));
        }
        self.merge(&mut choice.attrs, ends, changes);
    }

    /// Traces the guard of a split `match`, which can only read the `bindings` of its pattern.
    pub(in crate::machine::build) fn trace_guard(
        &mut self,
        guard: &mut Expr,
        bindings: &[VariableId],
    ) {
        let first: usize = self
            .point
            .map_or(self.graph.flow.node_count(), PointId::index);
        self.trace_through(|this| this.trace_value(guard, Evidence::None));
        for point in (first..self.graph.flow.node_count()).map(PointId::new) {
            for event in &mut self.graph.flow[point].events {
                if event.access().is_some() && bindings.contains(&event.variable) {
                    event.action = Action::Use(Access::Read);
                }
            }
        }
    }

    /// Returns the points that break out of `inside`, and those that continue it.
    fn trace_target(
        &mut self,
        label: &Option<Label>,
        is_loop: bool,
        inside: impl FnOnce(&mut Self),
    ) -> (Points, Points) {
        self.targets.push(Target {
            label: label.as_ref().map(|it| it.name.clone()),
            is_loop,
            kind: TargetKind::Traced {
                breaks: Vec::new(),
                continues: Vec::new(),
            },
        });
        inside(self);
        match self.targets.pop().map(|target| target.kind) {
            Some(TargetKind::Traced { breaks, continues }) => (breaks, continues),
            _ => Default::default(),
        }
    }

    pub(super) fn trace_labelled(&mut self, block: &mut ExprBlock) {
        if block.label.is_none() {
            return self.trace_block(&mut block.block);
        }
        let changes: usize = self.changes;
        let (breaks, _) = self.trace_target(&block.label, false, |this| {
            this.trace_block(&mut block.block)
        });
        let end: Option<PointId> = self.point;
        self.point = self.join(breaks.into_iter().chain([end]));
        if self.changes > changes {
            self.offer_hooks(&mut block.attrs, vec![end]);
        }
    }

    pub(super) fn trace_loop(&mut self, expr: &mut Expr) {
        caption!(self.begin_loop(expr));
        let (attributes, label, condition, body, can_end) = match expr {
            Expr::Loop(it) => (&mut it.attrs, &it.label, None, &mut it.body, false),
            Expr::While(it) => (
                &mut it.attrs,
                &it.label,
                Some(&mut *it.cond),
                &mut it.body,
                true,
            ),
            Expr::ForLoop(it) => {
                self.trace_value(&mut it.expr, Evidence::Strong);
                (&mut it.attrs, &it.label, None, &mut it.body, true)
            }
            _ => return,
        };
        let changes: usize = self.changes;
        let head: Option<PointId> = self.join([self.point]);
        self.point = head;
        let mut end: Option<PointId> = None;
        let (breaks, continues) = self.trace_target(label, true, |this| {
            condition
                .into_iter()
                .for_each(|it| this.trace_value(it, Evidence::None));
            caption!(this.end_statement());
            end = this.join([this.point.filter(|_| can_end)]);
            this.trace_branch(this.point, |this| this.trace_block(body));
        });
        for (source, head) in continues
            .into_iter()
            .chain([self.point])
            .filter_map(|it| it.zip(head))
        {
            self.graph.flow.update_edge(source, head, ());
        }
        if self.changes > changes {
            self.offer_hooks(attributes, vec![self.point, end]);
        }
        self.point = self.join(breaks.into_iter().chain([end]));
    }

    pub(super) fn trace_jump(&mut self, jump: &mut Expr) {
        let (label, value, is_break) = match jump {
            Expr::Break(it) => (it.label.as_ref(), it.expr.as_deref_mut(), true),
            Expr::Continue(it) => (it.label.as_ref(), None, false),
            _ => return,
        };
        let index: Option<usize> = self.target(label);
        if self.diverted.is_none()
            && let Some(&TargetKind::Split {
                follow,
                head,
                destination,
            }) = index.map(|it| &self.targets[it].kind)
        {
            let value: Option<Expr> = value.map(syntax::take);
            return match (is_break, head) {
                (true, _) => self.leave_split(jump, follow, value, destination),
                (false, Some(head)) => self.leave_split(jump, head, None, Destination::Unit),
                (false, None) => {}
            };
        }
        value
            .into_iter()
            .for_each(|it| self.trace_value(it, Evidence::Some));
        let from: Option<PointId> = self.point.take();
        match index.map(|it| &mut self.targets[it].kind) {
            Some(TargetKind::Traced { breaks, .. }) if is_break => breaks.push(from),
            Some(TargetKind::Traced { continues, .. }) => continues.push(from),
            _ => {}
        }
        if let Some(attributes) = syntax::attributes(jump) {
            self.offer_hooks(attributes, vec![from]);
        }
    }

    /// Makes `jump` hand over its value, and marks it for the emitter to replace.
    fn leave_split(
        &mut self,
        jump: &mut Expr,
        to: BlockId,
        value: Option<Expr>,
        destination: Destination,
    ) {
        let needs_unit: bool = !matches!(destination, Destination::Unit | Destination::Discard);
        let value: Option<Expr> = value.or_else(|| needs_unit.then(syntax::unit));
        let mut statements: Vec<Stmt> = value
            .map(|it| self.delivery(it, destination))
            .into_iter()
            .collect();
        statements
            .iter_mut()
            .for_each(|it| self.trace_statement(it));
        let id: JumpId = self.jump(to);
        caption!(self.show_jump(id, jump));
        self.point = None;
        *jump = syntax::breaking(None, None);
        syntax::attributes(jump)
            .into_iter()
            .for_each(|it| it.push(Mark::Jump(id.0).attribute()));
        if !statements.is_empty() {
            statements.push(Stmt::Expr(syntax::take(jump), None));
            *jump = syntax::block(statements, Span::call_site());
        }
    }
}
