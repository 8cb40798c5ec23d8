//! Follows yield-free code without changing it, and records what it does to variables.
//!
//! This file has the uses. `flow` has the branches and loops, `captures` the closures and macros, and
//! `losses` the fields that are moved out.

mod captures;
mod flow;
mod losses;

use super::Builder;
use crate::machine::graph::{Access, Action, Event, Evidence, PointId, Projection, Taking};
use crate::machine::macros::{self, MacroKind};
use crate::machine::marks::{self, Mark};
use crate::machine::syntax;
use crate::machine::variables::VariableId;
use crate::walk::visit_mut::{self, VisitMut};
use quote::ToTokens;
use syn::{Arm, Block, Expr, Local, Pat, Stmt, UnOp};

pub(super) use losses::Field;

/// What matching `pattern` does to a place.
pub(super) fn pattern_access(pattern: &Pat) -> Access {
    match pattern {
        Pat::Type(it) => pattern_access(&it.pat),
        Pat::Paren(it) => pattern_access(&it.pat),
        _ if is_moving_binding(pattern) => Access::Take(Evidence::Some),
        // Whatever is left of the `Option` is `None`.
        _ if wrapped_binding(pattern) == Some("Some") => Access::Take(Evidence::None),
        _ if marks::bindings(pattern).is_empty() => Access::Read,
        _ => Access::Destructure,
    }
}

/// The fields that `S { a, b, .. }` binds by value, which leaves the others to be used later.
fn taken_fields(pattern: &Pat) -> Option<Vec<syn::Member>> {
    let Pat::Struct(it) = pattern else {
        return None;
    };
    let is_simple: bool = it.rest.is_some()
        && it.path.segments.len() == 1
        && !it.fields.is_empty()
        && it.fields.iter().all(|field| is_moving_binding(&field.pat));
    is_simple.then(|| it.fields.iter().map(|field| field.member.clone()).collect())
}

fn is_moving_binding(pattern: &Pat) -> bool {
    matches!(pattern, Pat::Ident(it) if it.by_ref.is_none() && it.subpat.is_none() && marks::marked_variable(&it.attrs).is_some())
}

/// The variant, if `pattern` is `Some(x)`, `Ok(x)` or `Err(x)`.
fn wrapped_binding(pattern: &Pat) -> Option<&'static str> {
    let Pat::TupleStruct(it) = pattern else {
        return None;
    };
    let binds: bool = it.elems.len() == 1 && is_moving_binding(&it.elems[0]);
    ["Some", "Ok", "Err"]
        .into_iter()
        .find(|name| binds && it.path.is_ident(name))
}

/// What a `match` does to its scrutinee.
pub(super) fn arms_access(arms: &[Arm]) -> Access {
    match arms {
        [only] if only.guard.is_none() => pattern_access(&only.pat),
        [one, other]
            if one.guard.is_none() && other.guard.is_none() && empties(&one.pat, &other.pat) =>
        {
            Access::Take(Evidence::None)
        }
        _ if arms
            .iter()
            .all(|arm| pattern_access(&arm.pat) == Access::Read) =>
        {
            Access::Read
        }
        _ => Access::Destructure,
    }
}

/// Whether two arms leave nothing of an `Option` or a `Result`.
fn empties(one: &Pat, other: &Pat) -> bool {
    match (wrapped_binding(one), wrapped_binding(other)) {
        (Some("Some"), _) | (Some("Ok"), Some("Err")) | (Some("Err"), Some("Ok")) => true,
        (None, Some("Some")) => one.to_token_stream().to_string() == "None",
        _ => false,
    }
}

/// Visits the operands of an expression that takes them all by value, in the order written.
struct Operands<'a, 'b>(&'a mut Builder<'b>, Evidence);

impl VisitMut for Operands<'_, '_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        self.0.trace_value(expr, self.1);
    }

    fn visit_type_mut(&mut self, _: &mut syn::Type) {}

    fn visit_path_mut(&mut self, _: &mut syn::Path) {}
}

impl Builder<'_> {
    pub(super) fn record(&mut self, event: Event) {
        if let Some(diverted) = &mut self.diverted {
            return diverted.push(event);
        }
        if self.graph.scopes.declaration(event.variable).is_none() {
            return;
        }
        self.graph[self.block].mentions.push(event.variable);
        self.graph.variables[event.variable].is_assigned_indirectly |=
            self.is_indirect && event.action == Action::Assign;
        let changes: bool = matches!(event.action, Action::Assign | Action::Use(Access::Take(_)));
        self.changes +=
            usize::from(changes && !self.graph.variables[event.variable].shape.is_inert());
        if let Some(point) = self.point {
            self.graph.flow[point].events.push(event);
        }
    }

    /// A new point that follows each of `sources`, if any is reachable.
    pub(super) fn join(
        &mut self,
        sources: impl IntoIterator<Item = Option<PointId>>,
    ) -> Option<PointId> {
        let mut joined: Option<PointId> = None;
        for source in sources.into_iter().flatten() {
            let point: PointId = *joined.get_or_insert_with(|| self.graph.add_point(self.block));
            self.graph.flow.update_edge(source, point, ());
        }
        joined
    }

    /// Traces the operand of a terminator, whose successors are kept even if it diverges.
    pub(super) fn trace_through(&mut self, trace: impl FnOnce(&mut Self)) {
        let before: Option<PointId> = self.point;
        trace(self);
        if self.point.is_none() {
            self.point = self.join([before]);
        }
    }

    pub(super) fn trace_statement(&mut self, statement: &mut Stmt) {
        match statement {
            Stmt::Local(local) => {
                self.trace_initialiser(local);
                self.lose_to_let(local);
            }
            Stmt::Expr(expr, _semicolon) => {
                caption!(self.begin_expression(expr, *_semicolon));
                self.trace_value(expr, Evidence::Some);
                caption!(self.end_statement());
            }
            Stmt::Item(_) | Stmt::Macro(_) => {}
        }
    }

    fn trace_block(&mut self, block: &mut Block) {
        block
            .stmts
            .iter_mut()
            .for_each(|it| self.trace_statement(it));
    }

    pub(super) fn trace_initialiser(&mut self, local: &mut Local) {
        caption!(self.begin_let(local));
        let Some(init) = &mut local.init else {
            return;
        };
        match (taken_fields(&local.pat), marks::variable(&init.expr)) {
            (Some(fields), Some(variable)) => {
                let span = syntax::first_span(&init.expr);
                self.graph.variables[variable].is_destructured = true;
                for field in fields {
                    let action: Action = Action::Use(Access::Take(Evidence::Some));
                    self.record(Event {
                        variable,
                        action,
                        path: vec![Projection::Field(field.clone())],
                        by_name: true,
                        occurrence: 0,
                        span,
                    });
                    let path: Vec<syn::Member> = vec![field];
                    self.lose(
                        Some(Field {
                            variable,
                            path,
                            span,
                        }),
                        Taking::ByName,
                    );
                }
            }
            _ => self.trace_place(&mut init.expr, pattern_access(&local.pat)),
        }
        caption!(self.end_statement());
        if let Some((_, otherwise)) = &mut init.diverge {
            let tested: Option<PointId> = self.point;
            self.point = self.join([tested]);
            self.trace_value(otherwise, Evidence::None);
            self.point = self.join([tested]);
        }
    }

    /// Begins the code that runs once the pattern of `local` has matched.
    pub(super) fn lose_to_let(&mut self, local: &Local) {
        let field: Option<Field> = local.init.as_ref().and_then(|it| Field::of(&it.expr));
        self.lose_to(field, &local.pat);
    }

    pub(super) fn trace_place(&mut self, place: &mut Expr, access: Access) {
        self.trace_projected(place, Action::Use(access), Vec::new());
    }

    /// `path` leads from `place` to the part that is used, innermost step last.
    fn trace_projected(&mut self, place: &mut Expr, mut action: Action, mut path: Vec<Projection>) {
        let base: &mut Expr = match place {
            Expr::Path(name) => {
                if let Some(variable) = marks::marked_variable(&name.attrs) {
                    if action == Action::Use(Access::Receive) && path.is_empty() {
                        name.attrs.push(Mark::Receiver.attribute());
                    }
                    self.occurrences += 1;
                    let known = &self.graph.variables[variable];
                    if known.mutable && !known.shape.is_inert() && !path.is_empty() {
                        name.attrs
                            .push(Mark::Occurrence(self.occurrences).attribute());
                    }
                    path.reverse();
                    let span = name.path.segments[0].ident.span();
                    self.record(Event {
                        variable,
                        action,
                        path,
                        by_name: false,
                        occurrence: self.occurrences,
                        span,
                    });
                }
                return;
            }
            Expr::Paren(it) => &mut it.expr,
            Expr::Group(it) => &mut it.expr,
            Expr::Field(it) => {
                path.push(Projection::Field(it.member.clone()));
                &mut it.base
            }
            Expr::Unary(it) if matches!(it.op, UnOp::Deref(_)) => {
                path.push(Projection::Deref);
                &mut it.expr
            }
            Expr::Index(it) => {
                path.push(Projection::Index);
                // Nothing can be moved out through an index.
                if matches!(action, Action::Use(Access::Take(_))) {
                    action = Action::Use(Access::Borrow);
                }
                // The container must still be there once the index has been evaluated.
                self.trace_value(&mut it.index, Evidence::None);
                &mut it.expr
            }
            other => return self.trace_value(other, Evidence::Some),
        };
        if action == Action::Assign && !path.is_empty() {
            action = Action::Use(Access::Refill);
        }
        self.trace_projected(base, action, path);
    }

    fn indirectly(&mut self, trace: impl FnOnce(&mut Self)) {
        let outer: bool = std::mem::replace(&mut self.is_indirect, true);
        trace(self);
        self.is_indirect = outer;
    }

    fn trace_assignee(&mut self, left: &mut Expr) {
        match syntax::assignees(left) {
            Some(parts) => {
                self.indirectly(|this| parts.into_iter().for_each(|part| this.trace_assignee(part)))
            }
            None => self.trace_projected(left, Action::Assign, Vec::new()),
        }
    }

    pub(super) fn trace_value(&mut self, expr: &mut Expr, evidence: Evidence) {
        match expr {
            Expr::Path(_) | Expr::Field(_) | Expr::Index(_) => {
                self.trace_place(expr, Access::Take(evidence));
                if evidence > Evidence::None {
                    self.lose(Field::of(expr), Taking::Value);
                }
            }
            Expr::Unary(it) if matches!(it.op, UnOp::Deref(_)) => {
                self.trace_place(expr, Access::Take(Evidence::None))
            }
            Expr::Paren(it) => self.trace_value(&mut it.expr, evidence),
            Expr::Group(it) => self.trace_value(&mut it.expr, evidence),
            Expr::Reference(it) if it.mutability.is_some() => {
                self.trace_place(&mut it.expr, Access::BorrowMut)
            }
            Expr::Reference(it) => self.trace_place(&mut it.expr, Access::Borrow),
            Expr::RawAddr(it) => match it.mutability {
                syn::PointerMutability::Mut(_) => self.trace_place(&mut it.expr, Access::BorrowMut),
                syn::PointerMutability::Const(_) => self.trace_place(&mut it.expr, Access::Borrow),
            },
            Expr::Let(it) => self.trace_place(&mut it.expr, pattern_access(&it.pat)),
            Expr::Assign(it) => {
                match syntax::assignees(&mut it.left).map(|parts| parts.is_empty()) {
                    Some(true) => self.trace_place(&mut it.right, Access::Read),
                    Some(false) => self.trace_place(&mut it.right, Access::Destructure),
                    None => self.trace_value(&mut it.right, Evidence::Some),
                }
                self.trace_assignee(&mut it.left);
            }
            Expr::Binary(it) if syntax::is_lazy(&it.op) => self.trace_lazy(it),
            Expr::Binary(it) if syntax::is_comparison(&it.op) => {
                self.trace_place(&mut it.left, Access::Read);
                self.trace_place(&mut it.right, Access::Read);
            }
            Expr::Binary(it) if syntax::is_compound_assignment(&it.op) => {
                self.trace_value(&mut it.right, Evidence::None);
                self.trace_place(&mut it.left, Access::Update);
            }
            Expr::Binary(it) if losses::appends_text(it) => {
                self.trace_value(&mut it.left, Evidence::None);
                self.lose(Field::of(&it.left), Taking::Value);
                self.trace_value(&mut it.right, Evidence::None);
            }
            Expr::MethodCall(it) => {
                let consumes: bool =
                    it.method == "into" || it.method.to_string().starts_with("into_");
                let access: Access = match consumes {
                    true if it.method == "into" => Access::Take(Evidence::Some),
                    true => Access::Take(Evidence::Strong),
                    false => Access::Receive,
                };
                self.trace_call(&mut it.receiver, access, it.args.iter_mut(), Evidence::Some);
                match Field::of(&it.receiver) {
                    field if consumes => self.lose(field, Taking::Value),
                    Some(field) => self.lose_to_method(field, &it.method),
                    None => {}
                }
            }
            Expr::Call(call) => match macros::call_kind(call) {
                Some(kind @ (MacroKind::Assert | MacroKind::AssertCompare)) => {
                    self.indirectly(|this| this.trace_macro(call, kind))
                }
                Some(kind) => self.trace_macro(call, kind),
                None => self.trace_function_call(call),
            },
            Expr::Struct(it) => {
                it.fields
                    .iter_mut()
                    .for_each(|field| self.trace_value(&mut field.expr, Evidence::Some));
                if let Some(base) = &mut it.rest {
                    self.trace_place(base, Access::Destructure);
                }
            }
            Expr::Closure(it) => self.trace_closure(it.capture.is_some(), |this| {
                this.trace_value(&mut it.body, Evidence::Some)
            }),
            Expr::Async(it) => {
                self.trace_closure(it.capture.is_some(), |this| this.trace_block(&mut it.block))
            }
            Expr::Unsafe(it) => self.in_unsafe(|this| this.trace_block(&mut it.block)),
            Expr::Block(it) => self.trace_labelled(it),
            Expr::If(it) => self.trace_if(it),
            Expr::Match(it) => self.trace_match(it),
            Expr::Loop(_) | Expr::While(_) | Expr::ForLoop(_) => self.trace_loop(expr),
            Expr::Break(_) | Expr::Continue(_) => self.trace_jump(expr),
            Expr::Return(it) => {
                it.expr
                    .iter_mut()
                    .for_each(|value| self.trace_value(value, Evidence::Some));
                self.point = None;
            }
            Expr::Const(_) | Expr::Lit(_) => {}
            Expr::Binary(_) | Expr::Unary(_) | Expr::Cast(_) | Expr::Range(_) => {
                visit_mut::visit_expr_mut(&mut Operands(self, Evidence::None), expr);
            }
            _ => visit_mut::visit_expr_mut(&mut Operands(self, Evidence::Some), expr),
        }
    }

    fn trace_function_call(&mut self, call: &mut syn::ExprCall) {
        let name: String = match &*call.func {
            Expr::Path(it) => it
                .path
                .segments
                .iter()
                .map(|it| format!("::{}", it.ident))
                .collect(),
            Expr::Verbatim(it) => it.to_string().replace(' ', ""),
            _ => String::new(),
        };
        let consumes: bool = name.ends_with("::drop") || name.ends_with("::into_iter");
        let evidence: Evidence = if consumes {
            Evidence::Strong
        } else {
            Evidence::Some
        };
        self.trace_call(
            &mut call.func,
            Access::Receive,
            call.args.iter_mut(),
            evidence,
        );
        let diverging: [&str; 3] = ["::process::exit", "::process::abort", "__coro::never"];
        if diverging.iter().any(|it| name.ends_with(it)) {
            self.point = None;
        }
    }

    /// A receiver that is a variable must still be there once the arguments have been evaluated.
    fn trace_call<'e>(
        &mut self,
        receiver: &mut Expr,
        access: Access,
        arguments: impl Iterator<Item = &'e mut Expr>,
        evidence: Evidence,
    ) {
        let is_variable: bool =
            marks::variable(receiver).is_some() || Field::of(receiver).is_some();
        if !is_variable {
            self.trace_place(receiver, access);
        }
        let earlier: usize = self.graph[self.block].mentions.len();
        arguments.for_each(|it| self.trace_value(it, evidence));
        // In the state, a receiver without `mut` is borrowed exclusively to find out what it allows.
        let is_contested = |id: VariableId| {
            let variable = &self.graph.variables[id];
            !variable.mutable
                && !variable.shape.is_inert()
                && self.graph[self.block].mentions[earlier..].contains(&id)
        };
        if marks::variable(receiver).is_some_and(is_contested) {
            self.trace_by_name(|this| this.trace_place(receiver, access));
        } else if is_variable {
            self.trace_place(receiver, access);
        }
    }
}
