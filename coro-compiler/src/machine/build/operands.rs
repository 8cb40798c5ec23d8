//! Takes the yields out of an expression, in the order in which Rust evaluates its operands.
//!
//! What is left, the residual, is the user's expression with temporaries in the place of the yields
//! and of what ran before them. It keeps the coercions and the inference of the original.

use super::control::is_construct;
use super::{Builder, Destination};
use crate::machine::graph::{PointId, Statement};
use crate::machine::macros::{self, MacroKind};
use crate::machine::marks;
use crate::machine::shape::Shape;
use crate::machine::syntax::{self, suspends};
use crate::machine::variables::{Origin, VariableId};
use proc_macro2::Span;
use quote::{quote, quote_spanned};
use syn::{Expr, ExprAssign, ExprBinary, ExprCall, Stmt, Type, UnOp};

/// What an expression does with one of its operands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Value,
    /// It may borrow the operand, copy it, or project from it.
    Place,
    /// It reads the operand only once the later ones have been evaluated.
    Borrowed,
}

pub(super) type Operand<'a> = (&'a mut Expr, Role);

fn values<'a>(exprs: impl IntoIterator<Item = &'a mut Expr>) -> Vec<Operand<'a>> {
    exprs.into_iter().map(|it| (it, Role::Value)).collect()
}

/// The operands of `expr` in the order of their evaluation, or `None` if a yield cannot be one.
fn operands(expr: &mut Expr) -> Option<Vec<Operand<'_>>> {
    use Role::{Borrowed, Place, Value};
    Some(match expr {
        Expr::Array(it) => values(&mut it.elems),
        Expr::Tuple(it) => values(&mut it.elems),
        Expr::Repeat(it) if !suspends(&it.len) => values([&mut *it.expr]),
        Expr::Cast(it) => values([&mut *it.expr]),
        Expr::Try(it) => values([&mut *it.expr]),
        Expr::Paren(it) => values([&mut *it.expr]),
        Expr::Group(it) => values([&mut *it.expr]),
        Expr::Range(it) => values(
            it.start
                .as_deref_mut()
                .into_iter()
                .chain(it.end.as_deref_mut()),
        ),
        Expr::Unary(it) => vec![(
            &mut *it.expr,
            if matches!(it.op, UnOp::Deref(_)) {
                Place
            } else {
                Value
            },
        )],
        Expr::Reference(it) => vec![(&mut *it.expr, Place)],
        Expr::RawAddr(it) => vec![(&mut *it.expr, Place)],
        Expr::Field(it) => vec![(&mut *it.base, Place)],
        Expr::Index(it) => vec![(&mut *it.expr, Borrowed), (&mut *it.index, Value)],
        Expr::Binary(it) => {
            let role: Role = if syntax::is_comparison(&it.op) {
                Place
            } else {
                Value
            };
            vec![(&mut *it.left, role), (&mut *it.right, role)]
        }
        Expr::MethodCall(it) => [(&mut *it.receiver, Place)]
            .into_iter()
            .chain(values(&mut it.args))
            .collect(),
        Expr::Struct(it) => {
            let mut fields: Vec<Operand<'_>> =
                values(it.fields.iter_mut().map(|field| &mut field.expr));
            fields.extend(it.rest.as_deref_mut().map(|base| (base, Place)));
            fields
        }
        Expr::Call(call) => arguments(call),
        _ => return None,
    })
}

pub(super) fn arguments(call: &mut ExprCall) -> Vec<Operand<'_>> {
    let Some(kind) = macros::call_kind(call) else {
        return [(&mut *call.func, Role::Place)]
            .into_iter()
            .chain(values(&mut call.args))
            .collect();
    };
    let role = |index: usize| match kind {
        MacroKind::Assert if index == 0 => Role::Value,
        MacroKind::Write if index == 0 => Role::Place,
        _ if kind.format_position().is_some() => Role::Borrowed,
        _ => Role::Value,
    };
    let numbered = call.args.iter_mut().enumerate();
    // The format string may be a macro call, which must stay where it is.
    let evaluated = numbered.filter(|(index, _)| Some(*index) != kind.format_position());
    evaluated
        .map(|(index, it)| (macros::argument_value(it), role(index)))
        .collect()
}

/// Whether evaluating `place` has no effect at all.
fn is_plain_place(place: &Expr) -> bool {
    match syntax::unwrapped(place) {
        Expr::Path(_) => true,
        Expr::Field(it) => is_plain_place(&it.base),
        Expr::Unary(it) => matches!(it.op, UnOp::Deref(_)) && is_plain_place(&it.expr),
        _ => false,
    }
}

impl Builder<'_> {
    pub(super) fn residual(&mut self, expr: Expr) -> syn::Result<Expr> {
        self.typed_residual(expr, None)
    }

    /// As `residual`. If the value comes from one of several branches, each is coerced to `ty`.
    pub(super) fn typed_residual(&mut self, mut expr: Expr, ty: Option<Type>) -> syn::Result<Expr> {
        if !suspends(&expr) {
            return Ok(expr);
        }
        let has_attributes: bool = syntax::attributes(&mut expr).is_some_and(|it| !it.is_empty());
        if is_construct(&expr) || has_attributes {
            let id: VariableId = self.declare_result(&expr, ty);
            self.lower(expr, Destination::Assign(id))?;
            return Ok(self.graph.variables.expr(id));
        }
        match expr {
            Expr::Call(call) if macros::call_kind(&call) == Some(MacroKind::Yield) => {
                self.resumed(call)
            }
            Expr::Assign(it) => self.assignment(it),
            Expr::Binary(it) if syntax::is_compound_assignment(&it.op) => {
                self.compound_assignment(it)
            }
            _ => match operands(&mut expr) {
                Some(operands) => self
                    .keeping_borrows(|this| this.sequence(operands))
                    .map(|()| expr),
                None => Err(syntax::error(
                    &expr,
                    "a yield cannot stand here: put it in a `let` of its own before this statement",
                )),
            },
        }
    }

    /// The variable that each branch of `construct` will assign.
    fn declare_result(&mut self, construct: &Expr, ty: Option<Type>) -> VariableId {
        let id: VariableId =
            self.invent("result", Origin::Temporary, syntax::first_span(construct));
        self.graph.variables[id].shape = ty.as_ref().map_or(Shape::Unknown, Shape::of_type);
        self.graph.variables[id].annotation = ty.clone();
        self.push_let(syntax::local(
            syntax::typed(self.graph.variables.pattern(id), ty),
            None,
        ));
        id
    }

    /// As `residual`, for the right side of an assignment to `variable`. Each branch is coerced to
    /// the variable's type, and may be what settles it.
    fn assigned_residual(&mut self, value: Expr, variable: VariableId) -> syn::Result<Expr> {
        let known = &self.graph.variables[variable];
        let is_untyped: bool = known.annotation.is_none() && known.shape != Shape::Primitive;
        if !(is_untyped && suspends(&value) && is_construct(&value)) {
            return self.typed_residual(value, known.annotation.clone());
        }
        let result: VariableId = self.declare_result(&value, None);
        let span: Span = Span::call_site();
        let borrows = [variable, result]
            .map(|it| syntax::reference(self.graph.variables.expr(it), false, span));
        let mut tie: Stmt = syntax::statement(syntax::call(quote!(__coro::same_type), borrows));
        let point: Option<PointId> = self.point.take();
        self.trace_statement(&mut tie);
        self.point = point;
        self.append(Statement::Dead(tie));
        self.lower(value, Destination::Assign(result))?;
        Ok(self.graph.variables.expr(result))
    }

    /// Evaluates `operands` up to the last yield among them.
    fn sequence(&mut self, mut operands: Vec<Operand<'_>>) -> syn::Result<()> {
        let count: usize = operands
            .iter()
            .rposition(|(it, _)| suspends(it))
            .map_or(0, |last| last + 1);
        let mut rest: &mut [Operand<'_>] = &mut operands[..count];
        while let [(operand, role), later @ ..] = rest {
            **operand = self.residual(syntax::take(operand))?;
            match (later.is_empty(), *role) {
                (true, Role::Value) => {}
                (true, _) => self.make_rvalue(operand),
                (false, Role::Value) => self.wait_as_value(operand, later)?,
                (false, role) => self.wait_as_place(operand, role, later)?,
            }
            rest = later;
        }
        Ok(())
    }

    /// Moves a temporary out of its variable, so that it ends with the statement as it would have.
    pub(super) fn make_rvalue(&self, expr: &mut Expr) {
        if self.is_temporary(expr) {
            let span: Span = syntax::first_span(expr);
            let moved: Expr = syntax::block(vec![Stmt::Expr(syntax::take(expr), None)], span);
            *expr = syntax::parenthesised(moved, span);
        }
    }

    /// Evaluates `expr` now, unless a temporary already holds it.
    pub(super) fn evaluate(&mut self, expr: &mut Expr) {
        if !self.is_temporary(expr) {
            let id: VariableId = self.hoist(syntax::take(expr), "operand");
            *expr = self.graph.variables.expr(id);
        }
    }

    /// The right side comes before the place.
    fn assignment(&mut self, mut assignment: ExprAssign) -> syn::Result<Expr> {
        let value: Expr = syntax::take(&mut assignment.right);
        *assignment.right = match marks::variable(&assignment.left) {
            Some(variable) => self.assigned_residual(value, variable)?,
            None => self.residual(value)?,
        };
        if syntax::assignees(&mut assignment.left).is_some() {
            if suspends(&assignment.left) {
                let message: &str = "a yield cannot stand on the left of a destructuring assignment: put it in a `let` before it";
                return Err(syntax::error(&assignment.left, message));
            }
            self.make_rvalue(&mut assignment.right);
        } else if suspends(&assignment.left) {
            self.evaluate(&mut assignment.right);
            *assignment.left = self.residual(syntax::take(&mut assignment.left))?;
        }
        Ok(Expr::Assign(assignment))
    }

    /// Built-in numbers evaluate the right side first and other types the place. Where the order
    /// can matter, this takes the first, and has rustc confirm the types.
    fn compound_assignment(&mut self, mut assignment: ExprBinary) -> syn::Result<Expr> {
        *assignment.right = self.residual(syntax::take(&mut assignment.right))?;
        if is_plain_place(&assignment.left) {
            return Ok(Expr::Binary(assignment));
        }
        self.evaluate(&mut assignment.right);
        let span: Span = syntax::first_span(&assignment.left);
        let place: Expr = self.residual(syntax::take(&mut assignment.left))?;
        let checked = quote_spanned!(span=> ::coro::__private::machine::primitive_place);
        *assignment.left = syntax::dereference(
            syntax::call(checked, [syntax::reference(place, true, span)]),
            span,
        );
        *assignment.right = syntax::call(
            quote!(__coro::primitive),
            [syntax::take(&mut assignment.right)],
        );
        Ok(Expr::Binary(assignment))
    }
}
