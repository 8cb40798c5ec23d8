//! Runs the guards of a `match` that yield before the `match` itself.
//!
//! A guard may not move what its pattern binds, so nothing is bound while one is suspended: each use
//! of a binding matches the scrutinee again. The arm is then picked by a `match` that is the user's
//! own but for its guards, and so is checked and moves as theirs would.
//!
//! ```text
//! match v {                      'select: {
//!     Some(n) if yield_!(n) => A,    if matches(v, Some(n)) && yield_!(n of v) { arm = 1; break 'select }
//!     _ => B,               =>       arm = 0;
//! }                              }
//!                                match v { Some(n) if arm == 1 => A, _ => B }
//! ```

use super::{Builder, Destination};
use crate::machine::macros::{self, MacroKind};
use crate::machine::marks::{self, Mark};
use crate::machine::shape::Shape;
use crate::machine::syntax::{self, suspends};
use crate::machine::variables::{Origin, VariableId};
use proc_macro2::{Literal, Span};
use quote::{ToTokens, quote};
use syn::visit::{self, Visit};
use syn::visit_mut::{self, VisitMut};
use syn::{Arm, BinOp, Expr, Lifetime, Pat, Stmt, UnOp};

impl Builder<'_> {
    /// Leaves `scrutinee` a place, and the guards of `arms` yield-free.
    pub(super) fn settle_guards(
        &mut self,
        scrutinee: &mut Expr,
        arms: &mut [Arm],
    ) -> syn::Result<()> {
        self.make_repeatable(scrutinee);
        let chosen: VariableId = self.invent("arm", Origin::Temporary, Span::call_site());
        self.graph.variables[chosen].shape = Shape::Primitive;
        self.push_let(syntax::local(self.graph.variables.pattern(chosen), None));

        let select: Lifetime = Lifetime::new(&format!("'__select{}", chosen.0), Span::call_site());
        let number =
            |value: usize| Expr::Verbatim(Literal::usize_suffixed(value).into_token_stream());
        let choose = |value: usize| {
            syntax::statement(syntax::assign(
                self.graph.variables.expr(chosen),
                number(value),
            ))
        };
        let yields = |arm: &Arm| arm.guard.as_ref().is_some_and(|(_, guard)| suspends(guard));
        let count: usize = arms.iter().rposition(yields).map_or(0, |last| last + 1);
        let mut tests: Vec<Stmt> = Vec::new();
        for (index, arm) in arms[..count].iter_mut().enumerate() {
            let is_suspending: bool = yields(arm);
            let mut rematch: Rematch = Rematch::new(scrutinee, &arm.pat);
            let is_chosen: Expr = syntax::binary(
                self.graph.variables.expr(chosen),
                BinOp::Eq(Default::default()),
                number(index + 1),
            );
            let guard: Option<Expr> = arm
                .guard
                .as_mut()
                .map(|(_, it)| std::mem::replace(&mut **it, is_chosen));
            let test: Expr = match guard {
                Some(mut guard) if is_suspending => {
                    refuse_overlapping_alternatives(&arm.pat)?;
                    rematch.visit_expr_mut(&mut guard);
                    if let Some(error) = rematch.error.take() {
                        return Err(error);
                    }
                    syntax::binary(rematch.holds(None), BinOp::And(Default::default()), guard)
                }
                guard => rematch.holds(guard),
            };
            let leave: Stmt = syntax::statement(syntax::breaking(Some(select.clone()), None));
            tests.push(syntax::statement(syntax::conditional(
                test,
                vec![choose(index + 1), leave],
                None,
            )));
        }
        tests.push(choose(0));
        self.lower(syntax::labelled(&select, tests), Destination::Unit)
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
    /// Its bindings are not marked: they are variables of their own, local to each copy.
    pattern: Pat,
    bindings: Vec<VariableId>,
    error: Option<syn::Error>,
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
    fn new(scrutinee: &Expr, pattern: &Pat) -> Self {
        let bindings: Vec<VariableId> = marks::bindings(pattern);
        let mut pattern: Pat = pattern.clone();
        Unmark(&bindings).visit_pat_mut(&mut pattern);
        Self {
            scrutinee: scrutinee.clone(),
            pattern,
            bindings,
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

    fn is_binding(&self, expr: &Expr) -> bool {
        matches!(expr, Expr::Path(_))
            && marks::variable(expr).is_some_and(|id| self.bindings.contains(&id))
    }
}

fn never() -> Expr {
    syntax::call(quote!(__coro::never), [])
}

/// Replaces each binding with the place that it names.
impl VisitMut for Rematch {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        if self.is_binding(expr) {
            let span: Span = syntax::first_span(expr);
            let borrow: Expr = self.evaluate(
                None,
                syntax::reference(syntax::take(expr), false, span),
                never(),
            );
            *expr = syntax::parenthesised(syntax::dereference(borrow, span), span);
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
            _ => visit_mut::visit_expr_mut(self, expr),
        }
    }
}

/// Rust runs a guard once for each alternative that matches, and we would run it once.
fn refuse_overlapping_alternatives(pattern: &Pat) -> syn::Result<()> {
    struct Finder<'a>(Option<&'a syn::PatOr>);

    /// What sets an alternative apart from others, if that is evident.
    fn constructor(case: &Pat) -> Option<String> {
        let last = |path: &syn::Path| path.segments.last().map(|it| it.ident.to_string());
        match case {
            Pat::Lit(_) => Some(case.to_token_stream().to_string()),
            Pat::Ident(it) if marks::marked_variable(&it.attrs).is_none() => {
                Some(it.ident.to_string())
            }
            Pat::Path(it) => last(&it.path),
            Pat::TupleStruct(it) => last(&it.path),
            Pat::Struct(it) => last(&it.path),
            _ => None,
        }
    }

    impl<'a> Visit<'a> for Finder<'a> {
        fn visit_pat_or(&mut self, alternatives: &'a syn::PatOr) {
            let distinct: std::collections::BTreeSet<String> =
                alternatives.cases.iter().filter_map(constructor).collect();
            if alternatives.cases.len() > distinct.len().max(1) {
                self.0 = Some(alternatives);
            }
            visit::visit_pat_or(self, alternatives);
        }
    }

    let mut finder: Finder<'_> = Finder(None);
    finder.visit_pat(pattern);
    let message: &str = "a guard that yields would run once for each of these alternatives that matches: \
                         give each an arm of its own, or add the `pinned` option";
    finder.0.map_or(Ok(()), |alternatives| {
        Err(syntax::error(alternatives, message))
    })
}
