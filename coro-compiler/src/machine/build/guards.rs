//! Takes the guards that yield out of a `match`.
//!
//! A guard may not move what its pattern binds, so nothing is bound while one is suspended: each use
//! of a binding matches the scrutinee again. The arms up to the last such guard become a chain of
//! `if`s. The `match` that ends it has every pattern, so rustc still checks that they cover all cases.
//!
//! ```text
//! match v {                            if matches(v, Some(n)) && yield_!(n of v) {
//!     Some(n) if yield_!(n) => A,          match v { Some(n) => A, _ => never() }
//!     _ => B,                     =>   } else {
//! }                                        match v { Some(n) if false => never(), _ => B }
//!                                      }
//! ```

use super::{Builder, alternatives};
use crate::machine::macros::{self, MacroKind};
use crate::machine::marks::{self, Mark};
use crate::machine::syntax::{self, never, suspends};
use crate::machine::variables::VariableId;
use crate::walk::visit_mut::{self, VisitMut};
use proc_macro2::{Ident, Span};
use quote::{format_ident, quote};
use syn::{Arm, BinOp, Expr, Lifetime, Pat, Stmt, UnOp};

pub(super) fn has_yielding_guard(arm: &Arm) -> bool {
    arm.guard.as_ref().is_some_and(|(_, guard)| suspends(guard))
}

/// An arm of our own, about which the user is not to be warned.
fn quiet(mut arm: Arm) -> Arm {
    arm.attrs
        .push(syn::parse_quote!(#[allow(unused_variables, unreachable_patterns, clippy::all)]));
    arm
}

impl Builder<'_> {
    /// What means the same as a `match`, and has no yield in a guard.
    pub(super) fn without_guards(
        &mut self,
        mut scrutinee: Expr,
        mut arms: Vec<Arm>,
    ) -> syn::Result<Expr> {
        self.make_repeatable(&mut scrutinee);
        let mut value: Expr = scrutinee.clone();
        self.make_rvalue(&mut value);
        let count: usize = arms
            .iter()
            .rposition(has_yielding_guard)
            .map_or(0, |last| last + 1);
        let mut last: Vec<Arm> = arms.split_off(count);
        let mut links: Vec<(Expr, Expr)> = Vec::new();
        for (index, mut arm) in arms.into_iter().enumerate() {
            let mut rematch: Rematch = Rematch::new(&scrutinee, &arm.pat);
            let guard: Option<Expr> = arm.guard.take().map(|(_, guard)| *guard);
            let never_holds: Option<Expr> = guard.as_ref().map(|_| syntax::boolean(false));
            last.insert(
                index,
                quiet(syntax::arm(rematch.pattern.clone(), never_holds, never())),
            );
            if guard.is_some() {
                // Its bindings may have been used in the guard alone.
                arm.attrs
                    .push(syn::parse_quote!(#[allow(unused_variables)]));
            }
            let test: Expr = rematch.test(guard)?;
            let other: Arm = quiet(syntax::arm(syntax::wildcard(), None, never()));
            links.push((test, syntax::matching(value.clone(), vec![arm, other])));
        }
        let link = |otherwise: Expr, (test, then): (Expr, Expr)| {
            syntax::conditional(test, vec![Stmt::Expr(then, None)], Some(otherwise))
        };
        Ok(links
            .into_iter()
            .rev()
            .fold(syntax::matching(value, last), link))
    }

    /// Makes `place` something that can be evaluated many times.
    pub(super) fn make_repeatable(&mut self, place: &mut Expr) {
        match place {
            Expr::Paren(it) if !Mark::Pure.is_on(&it.attrs) => self.make_repeatable(&mut it.expr),
            Expr::Group(it) => self.make_repeatable(&mut it.expr),
            Expr::Field(it) => self.make_repeatable(&mut it.base),
            Expr::Unary(it) if matches!(it.op, UnOp::Deref(_)) => {
                self.make_repeatable(&mut it.expr)
            }
            Expr::Path(_) | Expr::Paren(_) => {}
            _ => {
                let id: VariableId = self.hoist(syntax::take(place), "scrutinee");
                *place = self.graph.variables.expr(id);
            }
        }
    }
}

/// Matches the scrutinee against one arm's pattern, without moving from it.
struct Rematch {
    scrutinee: Expr,
    written: Pat,
    /// Its bindings are not marked: they are variables of their own, local to each copy.
    pattern: Pat,
    bindings: Vec<VariableId>,
    captures: Option<Captures>,
    error: Option<syn::Error>,
}

/// What a closure uses of the bindings. A `match` inside it would make it take the whole scrutinee.
struct Captures {
    moves: bool,
    /// These go before the closure.
    statements: Vec<Stmt>,
}

impl Captures {
    /// A variable that holds `value`.
    fn take(&mut self, value: Expr) -> Expr {
        let name: Ident = format_ident!("__binding{}", self.statements.len());
        let pattern: Pat = syntax::binding(name.clone(), false, Vec::new());
        self.statements
            .push(Stmt::Local(syntax::local(pattern, Some(value))));
        syntax::path(name, Vec::new())
    }
}

struct Unmark<'a>(&'a [VariableId]);

impl VisitMut for Unmark<'_> {
    fn visit_attributes_mut(&mut self, attributes: &mut Vec<syn::Attribute>) {
        if marks::marked_variable(attributes).is_some_and(|id| self.0.contains(&id)) {
            Mark::take(attributes);
        }
    }
}

impl Rematch {
    fn new(scrutinee: &Expr, written: &Pat) -> Self {
        let bindings: Vec<VariableId> = marks::bindings(written);
        let mut pattern: Pat = written.clone();
        Unmark(&bindings).visit_pat_mut(&mut pattern);
        Self {
            scrutinee: scrutinee.clone(),
            written: written.clone(),
            pattern,
            bindings,
            captures: None,
            error: None,
        }
    }

    /// `value` if the pattern matches and `guard` holds. It leaves from the guard, before any move.
    fn evaluate(&self, guard: Option<Expr>, value: Expr, otherwise: Expr) -> Expr {
        let label: Lifetime = Lifetime::new("'__guard", Span::call_site());
        let leave: Expr = syntax::parenthesised(
            syntax::breaking(Some(label.clone()), Some(value)),
            Span::call_site(),
        );
        let mut guard: Expr = match guard {
            Some(guard) => syntax::binary(guard, BinOp::And(Default::default()), leave),
            None => leave,
        };
        Unmark(&self.bindings).visit_expr_mut(&mut guard);
        let arms: Vec<Arm> = vec![
            syntax::arm(self.pattern.clone(), Some(guard), never()),
            syntax::arm(syntax::wildcard(), None, otherwise),
        ];
        let test: Expr = syntax::matching(self.scrutinee.clone(), arms);
        let attributes = quote!(#[allow(unused_variables, unreachable_patterns)]);
        let mut block: Expr = syntax::labelled(&label, vec![Stmt::Expr(test, None)]);
        if let Expr::Block(block) = &mut block
            && let Some(Stmt::Expr(Expr::Match(test), _)) = block.block.stmts.first_mut()
        {
            test.attrs = syn::parse::Parser::parse2(syn::Attribute::parse_outer, attributes)
                .unwrap_or_default();
        }
        syntax::parenthesised(block, Span::call_site())
    }

    fn holds(&self, guard: Option<Expr>) -> Expr {
        self.evaluate(guard, syntax::boolean(true), syntax::boolean(false))
    }

    /// Whether the arm with this pattern and `guard` is taken.
    fn test(&mut self, guard: Option<Expr>) -> syn::Result<Expr> {
        let Some(mut guard) = guard else {
            return Ok(self.holds(None));
        };
        if syntax::has_let(&guard) {
            let message: &str = "this `let` cannot stand in a guard that yields, or in one before it: \
                                 move the test into the arm, or add the `pinned` option";
            return Err(syntax::error(&guard, message));
        }
        if suspends(&guard) || !self.bindings.is_empty() {
            alternatives::refuse_overlap(&self.written)?;
        }
        if !suspends(&guard) {
            return Ok(self.holds(Some(guard)));
        }
        self.visit_expr_mut(&mut guard);
        let test: Expr = syntax::binary(self.holds(None), BinOp::And(Default::default()), guard);
        self.error.take().map_or(Ok(test), Err)
    }

    fn is_binding(&self, expr: &Expr) -> bool {
        matches!(expr, Expr::Path(_))
            && marks::variable(expr).is_some_and(|id| self.bindings.contains(&id))
    }
}

/// Replaces each binding with the place that it names.
impl VisitMut for Rematch {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        if self.is_binding(expr) {
            let span: Span = syntax::first_span(expr);
            let binding: Expr = syntax::reference(syntax::take(expr), false, span);
            let borrow: Expr = self.evaluate(None, binding, never());
            let place: Expr = match &mut self.captures {
                None => syntax::dereference(borrow, span),
                Some(captures) if captures.moves => {
                    captures.take(syntax::dereference(borrow, span))
                }
                Some(captures) => syntax::dereference(captures.take(borrow), span),
            };
            *expr = syntax::parenthesised(place, span);
            syntax::attributes(expr)
                .into_iter()
                .for_each(|it| it.push(Mark::Pure.attribute()));
            return;
        }
        match expr {
            Expr::Call(call)
                if macros::call_kind(call).is_some_and(MacroKind::is_opaque)
                    && call.args.iter().any(|it| self.is_binding(it)) =>
            {
                let message: &str = "a guard that yields cannot pass a binding of its pattern to this macro: \
                                     move the test into the arm, or add the `pinned` option";
                self.error = Some(syntax::error(&call.func, message));
            }
            Expr::Closure(closure) if self.captures.is_none() => {
                self.captures = Some(Captures {
                    moves: closure.capture.is_some(),
                    statements: Vec::new(),
                });
                visit_mut::visit_expr_mut(self, expr);
                if let Some(mut statements) = self.captures.take().map(|it| it.statements)
                    && !statements.is_empty()
                {
                    statements.push(Stmt::Expr(syntax::take(expr), None));
                    *expr = syntax::block(statements, Span::call_site());
                }
            }
            _ => visit_mut::visit_expr_mut(self, expr),
        }
    }
}
