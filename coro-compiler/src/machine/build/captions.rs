//! Notes the code of each point, and the condition on each edge out of it. Only drawings use them.
//!
//! A point's exits are listed in the order in which the builder adds its edges.

use super::Builder;
use crate::machine::graph::{JumpId, PointId, Terminator};
use crate::machine::inspect::{Caption, Exit, Line, has_branches, is_branching};
use syn::{Arm, Expr, Local, Stmt, Token};

impl Builder<'_> {
    fn show(&mut self, point: Option<PointId>, caption: Caption) {
        if let Some(point) = point {
            let known: &mut Caption = self.graph.captions.points.entry(point).or_default();
            known.lines.extend(caption.lines);
            known.exits.extend(caption.exits);
        }
    }

    /// Shows `caption` at the matching `end_statement`, after the branches that are inside it.
    fn defer(&mut self, caption: Caption) {
        self.graph.captions.deferred.push(caption);
    }

    pub(super) fn end_statement(&mut self) {
        let caption: Caption = self.graph.captions.deferred.pop().unwrap_or_default();
        self.show(self.point, caption);
    }

    pub(super) fn begin_expression(&mut self, expr: &Expr, semicolon: Option<Token![;]>) {
        if is_branching(expr) {
            return self.defer(Caption::default());
        }
        let caption: Caption = Caption::new(Line::Code(Stmt::Expr(expr.clone(), semicolon)), []);
        // No point follows a jump.
        if has_branches(expr) && !matches!(expr, Expr::Return(_) | Expr::Break(_)) {
            return self.defer(caption);
        }
        self.show(self.point, caption);
        self.defer(Caption::default());
    }

    pub(super) fn begin_let(&mut self, local: &Local) {
        let mut local: Local = local.clone();
        let Some(init) = &mut local.init else {
            return self.show(self.point, Caption::new(Line::Code(Stmt::Local(local)), []));
        };
        let exits: Option<[Exit; 2]> = init.diverge.take().map(|_| Exit::of_let_else(&local));
        let line: Line = Line::Code(Stmt::Local(local));
        self.defer(Caption::new(line, exits.into_iter().flatten()));
    }

    pub(super) fn begin_loop(&mut self, expr: &Expr) {
        self.defer(match expr {
            Expr::While(it) => {
                Caption::new(Line::While((*it.cond).clone()), [Exit::False, Exit::True])
            }
            Expr::ForLoop(it) => Caption::new(
                Line::For(it.pat.clone(), it.expr.clone()),
                [Exit::Done, Exit::Pattern((*it.pat).clone(), None)],
            ),
            _ => Caption::new(Line::Loop, []),
        });
    }

    pub(super) fn show_if(&mut self, condition: &Expr) {
        let line: Line = Line::If(condition.clone());
        self.show(self.point, Caption::new(line, [Exit::True, Exit::False]));
    }

    pub(super) fn show_match(&mut self, scrutinee: &Expr) {
        self.show(self.point, Caption::new(Line::Match(scrutinee.clone()), []));
    }

    pub(super) fn show_arm(&mut self, unmatched: Option<PointId>, arm: &Arm) {
        let mut caption: Caption = Caption::default();
        caption.exits.push(Exit::Pattern(arm.pat.clone(), None));
        caption
            .exits
            .extend(arm.guard.iter().map(|_| Exit::Otherwise));
        self.show(unmatched, caption);
    }

    pub(super) fn show_guard(&mut self, guard: &Expr) {
        let line: Line = Line::If(guard.clone());
        self.show(self.point, Caption::new(line, [Exit::False, Exit::True]));
    }

    /// Keeps a `break` or `continue` as it was written.
    pub(super) fn show_jump(&mut self, id: JumpId, jump: &Expr) {
        let mut jump: Expr = jump.clone();
        if let Expr::Break(it) = &mut jump {
            it.expr = None;
        }
        self.graph.captions.jumps.insert(id.0, jump);
    }

    pub(super) fn show_terminator(&mut self, terminator: &Terminator) {
        let caption: Caption = match terminator {
            Terminator::If { condition, .. } => return self.show_if(condition),
            Terminator::LetElse { local, .. } => Caption {
                lines: Vec::new(),
                exits: Exit::of_let_else(local).into(),
            },
            Terminator::Yield(value, jump) => Caption::new(Line::Yield(value.clone(), *jump), []),
            Terminator::Return(value) => Caption::new(Line::Return(value.clone()), []),
            _ => return,
        };
        self.show(self.point, caption);
    }
}
