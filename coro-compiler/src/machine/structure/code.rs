//! Finishes a statement of the user's with what the analyses have found.
//!
//! Each variable is given its spelling, and holes are made for the code that goes inside it: the
//! exits of its jumps, and at the ends of its branches the moves of a variable into its slot.
//!
//! ```text
//! if c { drop(x) } else if d { break }    =>    if c { drop(x) } else if d { hole 0 } else { hole 1 }
//! ```

use super::Node;
use super::region::Region;
use crate::machine::hir::uses::{self};
use crate::machine::hir::{
    Expr, Kind, LoopHead, Operator, PointId, Spelling, Stmt, VariableId, build,
};
use proc_macro2::Span;
use quote::quote;
use std::rc::Rc;

struct Finisher<'r, 's, 'a> {
    region: &'r mut Region<'s, 'a>,
    holes: Vec<Vec<Node>>,
    /// The statement never runs, so its jumps lead nowhere.
    is_dead: bool,
    /// It is inside a closure, which cannot reach the slots.
    is_in_closure: bool,
}

impl Region<'_, '_> {
    /// The node for `statement`. Its first `branches` holes are left empty.
    pub fn code(&mut self, mut statement: Stmt, branches: usize, is_dead: bool) -> Node {
        let mut finisher = Finisher {
            region: self,
            holes: vec![Vec::new(); branches],
            is_dead,
            is_in_closure: false,
        };
        statement.each_child_mut(&mut |it| finisher.expr(it));
        Node::Code(Rc::new(statement), finisher.holes)
    }
}

/// `value`, followed by the statements of `hole`.
fn then(value: Expr, hole: Expr) -> Expr {
    build::runtime("first", vec![value, build::braced(hole, Span::call_site())])
}

/// `{ hole; value }`
fn after(hole: Expr, value: Expr) -> Expr {
    let statements = vec![Stmt::Expr(hole, None), Stmt::Expr(value, None)];
    build::parenthesised(
        build::block(statements, Span::call_site()),
        Span::call_site(),
    )
}

impl Finisher<'_, '_, '_> {
    fn hole(&mut self, nodes: Vec<Node>) -> Expr {
        self.holes.push(nodes);
        Expr::new(Kind::Hole(self.holes.len() - 1), Span::call_site())
    }

    /// A hole for the stashes at `hook`, if it has any.
    fn stashes(&mut self, hook: Option<PointId>) -> Option<Expr> {
        let nodes = self.region.stashes(hook.filter(|_| !self.is_dead)?);
        (!nodes.is_empty()).then(|| self.hole(nodes))
    }

    fn expr(&mut self, expr: &mut Expr) {
        let hooks = std::mem::take(&mut expr.hooks);
        let was_in_closure = self.is_in_closure;
        self.is_in_closure |= matches!(expr.kind, Kind::Closure(_));
        expr.each_child_mut(&mut |it| self.expr(it));
        self.is_in_closure = was_in_closure;
        match &mut expr.kind {
            Kind::Variable(name) => name.spelling = self.spelling(name.variable, name.occurrence),
            Kind::Jump(jump) if jump.leaves_split_code => {
                *expr = match hooks.implicit.filter(|_| !self.is_dead) {
                    Some(exit) => {
                        let nodes = self.region.exit(exit, true);
                        build::parenthesised(
                            build::braced(self.hole(nodes), Span::call_site()),
                            Span::call_site(),
                        )
                    }
                    None => build::never(),
                };
                return;
            }
            Kind::Operation(it)
                if matches!(it.operator, Operator::Assign) && !self.is_in_closure =>
            {
                let nodes = self.old_values(&mut it.operands[0]);
                if !nodes.is_empty() {
                    *expr = then(expr.take(), self.hole(nodes));
                }
            }
            _ => {}
        }
        if let Some(hole) = self.stashes(hooks.implicit) {
            add_implicit_branch(expr, hole);
        }
        if let Some(hole) = self.stashes(hooks.after) {
            *expr = build::braced(then(expr.take(), hole), Span::call_site());
        }
    }

    fn spelling(&self, id: VariableId, occurrence: usize) -> Spelling {
        match self.region.former(id) {
            Some(former) if former.uses.contains(&occurrence) => Spelling::Former,
            _ if self.region.is_in_place(id) => Spelling::InPlace,
            _ => Spelling::Name,
        }
    }

    /// What drops the old values, held elsewhere, of the variables that `left` assigns.
    fn old_values(&self, left: &mut Expr) -> Vec<Node> {
        if let Some(parts) = uses::assignees(left) {
            return parts
                .iter_mut()
                .flat_map(|it| self.old_values(it))
                .collect();
        }
        let Some(id) = left.variable() else {
            return Vec::new();
        };
        let former = self
            .region
            .former(id)
            .map(|it| Node::ReplaceFormer(id, it.remains.clone()));
        let has_slot = self.region.has_slot(id);
        former
            .into_iter()
            .chain(has_slot.then_some(Node::ClearSlot(id)))
            .collect()
    }
}

/// Puts `hole` on the path of `expr` that has no code of its own. See `Hooks::implicit`.
fn add_implicit_branch(expr: &mut Expr, hole: Expr) {
    let span = Span::call_site();
    match &mut expr.kind {
        Kind::If(it) => it.otherwise = Some(build::braced(hole, span)),
        Kind::Operation(it) => {
            let (is_or, [left, right]) =
                (matches!(it.operator, Operator::Or), &mut it.operands[..])
            else {
                return;
            };
            let mut branches =
                [right.take(), then(build::boolean(is_or), hole)].map(|it| build::braced(it, span));
            if is_or {
                branches.reverse();
            }
            let [holds, fails] = branches;
            *expr = build::parenthesised(build::conditional(left.take(), holds, Some(fails)), span);
        }
        Kind::Block(it) => {
            let inner = build::block(std::mem::take(&mut it.statements), it.braces.span.join());
            it.statements.push(Stmt::Expr(then(inner, hole), None));
        }
        Kind::Jump(it) => match it.value.take() {
            Some(value) => it.value = Some(then(value, hole)),
            None => *expr = after(hole, expr.take()),
        },
        Kind::Loop(it) => {
            let leave = build::braced(after(hole, build::breaking(None, it.id, None)), span);
            match std::mem::replace(&mut it.head, LoopHead::Forever) {
                LoopHead::Forever => {}
                LoopHead::While(condition) => {
                    it.body = build::conditional(condition, it.body.take(), Some(leave))
                }
                LoopHead::For(pattern, items, _) => {
                    let next =
                        build::tokens(quote!(::core::iter::Iterator::next(&mut __items)), span);
                    let arms = vec![
                        build::arm(
                            build::variant(quote!(__coro::Some), pattern),
                            None,
                            it.body.take(),
                        ),
                        build::arm(build::plain_pattern(quote!(__coro::None)), None, leave),
                    ];
                    it.body = build::matching(next, arms);
                    let into_iter =
                        build::path(&["", "core", "iter", "IntoIterator", "into_iter"], span);
                    let arm =
                        build::arm(build::plain_pattern(quote!(mut __items)), None, expr.take());
                    *expr = build::matching(build::call(into_iter, vec![items], span), vec![arm]);
                }
            }
        }
        _ => {}
    }
}
