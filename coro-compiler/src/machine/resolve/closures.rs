//! Works out what making a closure does to the variables around it.
//!
//! ```text
//! || total += x.len()    =>    a mutable borrow of total, and whatever x.len() does to x
//! ```

use super::Resolver;
use super::patterns::{Refutable, Subject};
use crate::machine::hir::uses::{self, Action, Event, Evidence, Projection};
use crate::machine::hir::{Closure, Expr, Kind, Origin, Shape};
use crate::sorted;

impl Resolver<'_> {
    /// `syntax` is a closure or an `async` block.
    pub(super) fn closure(&mut self, mut syntax: syn::Expr) -> Expr {
        let (depth, first_local) = (self.scope.depth(), self.scope.variables.len());
        let targets = std::mem::take(&mut self.targets);
        self.closures += 1;
        let (mut body, is_move, span) = match &mut syntax {
            syn::Expr::Async(it) => {
                let stmts = std::mem::take(&mut it.block.stmts);
                let block = syn::Block {
                    stmts,
                    ..it.block.clone()
                };
                let body = self.block(block, None, None);
                (body, it.capture.is_some(), it.async_token.span)
            }
            syn::Expr::Closure(it) => {
                for input in &it.inputs {
                    self.pattern(input.clone(), Refutable::No, Subject::Shape(Shape::Unknown));
                }
                let body = self.expr(std::mem::replace(&mut it.body, syn::Expr::PLACEHOLDER));
                let span = it.capture.map_or(it.or1_token.span, |it| it.span);
                (body, it.capture.is_some(), span)
            }
            _ => return self.expr(syntax),
        };
        self.closures -= 1;
        self.targets = targets;
        self.scope.leave(depth);

        let variables = &self.scope.variables;
        let is_captured = |it: &Event| {
            it.variable.0 < first_local || variables[it.variable].origin == Origin::Outer
        };
        let events = uses::events(&mut body).into_iter().filter(is_captured);
        let drops_on_time = self.definition.may_fall_back();
        // All captures happen at once, so a move of the whole variable has the last word.
        let rank = |it: &Event| {
            (
                it.action.may_move(),
                it.action.evidence(),
                it.path.is_empty(),
            )
        };
        let captures = sorted::by_key(events.map(|it| captured(it, is_move, drops_on_time)), rank);
        let closure = Closure {
            syntax,
            body,
            is_move,
            captures,
        };
        Expr::new(Kind::Closure(Box::new(closure)), span)
    }
}

/// What making a closure does to a variable, given what its body does.
fn captured(mut event: Event, is_move: bool, drops_on_time: bool) -> Event {
    event.is_in_closure = true;
    if is_move {
        // It takes the variable, or just the fields on the way to the first pointer.
        event.path.truncate(event.fields().len());
        event.is_by_name = true;
        // A pattern captures only the parts that it binds, and a macro may not use the name at all.
        event.action = match event.action {
            Action::Inspect { .. } | Action::Match(_) | Action::Mention if drops_on_time => {
                Action::Mention
            }
            _ => Action::Move(Evidence::Some),
        };
    } else if let Action::Match(_) = event.action {
        // To ask about the types of its bindings, the closure would have to capture more.
        event.action = Action::Mention;
    } else if !event.action.may_move() {
        // The borrow lasts as long as the closure, and that of a part may go through a pointer.
        if !event.path.is_empty() {
            event.path.push(Projection::Deref);
        }
        let is_mutable = event.action.writes();
        event.action = Action::Borrow { is_mutable };
    }
    event
}
