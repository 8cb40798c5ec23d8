//! Follows the branches, loops and jumps of yield-free code, without changing it.
//!
//! Each branch gets points of its own, within the current block. Where a branch ends, its
//! expression gets a hook, since a variable may have to be put away on one path and not on another:
//!
//! ```text
//! if c { drop(x) }    =>    p0 -+- p1: move x (hook after the block) -+- p3
//!                               +- p2 (hook for the missing else) ----+
//! ```

use super::Builder;
use crate::machine::hir::uses::{self, Evidence};
use crate::machine::hir::{
    ArmHead, Expr, Hooks, If, Jump, Kind, LabelId, Local, Loop, LoopHead, MacroClass, Match,
    Opaque, Operator, Pattern, PointId,
};
use crate::std_macros::StdMacro;

/// A loop or a labelled block of yield-free code, with the points that jump to it.
pub(super) struct Traced {
    label: LabelId,
    is_loop: bool,
    breaks: Vec<Option<PointId>>,
    continues: Vec<Option<PointId>>,
    /// Where a macro may do either.
    hidden: Vec<Option<PointId>>,
}

/// Whether `callee` is one of the functions that are known never to return.
fn diverges(callee: &Expr) -> bool {
    let segments = callee.item_path().map(|it| &it.segments);
    let mut names = segments.into_iter().flatten().rev().map(|it| &it.ident);
    match (names.next(), names.next()) {
        (Some(name), Some(module)) if module == "process" => name == "exit" || name == "abort",
        (Some(name), Some(module)) => module == "__coro" && name == "never",
        _ => false,
    }
}

impl Builder<'_> {
    /// Traces `expr` if control does not simply run through it, and tells whether it did.
    pub(super) fn trace(&mut self, expr: &mut Expr) -> bool {
        let hooks = &mut expr.hooks;
        match &mut expr.kind {
            Kind::If(it) => self.trace_if(it, hooks),
            Kind::Match(it) => self.trace_match(it),
            Kind::Loop(it) => self.trace_loop(it, hooks),
            Kind::Jump(it) => self.trace_jump(it, hooks),
            Kind::Return(value) => {
                value
                    .iter_mut()
                    .for_each(|it| self.value(it, Evidence::Some));
                self.listener.point = None;
            }
            Kind::Block(it) => {
                let was_unsafe = self.is_unsafe;
                self.is_unsafe |= it.unsafety.is_some();
                it.label
                    .iter()
                    .for_each(|(_, label)| self.open(*label, false));
                for statement in &mut it.statements {
                    match statement {
                        crate::machine::hir::Stmt::Let(local) => self.trace_let(local),
                        other => self.statement(other),
                    }
                }
                self.is_unsafe = was_unsafe;
                if let Some(mut traced) = it.label.as_ref().and_then(|_| self.listener.traced.pop())
                {
                    hooks.implicit = self.hook();
                    traced
                        .breaks
                        .extend([hooks.implicit].into_iter().chain(traced.hidden));
                    self.listener.point = self.listener.join(&traced.breaks);
                }
            }
            Kind::Opaque(it) => return self.trace_macro(it, expr.span),
            Kind::Operation(it) => match (&it.operator, &mut it.operands[..]) {
                (Operator::And | Operator::Or, [left, right]) => {
                    self.value(left, Evidence::None);
                    let tested = self.listener.point;
                    self.listener.point = self.listener.join(&[tested]);
                    hooks.implicit = self.hook();
                    let evaluated = self.trace_branch(tested, right);
                    self.listener.point = self.listener.join(&[hooks.implicit, evaluated]);
                }
                (Operator::Call, [callee, arguments @ ..]) if diverges(callee) => {
                    arguments
                        .iter_mut()
                        .for_each(|it| self.value(it, Evidence::Some));
                    self.listener.point = None;
                }
                (Operator::Macro(call), arguments) => {
                    return self.trace_std_macro(call.kind, arguments);
                }
                _ => return false,
            },
            _ => return false,
        }
        true
    }

    /// The current point, where code can then be added.
    fn hook(&mut self) -> Option<PointId> {
        let point = self.listener.point?;
        self.listener.graph.flow[point].has_hook = true;
        Some(point)
    }

    fn open(&mut self, label: LabelId, is_loop: bool) {
        self.listener.traced.push(Traced {
            label,
            is_loop,
            breaks: Vec::new(),
            continues: Vec::new(),
            hidden: Vec::new(),
        });
    }

    /// Traces a branch that begins at `from`, and returns its end.
    fn trace_branch(&mut self, from: Option<PointId>, body: &mut Expr) -> Option<PointId> {
        self.listener.point = self.listener.join(&[from]);
        self.value(body, Evidence::Some);
        body.hooks.after = self.hook();
        body.hooks.after
    }

    /// Goes on where `pattern` has matched `value`, and returns where it has not.
    pub(super) fn test(&mut self, value: &mut Expr, pattern: &Pattern) -> Option<PointId> {
        self.scrutinee(value, &[(pattern, false)]);
        let tested = self.listener.point;
        self.listener.point = self.listener.join(&[tested]);
        self.matched(value, pattern, &[(pattern, false)]);
        tested
    }

    /// Goes on where `condition` holds, and returns where it does not.
    pub(super) fn condition(&mut self, condition: &mut Expr) -> Option<PointId> {
        let is_chain = condition.has_let();
        match &mut condition.kind {
            Kind::Let(it) => self.test(&mut it.1, &it.0),
            Kind::Operation(it) if is_chain => {
                let failures: Vec<_> = it
                    .operands
                    .iter_mut()
                    .map(|link| self.condition(link))
                    .collect();
                self.listener.join(&failures)
            }
            _ => {
                self.value(condition, Evidence::None);
                let tested = self.listener.point;
                self.listener.point = self.listener.join(&[tested]);
                tested
            }
        }
    }

    pub(super) fn trace_let(&mut self, local: &mut Local) {
        let Some(value) = &mut local.value else {
            return;
        };
        let Some(otherwise) = &mut local.otherwise else {
            self.scrutinee(value, &[(&local.pattern, false)]);
            return self.matched(value, &local.pattern, &[(&local.pattern, false)]);
        };
        let failed = self.test(value, &local.pattern);
        let matched = self.listener.point;
        self.listener.point = self.listener.join(&[failed]);
        self.value(otherwise, Evidence::None);
        self.listener.point = matched;
    }

    fn trace_if(&mut self, branch: &mut If, hooks: &mut Hooks) {
        let failed = self.condition(&mut branch.condition);
        let then = self.trace_branch(self.listener.point, &mut branch.then);
        let otherwise = match &mut branch.otherwise {
            Some(otherwise) => self.trace_branch(failed, otherwise),
            None => {
                self.listener.point = self.listener.join(&[failed]);
                hooks.implicit = self.hook();
                hooks.implicit
            }
        };
        self.listener.point = self.listener.join(&[then, otherwise]);
    }

    fn trace_match(&mut self, choice: &mut Match) {
        // The guards are traced in place, while all of the patterns are needed.
        let heads: Vec<(Pattern, bool)> = {
            let patterns = uses::patterns(choice.arms.iter().map(|(head, _)| head)).into_iter();
            patterns
                .map(|(it, is_guarded)| (it.clone(), is_guarded))
                .collect()
        };
        let patterns: Vec<(&Pattern, bool)> =
            heads.iter().map(|(it, guard)| (it, *guard)).collect();
        self.scrutinee(&mut choice.scrutinee, &patterns);
        let (mut unmatched, mut ends) = (self.listener.point, Vec::new());
        for (ArmHead { pattern, guard, .. }, body) in &mut choice.arms {
            self.listener.point = self.listener.join(&[unmatched]);
            if let Some(guard) = guard {
                let failed = self.condition(guard);
                unmatched = self.listener.join(&[unmatched, failed]);
            }
            self.matched(&choice.scrutinee, pattern, &patterns);
            ends.push(self.trace_branch(self.listener.point, body));
        }
        self.listener.point = self.listener.join(&ends);
    }

    fn trace_loop(&mut self, each: &mut Loop, hooks: &mut Hooks) {
        if let LoopHead::For(_, items, _) = &mut each.head {
            self.value(items, Evidence::Strong);
        }
        let head = self.listener.join(&[self.listener.point]);
        self.listener.point = head;
        self.open(each.id, true);
        let failed = match &mut each.head {
            LoopHead::Forever => None,
            LoopHead::While(condition) => self.condition(condition),
            LoopHead::For(..) => head,
        };
        let round = self.listener.point;
        self.listener.point = self.listener.join(&[failed]);
        hooks.implicit = self.hook();
        let end = self.trace_branch(round, &mut each.body);
        let Some(mut traced) = self.listener.traced.pop() else {
            return;
        };
        traced.breaks.push(hooks.implicit);
        traced.continues.push(end);
        // Under `machine` a macro is taken to jump only if the loop could not end otherwise.
        if self.listener.definition.may_fall_back() || traced.breaks.iter().all(Option::is_none) {
            traced.breaks.extend(&traced.hidden);
            traced.continues.extend(&traced.hidden);
        }
        for (source, head) in traced.continues.into_iter().filter_map(|it| it.zip(head)) {
            self.listener.graph.flow.add_edge(source, head);
        }
        self.listener.point = self.listener.join(&traced.breaks);
    }

    fn trace_jump(&mut self, jump: &mut Jump, hooks: &mut Hooks) {
        jump.value
            .iter_mut()
            .for_each(|it| self.value(it, Evidence::Some));
        hooks.implicit = self.hook();
        let cursor = &mut self.listener;
        let from = cursor.point.take();
        let traced = cursor
            .traced
            .iter_mut()
            .rfind(|it| Some(it.label) == jump.target);
        match (traced, from.zip(jump.target)) {
            (Some(traced), _) if jump.is_continue => traced.continues.push(from),
            (Some(traced), _) => traced.breaks.push(from),
            (None, Some((exit, label))) => match cursor.target(label, jump.is_continue) {
                Some(target) => cursor.graph.add_jump(exit, target),
                None => hooks.implicit = None,
            },
            (None, None) => {}
        }
    }

    /// Only a macro that is taken to diverge is traced here. Any other is left to the walk.
    fn trace_macro(&mut self, call: &mut Opaque, span: proc_macro2::Span) -> bool {
        let cursor = &mut self.listener;
        if call.class == MacroClass::Diverging {
            for &id in &call.mentions {
                let event = uses::Event::new(id, uses::Action::Mention, span);
                uses::Listener::record(
                    cursor,
                    uses::Event {
                        is_by_name: true,
                        ..event
                    },
                );
            }
            cursor.point = None;
            return true;
        }
        if call.class.is_unknown() && !cursor.traced.is_empty() {
            let from = cursor.point;
            cursor.point = cursor.join(&[from]);
            let innermost = cursor.traced.iter().rposition(|it| it.is_loop);
            for (index, traced) in cursor.traced.iter_mut().enumerate() {
                if Some(index) == innermost || call.jumps.iter().any(|it| it.target == traced.label)
                {
                    traced.hidden.push(from);
                }
            }
        }
        false
    }

    fn trace_std_macro(&mut self, kind: StdMacro, arguments: &mut [Expr]) -> bool {
        let checked = match kind {
            StdMacro::Assert | StdMacro::AssertCompare => {
                kind.format_position().unwrap_or_default()
            }
            StdMacro::Panic => 0,
            _ => return false,
        };
        let (operands, message) = arguments.split_at_mut(checked.min(arguments.len()));
        // A debug assertion may not run at all.
        self.with(
            |it| &mut it.is_nested,
            |this| this.macro_arguments(kind, operands, 0),
        );
        let passed = self.listener.point;
        self.listener.point = self.listener.join(&[passed]);
        self.macro_arguments(kind, message, checked);
        self.listener.point = self
            .listener
            .join(&[passed.filter(|_| kind != StdMacro::Panic)]);
        true
    }
}
