//! Follows what closures capture, and what macros do with their arguments.

use super::Field;
use crate::machine::build::Builder;
use crate::machine::graph::{Access, Action, Event, Evidence, PointId, Projection, Taking};
use crate::machine::macros::{self, MacroKind};
use crate::syntax::{is_nested_coroutine, is_word, macro_name};
use syn::{Expr, ExprCall};

/// What making a closure does to a variable, given what its body does.
fn captured(mut event: Event, is_move: bool) -> Event {
    let mut access: Access = event.access().unwrap_or(Access::BorrowMut);
    if is_move {
        // It takes the variable, or just the fields on the way to the first pointer.
        let fields: usize = event
            .path
            .iter()
            .take_while(|it| matches!(it, Projection::Field(_)))
            .count();
        event.path.truncate(fields);
        event.by_name = true;
        access = Access::Take(Evidence::Some);
    } else if !access.may_consume() {
        // The borrow lasts as long as the closure, and that of a part may go through a pointer.
        if !event.path.is_empty() {
            event.path.push(Projection::Deref);
        }
        access = if access.mutates() {
            Access::BorrowMut
        } else {
            Access::Borrow
        };
    }
    event.action = Action::Use(access);
    event
}

impl Builder<'_> {
    /// The events of code that does not run here.
    fn divert(&mut self, trace: impl FnOnce(&mut Self)) -> Vec<Event> {
        let outer: Option<Vec<Event>> = self.diverted.replace(Vec::new());
        let point: Option<PointId> = self.point.take();
        let targets = std::mem::take(&mut self.targets);
        trace(self);
        (self.point, self.targets) = (point, targets);
        std::mem::replace(&mut self.diverted, outer).unwrap_or_default()
    }

    /// What evaluating `expr` would do.
    pub(in crate::machine::build) fn peek(&mut self, expr: &Expr) -> Vec<Event> {
        self.divert(|this| this.trace_value(&mut expr.clone(), Evidence::Some))
    }

    pub(super) fn trace_closure(&mut self, is_move: bool, body: impl FnOnce(&mut Self)) {
        let unsafe_blocks: usize = self.unsafe_blocks;
        let events: Vec<Event> = self.divert(body);
        // A pattern that reads a field may not even capture it.
        let is_taken = |it: &&Event| it.access() != Some(Access::Read) && it.fields().len() == 1;
        let takes_fields: bool = is_move && self.unsafe_blocks == unsafe_blocks;
        let taken = events.iter().filter(|it| takes_fields && is_taken(it));
        let taken: Vec<Field> = taken
            .map(|it| Field {
                variable: it.variable,
                path: it.fields(),
                span: it.span,
            })
            .collect();
        let events = events.into_iter().map(|it| captured(it, is_move));
        // All captures happen at once, so a move of the whole variable has the last word.
        for event in crate::sorted::by_key(events, |event| (event.access(), event.path.is_empty()))
        {
            self.record(event);
        }
        for field in taken {
            self.lose(Some(field), Taking::ByName);
        }
    }

    pub(super) fn trace_by_name(&mut self, trace: impl FnOnce(&mut Self)) {
        for event in self.divert(trace) {
            self.record(Event {
                by_name: true,
                ..event
            });
        }
    }

    pub(super) fn trace_macro(&mut self, call: &mut ExprCall, kind: MacroKind) {
        let is_moving_generator: bool = macros::callee(call).is_some_and(|it| {
            macro_name(it).is_some_and(is_nested_coroutine)
                && it
                    .tokens
                    .clone()
                    .into_iter()
                    .any(|token| is_word(&token, "move"))
        });
        let mut arguments = call.args.iter_mut();
        match kind {
            _ if kind.is_opaque() => {
                let access: Access = if is_moving_generator {
                    Access::Take(Evidence::Some)
                } else {
                    Access::Destructure
                };
                self.trace_by_name(|this| {
                    arguments
                        .by_ref()
                        .for_each(|it| this.trace_place(it, access))
                });
            }
            // It prints the text of its arguments, which is then worth keeping.
            MacroKind::Dbg => {
                arguments
                    .by_ref()
                    .for_each(|it| match crate::machine::syntax::is_place(it) {
                        true => self.trace_by_name(|this| this.trace_value(it, Evidence::Some)),
                        false => self.trace_value(it, Evidence::Some),
                    })
            }
            MacroKind::Write => arguments
                .by_ref()
                .take(1)
                .for_each(|it| self.trace_place(it, Access::Receive)),
            MacroKind::Assert => arguments
                .by_ref()
                .take(1)
                .for_each(|it| self.trace_value(it, Evidence::None)),
            MacroKind::AssertCompare => arguments
                .by_ref()
                .take(2)
                .for_each(|it| self.trace_place(it, Access::Read)),
            _ if kind.format_position().is_some() => {}
            _ => arguments
                .by_ref()
                .for_each(|it| self.trace_value(it, Evidence::Some)),
        }
        let is_assertion: bool = matches!(kind, MacroKind::Assert | MacroKind::AssertCompare);
        let passed: Option<PointId> = self.point;
        if is_assertion {
            self.point = self.join([passed]);
        }
        arguments.for_each(|it| self.trace_place(macros::argument_value(it), Access::Read));
        if is_assertion {
            self.point = self.join([passed]);
        } else if matches!(kind, MacroKind::Panic | MacroKind::Bail) {
            self.point = None;
        }
    }
}
