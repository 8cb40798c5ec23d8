//! Matches a scrutinee against one arm's pattern without moving from it, as often as a guard needs.
//!
//! It leaves from inside a guard of its own, which runs before anything is moved:
//!
//! ```text
//! n of v    =>    *('guard: { match v { Some(n) if (break 'guard &n) => never(), _ => never() } })
//! ```

use super::alternatives;
use crate::machine::desugar::Desugarer;
use crate::machine::hir::uses::Event;
use crate::machine::hir::{
    Coverage, Expr, Kind, Operator, Origin, Pattern, Stmt, VariableId, build,
};
use crate::machine::refusal::{Result, refuse};
use proc_macro2::Span;
use syn::Lifetime;

const INTO_THE_ARM: &str = "move the test into the arm";

pub(super) struct Rematch<'a, 'b> {
    desugarer: &'a mut Desugarer<'b>,
    scrutinee: Expr,
    pattern: Pattern,
}

/// What a closure uses of the bindings. A `match` inside it would make it take the whole scrutinee.
struct Captures {
    is_move: bool,
    /// These go before the closure.
    statements: Vec<Stmt>,
}

impl<'a, 'b> Rematch<'a, 'b> {
    pub fn new(desugarer: &'a mut Desugarer<'b>, scrutinee: &Expr, pattern: &Pattern) -> Self {
        Self {
            desugarer,
            scrutinee: scrutinee.clone(),
            pattern: pattern.clone(),
        }
    }

    /// The pattern, for an arm that is never entered. To the passes it binds nothing.
    pub fn copy(&self) -> Pattern {
        Pattern {
            syntax: self.pattern.syntax.clone(),
            bindings: Vec::new(),
            coverage: Coverage::Nothing,
        }
    }

    fn is_binding(&self, id: VariableId) -> bool {
        self.pattern.variables().any(|it| it == id)
    }

    /// Makes the uses of the bindings plain names, which mean those of a [`Self::copy`].
    fn unbind(&self, expr: &mut Expr) {
        match &mut expr.kind {
            Kind::Variable(name) if self.is_binding(name.variable) => {
                let mut ident = self.desugarer.variables[name.variable].ident.clone();
                ident.set_span(expr.span);
                expr.kind = Kind::Leaf(Box::new(syn::parse_quote!(#ident)));
            }
            Kind::Opaque(it) => it.mentions.retain(|id| !self.is_binding(*id)),
            Kind::Closure(it) => it.captures.retain(|it| !self.is_binding(it.variable)),
            _ => {}
        }
        expr.each_child_mut(&mut |child| self.unbind(child));
    }

    /// `value` if the pattern matches and `guard` holds.
    fn evaluate(&mut self, guard: Option<Expr>, value: Expr, otherwise: Expr) -> Expr {
        let span = Span::call_site();
        let (label, id) = (Lifetime::new("'__guard", span), self.desugarer.new_label());
        let leave =
            build::parenthesised(build::breaking(Some(label.clone()), id, Some(value)), span);
        let mut guard = match guard {
            Some(guard) => build::and(guard, leave),
            None => leave,
        };
        self.unbind(&mut guard);
        let arms = vec![
            build::arm(self.copy(), Some(guard), build::never()),
            build::arm(build::wildcard(), None, otherwise),
        ];
        let mut test = build::matching(self.scrutinee.clone(), arms);
        (test.attributes).push(syn::parse_quote!(#[allow(unused_variables, unreachable_patterns)]));
        let mut block = build::braced(test, span);
        if let Kind::Block(block) = &mut block.kind {
            block.label = Some((label, id));
        }
        build::parenthesised(block, span)
    }

    fn holds(&mut self, guard: Option<Expr>) -> Expr {
        self.evaluate(guard, build::boolean(true), build::boolean(false))
    }

    /// Whether the arm with this pattern and `guard` is taken.
    pub fn test(&mut self, guard: Option<Expr>) -> Result<Expr> {
        let Some(mut guard) = guard else {
            return Ok(self.holds(None));
        };
        if guard.has_let() {
            let problem = "this `let` cannot stand in a guard that yields, or in one before it";
            return refuse(guard.span, problem, INTO_THE_ARM);
        }
        if guard.suspends || !self.pattern.bindings.is_empty() {
            alternatives::refuse_overlap(&self.pattern.syntax)?;
        }
        if !guard.suspends {
            return Ok(self.holds(Some(guard)));
        }
        self.replace_bindings(&mut guard, &mut None)?;
        Ok(build::and(self.holds(None), guard))
    }

    /// Replaces each binding with the place that it names.
    fn replace_bindings(&mut self, expr: &mut Expr, captures: &mut Option<Captures>) -> Result<()> {
        let span = expr.span;
        match &mut expr.kind {
            Kind::Variable(name) if self.is_binding(name.variable) => {
                let binding = build::borrow(expr.take(), false, span);
                let borrow = self.evaluate(None, binding, build::never());
                let place = match captures {
                    None => build::dereference(borrow, span),
                    Some(it) if it.is_move => self.capture(build::dereference(borrow, span), it),
                    Some(it) => build::dereference(self.capture(borrow, it), span),
                };
                *expr = build::parenthesised(place, span);
                if let Kind::Operation(parentheses) = &mut expr.kind {
                    parentheses.operator = Operator::Pure;
                }
                Ok(())
            }
            Kind::Opaque(it) if it.mentions.iter().any(|id| self.is_binding(*id)) => {
                let problem =
                    "a guard that yields cannot pass a binding of its pattern to this macro";
                refuse(span, problem, INTO_THE_ARM)
            }
            Kind::Closure(closure) if captures.is_none() => {
                let mut inner = Some(Captures {
                    is_move: closure.is_move,
                    statements: Vec::new(),
                });
                self.replace_bindings(&mut closure.body, &mut inner)?;
                (closure.captures).retain(|it: &Event| !self.is_binding(it.variable));
                let mut statements = inner.map(|it| it.statements).unwrap_or_default();
                if !statements.is_empty() {
                    statements.push(Stmt::Expr(expr.take(), None));
                    *expr = build::block(statements, Span::call_site());
                }
                Ok(())
            }
            _ => {
                let mut result = Ok(());
                expr.each_child_mut(&mut |child| {
                    if result.is_ok() {
                        result = self.replace_bindings(child, captures);
                    }
                });
                result
            }
        }
    }

    /// A variable, declared just before the closure, that holds `value`.
    fn capture(&mut self, value: Expr, captures: &mut Captures) -> Expr {
        let variables = &mut self.desugarer.variables;
        let id = variables.invent("binding", Origin::Unnamed, Span::call_site());
        let local = build::local(build::binding(variables, id, None), Some(value));
        captures.statements.push(Stmt::Let(Box::new(local)));
        self.desugarer.name(id)
    }
}
