//! Notes where a field may be moved out of a variable. The field's type will decide.

use crate::machine::build::Builder;
use crate::machine::graph::{Loss, Taking};
use crate::machine::scopes::EntryId;
use crate::machine::variables::VariableId;
use crate::machine::{marks, syntax};
use proc_macro2::{Ident, Span};
use quote::ToTokens;
use syn::{BinOp, Expr, ExprBinary, Lit, Member, Pat};

/// The methods that take `self`: of both types, of `Option` alone, and of `Result` alone.
const OF_BOTH: &str = "and and_then expect flatten map map_or map_or_else or or_else transpose \
    unwrap unwrap_or unwrap_or_default unwrap_or_else";
const OF_OPTION: &str = "filter is_none_or is_some_and ok_or ok_or_else xor zip";
const OF_RESULT: &str = "err expect_err is_err_and is_ok_and map_err ok unwrap_err";

/// A field of a variable, at any depth.
pub(in crate::machine::build) struct Field {
    pub variable: VariableId,
    pub path: Vec<Member>,
    pub span: Span,
}

impl Field {
    pub fn of(place: &Expr) -> Option<Self> {
        let Expr::Field(access) = syntax::unwrapped(place) else {
            return None;
        };
        let mut field: Self = match marks::variable(&access.base) {
            Some(variable) => Self {
                variable,
                path: Vec::new(),
                span: syntax::first_span(&access.base),
            },
            None => Self::of(&access.base)?,
        };
        field.path.push(access.member.clone());
        Some(field)
    }
}

/// Whether `sum` looks like `String + &str`. Other operands are nearly always copies.
pub(super) fn appends_text(sum: &ExprBinary) -> bool {
    matches!(sum.op, BinOp::Add(_))
        && match syntax::unwrapped(&sum.right) {
            Expr::Lit(it) => matches!(it.lit, Lit::Str(_)),
            other => matches!(other, Expr::Reference(_)),
        }
}

fn has_macro(pattern: &Pat) -> bool {
    pattern.to_token_stream().to_string().contains('!')
}

impl Builder<'_> {
    pub(in crate::machine::build) fn in_unsafe<T>(
        &mut self,
        inside: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer: Option<EntryId> = self.before_unsafe;
        self.before_unsafe = outer.or(Some(self.scope));
        self.unsafe_blocks += 1;
        let result: T = inside(self);
        self.before_unsafe = outer;
        result
    }

    pub(super) fn lose(&mut self, field: Option<Field>, taking: Taking) {
        let (Some(field), Some(point)) = (field, self.point) else {
            return;
        };
        // It may be the field of a union, which our own code can name only inside that block.
        let is_unsafe: bool = self.graph.scopes.declaration(field.variable) <= self.before_unsafe;
        if !is_unsafe && !self.graph.variables[field.variable].shape.is_inert() {
            self.graph.losses.push(Loss {
                variable: field.variable,
                path: field.path,
                taking,
                point,
                earlier_events: self.graph.flow[point].events.len(),
                span: field.span,
            });
        }
    }

    pub(super) fn lose_to_method(&mut self, field: Field, method: &Ident) {
        let is_among = |names: &str| syntax::is_among(method, names);
        let of_option: bool = is_among(OF_BOTH) || is_among(OF_OPTION);
        let of_result: bool = is_among(OF_BOTH) || is_among(OF_RESULT);
        if of_option || of_result {
            self.lose(
                Some(field),
                Taking::Method {
                    of_option,
                    of_result,
                },
            );
        }
    }

    /// Begins the code that runs once `pattern` has matched `field`.
    pub(in crate::machine::build) fn lose_to(&mut self, field: Option<Field>, pattern: &Pat) {
        match pattern {
            _ if field.is_none() || marks::bindings(pattern).is_empty() => {}
            Pat::Type(typed) => self.lose_to(field, &typed.pat),
            _ if super::is_moving_binding(pattern) => self.lose(field, Taking::Value),
            // It will be repeated where the macros and items of inner blocks are out of scope.
            _ if self.whole_body.is_some() || has_macro(pattern) => {}
            _ => self.lose(field, Taking::Pattern(Box::new(pattern.clone()))),
        }
    }

    /// Begins the code that runs once `condition` has held.
    pub(in crate::machine::build) fn lose_to_condition(&mut self, condition: &Expr) {
        for test in syntax::let_tests(condition) {
            self.lose_to(Field::of(&test.expr), &test.pat);
        }
    }
}
