//! Decides how an operand waits for the yields of later operands.
//!
//! A value is evaluated into a temporary. A place is left where it is, so that `v.push(yield_!())`
//! holds no borrow: naming it has no effect, provided that the later operands do not change it.

use super::Builder;
use super::operands::{self, Operand, Role};
use crate::machine::graph::{Access, Event, Projection, overlap};
use crate::machine::macros::{self, MacroKind};
use crate::machine::marks::{self, Mark};
use crate::machine::shape::Shape;
use crate::machine::syntax;
use crate::machine::variables::VariableId;
use crate::walk::visit_mut::{self, VisitMut};
use proc_macro2::Span;
use quote::quote_spanned;
use syn::{Expr, Pat, Stmt, UnOp};

/// Whether `expr` is built from literals and constants, so that a borrow of it may be `'static`.
fn is_constant(expr: &Expr) -> bool {
    match syntax::unwrapped(expr) {
        Expr::Lit(_) => true,
        Expr::Path(_) => marks::variable(expr).is_none(),
        Expr::Array(it) => it.elems.iter().all(is_constant),
        Expr::Tuple(it) => it.elems.iter().all(is_constant),
        Expr::Repeat(it) => is_constant(&it.expr),
        Expr::Reference(it) => is_constant(&it.expr),
        Expr::Unary(it) => !matches!(it.op, UnOp::Deref(_)) && matches!(*it.expr, Expr::Lit(_)),
        _ => false,
    }
}

/// Whether `expr` is the name of a function, going by its case.
fn is_function(expr: &Expr) -> bool {
    let is_lower_case =
        |it: &syn::PathSegment| !it.ident.to_string().starts_with(char::is_uppercase);
    matches!(expr, Expr::Path(it) if marks::variable(expr).is_none() && it.path.segments.last().is_some_and(is_lower_case))
}

/// The variable that a place is part of, and the way to that part.
fn root(place: &Expr) -> Option<(VariableId, Vec<Projection>)> {
    let (base, step): (&Expr, Projection) = match syntax::unwrapped(place) {
        Expr::Field(it) => (&it.base, Projection::Field(it.member.clone())),
        Expr::Index(it) => (&it.expr, Projection::Index),
        Expr::Unary(it) if matches!(it.op, UnOp::Deref(_)) => (&it.expr, Projection::Deref),
        other => return marks::variable(other).map(|id| (id, Vec::new())),
    };
    let (id, mut path) = root(base)?;
    path.push(step);
    Some((id, path))
}

/// Lets code read a variable but not change it.
struct Freeze(VariableId);

impl VisitMut for Freeze {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Path(_) if marks::variable(expr) == Some(self.0) => {
                let span: Span = syntax::first_span(expr);
                let shared: Expr = syntax::reference(syntax::take(expr), false, span);
                *expr = syntax::parenthesised(syntax::dereference(shared, span), span);
            }
            _ if macros::kind(expr).is_some_and(MacroKind::is_opaque) => {}
            _ => visit_mut::visit_expr_mut(self, expr),
        }
    }
}

impl Builder<'_> {
    /// What `later` does to the part of `variable` at `path`.
    fn touches(
        &mut self,
        variable: VariableId,
        path: &[Projection],
        later: &[Operand<'_>],
    ) -> Vec<Event> {
        let mut events: Vec<Event> = later.iter().flat_map(|(expr, _)| self.peek(expr)).collect();
        events.retain(|event| event.variable == variable && overlap(&event.path, path));
        events
    }

    pub(super) fn wait_as_value(
        &mut self,
        operand: &mut Expr,
        later: &mut [Operand<'_>],
    ) -> syn::Result<()> {
        let can_stay: bool = match &mut *operand {
            Expr::Paren(it) if !Mark::Pure.is_on(&it.attrs) => {
                return self.wait_as_value(&mut it.expr, later);
            }
            Expr::Group(it) => return self.wait_as_value(&mut it.expr, later),
            Expr::Lit(_) | Expr::Verbatim(_) => true,
            Expr::Reference(it) if it.mutability.is_none() && is_constant(&it.expr) => true,
            Expr::Reference(it) => {
                let events: Vec<Event> = root(&it.expr)
                    .map(|(id, path)| self.touches(id, &path, later))
                    .unwrap_or_default();
                // A conflict with the borrow is an error in any function, and stays one.
                if events
                    .iter()
                    .any(|event| it.mutability.is_some() || event.writes())
                {
                    false
                } else {
                    return self.wait_as_place(&mut it.expr, Role::Borrowed, later);
                }
            }
            // In a temporary, a closure would lose the signature that its position gives it.
            Expr::Closure(it) => {
                let needs_position: bool = it.capture.is_none()
                    || it.inputs.iter().any(|input| !matches!(input, Pat::Type(_)));
                let captures: Vec<Event> = self.peek(operand);
                needs_position
                    && captures
                        .iter()
                        .all(|it| self.touches(it.variable, &it.path, later).is_empty())
            }
            // A `&mut` is reborrowed where it stands, but would be moved into a temporary.
            Expr::Path(_) => match marks::variable(operand) {
                Some(id) => {
                    self.graph.variables[id].shape == Shape::Exclusive
                        && self.touches(id, &[], later).is_empty()
                }
                None => is_function(operand),
            },
            Expr::Call(call) if macros::call_kind(call) == Some(MacroKind::FormatArgs) => {
                return self.wait_as_place(operand, Role::Place, later);
            }
            _ => false,
        };
        if !can_stay {
            self.evaluate(operand);
        }
        Ok(())
    }

    pub(super) fn wait_as_place(
        &mut self,
        place: &mut Expr,
        role: Role,
        later: &mut [Operand<'_>],
    ) -> syn::Result<()> {
        if self.protect(place, role, later)? {
            return self.evaluate_parts(place, later);
        }
        self.evaluate(place);
        Ok(())
    }

    /// Keeps `later` from changing `place`. Tells whether it can stay, or must be copied now.
    pub(super) fn protect(
        &mut self,
        place: &Expr,
        role: Role,
        later: &mut [Operand<'_>],
    ) -> syn::Result<bool> {
        if let Some((variable, path)) = root(place) {
            let events: Vec<Event> = self.touches(variable, &path, later);
            let is_unclear =
                |event: &Event| event.by_name && event.access() == Some(Access::Destructure);
            if events
                .iter()
                .any(|event| is_unclear(event) || (event.writes() && event.path.len() < path.len()))
            {
                let name: &str = &self.graph.variables[variable].name;
                let message: String = format!(
                    "`{name}` may change between this use and the yield after it: put the operand that yields in a `let` before this statement"
                );
                return Err(syntax::error(place, message));
            }
            // What is written through a raw pointer is no part of the pointer.
            let needs_copy = |event: &Event| {
                let is_beyond: bool = event
                    .path
                    .iter()
                    .skip(path.len())
                    .any(|it| *it == Projection::Deref);
                event.writes() && (role == Role::Place || is_beyond)
            };
            if events.iter().any(needs_copy) {
                return Ok(false);
            }
            if events.iter().any(Event::writes) {
                self.begin_borrow(variable, path);
            } else if events
                .iter()
                .any(|event| event.access() == Some(Access::Receive))
            {
                later
                    .iter_mut()
                    .for_each(|(expr, _)| Freeze(variable).visit_expr_mut(expr));
            }
        }
        Ok(true)
    }

    /// Evaluates the operands inside a place.
    fn evaluate_parts(&mut self, place: &mut Expr, later: &mut [Operand<'_>]) -> syn::Result<()> {
        match place {
            Expr::Paren(it) if Mark::Pure.is_on(&it.attrs) => {}
            Expr::Paren(it) => self.evaluate_parts(&mut it.expr, later)?,
            Expr::Group(it) => self.evaluate_parts(&mut it.expr, later)?,
            Expr::Field(it) => self.evaluate_parts(&mut it.base, later)?,
            Expr::Unary(it) if matches!(it.op, UnOp::Deref(_)) => {
                self.evaluate_parts(&mut it.expr, later)?
            }
            Expr::Reference(it) => self.wait_as_place(&mut it.expr, Role::Borrowed, later)?,
            Expr::Index(_) => self.check_bounds(place, later)?,
            Expr::Lit(_) | Expr::Verbatim(_) => {}
            Expr::Path(_) => self.make_rvalue(place),
            Expr::Call(call) if macros::call_kind(call) == Some(MacroKind::FormatArgs) => {
                for (argument, role) in operands::arguments(call) {
                    self.wait_as_place(argument, role, later)?;
                }
            }
            _ => {
                self.evaluate(place);
                self.make_rvalue(place);
            }
        }
        Ok(())
    }

    /// Indexes now, for the panic, and leaves `element` to index again after the yield.
    fn check_bounds(&mut self, element: &mut Expr, later: &mut [Operand<'_>]) -> syn::Result<()> {
        let Expr::Index(indexing) = element else {
            return Ok(());
        };
        if syntax::is_place(&indexing.expr) && !self.is_temporary(&indexing.expr) {
            self.evaluate_parts(&mut indexing.expr, later)?;
        } else {
            self.evaluate(&mut indexing.expr);
        }
        match &mut *indexing.index {
            Expr::Range(range) => {
                for end in range.start.iter_mut().chain(&mut range.end) {
                    self.wait_as_value(end, later)?;
                }
            }
            index => self.wait_as_value(index, later)?,
        }
        let span: Span = syntax::first_span(&indexing.expr);
        let mut probe: syn::ExprIndex = indexing.clone();
        let container: Expr = syntax::reference(syntax::take(&mut probe.expr), false, span);
        *probe.expr = syntax::call(
            quote_spanned!(span=> ::coro::__private::machine::pure_index),
            [container],
        );
        let borrow: Expr = syntax::reference(Expr::Index(probe), false, span);
        self.push(Stmt::Local(syntax::local(syntax::wildcard(), Some(borrow))));
        self.make_rvalue(&mut indexing.expr);
        Ok(())
    }
}
