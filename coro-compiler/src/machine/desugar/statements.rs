//! Splits a list of statements at the ones that yield.
//!
//! What follows the last of those is kept together, as one block:
//!
//! ```text
//! let a = f(); yield_!(a); let b = g(); h(b)    =>    let a = f(); yield a; return { let b = g(); h(b) }
//! ```

use super::control::{is_construct, may_discard_a_value};
use super::{Braces, Destination, Desugarer, Statement, items};
use crate::front::types::is_unit;
use crate::machine::hir::{
    Block, Coverage, Expr, Kind, Lifespan, Local, MacroClass, Origin, Stmt, VariableId, build,
};
use crate::machine::questions::{Condition, Oracle, Test};
use crate::machine::refusal::{Result, refuse};
use crate::machine::resolve::Parameter;
use proc_macro2::{Ident, Span};
use quote::{ToTokens, format_ident, quote};
use syn::{Attribute, Item};

/// The lint attributes that the pieces of a split statement go under. Each piece cannot be
/// expected to fulfil an `expect`.
pub(super) fn lint_levels(attributes: &[Attribute]) -> Vec<Attribute> {
    let levels = ["allow", "expect", "warn", "deny", "forbid"];
    let is_level = |it: &&Attribute| levels.iter().any(|level| it.path().is_ident(level));
    let mut found: Vec<Attribute> = attributes.iter().filter(is_level).cloned().collect();
    for level in &mut found {
        level.style = syn::AttrStyle::Outer;
        if let syn::Meta::List(list) = &mut level.meta
            && list.path.is_ident("expect")
        {
            list.path = Ident::new("allow", list.path.segments[0].ident.span()).into();
        }
    }
    found
}

/// What the closure calls an argument, until the body takes it.
pub(in crate::machine) fn argument_name(index: usize) -> Ident {
    format_ident!("__argument{index}")
}

impl Desugarer<'_> {
    pub(super) fn body(&mut self, parameters: Vec<Parameter>, body: Expr) -> Result<()> {
        for parameter in parameters {
            self.parameter(parameter)?;
        }
        let Kind::Block(mut body) = body.kind else {
            return Ok(());
        };
        self.items = items::take(&mut body);
        let returns_unit = is_unit(&self.definition.return_type);
        let destination = match returns_unit {
            true => Destination::Unit,
            false => Destination::Return,
        };
        self.statements(*body, destination)?;
        self.output
            .extend(returns_unit.then_some(Statement::Return(None)));
        Ok(())
    }

    fn parameter(&mut self, parameter: Parameter) -> Result<()> {
        let span = Span::call_site();
        let mut value = match parameter.argument {
            Some(index) => build::tokens(argument_name(index).into_token_stream(), span),
            None => Expr::new(Kind::Input, span),
        };
        if let Some(whole) = parameter.whole {
            self.declare(whole, None, Some(value))?;
            value = self.name(whole);
        }
        // What `_` matches is dropped after what the pattern binds, from left to right. So each such
        // part moves on to a variable that is older than the pattern's.
        let pattern = parameter.pattern;
        let is_unnamed = |id: &VariableId| self.variables[*id].origin == Origin::Unnamed;
        let mut parts: Vec<VariableId> = pattern.variables().filter(is_unnamed).collect();
        parts.retain(|_| pattern.coverage != Coverage::Whole);
        let mut moves = Vec::new();
        for part in parts.into_iter().rev() {
            let keeper = self.invent("unnamed", Origin::Unnamed, &self.name(part));
            self.variables[keeper].name = self.variables[part].name.clone();
            self.variables[keeper].is_parameter = true;
            self.declare(keeper, None, None)?;
            moves.push(build::assign(self.name(keeper), self.name(part)));
        }
        self.push(Stmt::Let(Box::new(build::local(pattern, Some(value)))))?;
        (moves.into_iter()).try_for_each(|it| self.push(build::statement(it)))
    }

    /// A block that yields.
    pub(super) fn block(&mut self, mut block: Block, destination: Destination) -> Result<()> {
        let braces = Braces {
            unsafety: block.unsafety,
            attributes: Vec::new(),
            items: self.place_items(&mut block)?,
        };
        let label = match &block.label {
            Some((_, id)) => *id,
            None => self.new_label(),
        };
        let is_target = block.label.is_some();
        self.targets
            .extend(is_target.then_some((label, destination)));
        let body = self.nested(|this| this.statements(block, destination))?;
        if is_target {
            self.targets.pop();
        }
        self.output.push(Statement::Block {
            label,
            braces,
            body,
        });
        Ok(())
    }

    fn statements(&mut self, block: Block, destination: Destination) -> Result<()> {
        let (span, first_local) = (block.braces.span.join(), self.output.len());
        let mut statements = block.statements;
        let mut rest = statements.split_off(
            statements
                .iter()
                .rposition(Stmt::suspends)
                .map_or(0, |last| last + 1),
        );
        let is_last = |it: &mut Stmt| match it {
            Stmt::Expr(_, None) => rest.is_empty(),
            // What is left of it may diverge, which spares the block a value.
            Stmt::Expr(last, _) => {
                rest.is_empty() && !is_construct(last) && destination != Destination::Unit
            }
            _ => false,
        };
        let last = statements.pop_if(is_last);
        self.outlasting_if(Condition::No, |this| {
            statements.into_iter().try_for_each(|it| this.statement(it))
        })?;
        self.outlasting_if(self.tail_outlasts(first_local), |this| {
            match last {
                Some(Stmt::Expr(tail, None))
                    if is_construct(&tail) || matches!(tail.kind, Kind::Yield(_)) =>
                {
                    return this.lower(tail, destination);
                }
                Some(Stmt::Expr(tail, None)) => {
                    let mut value = this.residual(tail)?;
                    this.watch_tail(&mut value)?;
                    return this.deliver(value, destination);
                }
                Some(Stmt::Expr(last, _)) => {
                    let last = this.residual(last)?;
                    rest.push(this.delivery(last, Destination::Discard));
                }
                _ => {}
            }
            if let Some(Stmt::Expr(value, None)) = rest.last_mut() {
                this.watch_tail(value)?;
            }
            this.deliver(build::block(rest, span), destination)
        })
    }

    /// Before edition 2024 the temporaries of a tail are dropped after the block's variables, which
    /// are those of the output from `first_local` on. Once the block is split, they come first.
    fn tail_outlasts(&self, first_local: usize) -> Condition {
        let locals = self.output[first_local..]
            .iter()
            .flat_map(|statement| match statement {
                Statement::Let(local) | Statement::LetElse { local, .. } => {
                    Some(local.pattern.variables())
                }
                _ => None,
            });
        let owners = locals
            .flatten()
            .filter(|id| self.variables[*id].origin != Origin::Operand);
        let matter = owners.map(|id| {
            Oracle(&self.variables)
                .is(Test::MemoryOnly, id, &[])
                .negated()
        });
        Condition::OldEdition.and(Condition::any(matter.collect()).or(self.outlasts.clone()))
    }

    fn watch_tail(&mut self, tail: &mut Expr) -> Result<()> {
        match self.outlasts {
            Condition::No => Ok(()),
            _ => self.watch_value(tail, Lifespan::Outlasting),
        }
    }

    /// A statement that has a yield in it, or after it in its block.
    fn statement(&mut self, statement: Stmt) -> Result<()> {
        match statement {
            Stmt::Item(item) => {
                if let Item::Macro(definition) = *item {
                    self.output.push(Statement::Macro(Box::new(definition)));
                }
                Ok(())
            }
            Stmt::Let(local) => self.local(*local),
            Stmt::Expr(expr, None) if expr.suspends => self.lower(expr, Destination::Unit),
            // A value that leaves a scope is dropped after that scope's variables.
            Stmt::Expr(expr, _) if expr.suspends && may_discard_a_value(&expr) => {
                let value = self.residual(expr)?;
                self.deliver(value, Destination::Discard)
            }
            Stmt::Expr(expr, _) if expr.suspends || matches!(expr.kind, Kind::Jump(_)) => {
                self.lower(expr, Destination::Discard)
            }
            Stmt::Expr(expr, _) if declares(&expr) => self.declaring_macro(expr),
            other => self.push(other),
        }
    }

    /// A macro statement may declare a guard, which could be neither seen nor held.
    fn declaring_macro(&mut self, call: Expr) -> Result<()> {
        if !self.drops_on_time() || !is_known_expression(&call) {
            let problem = "this macro may declare a guard, which a state machine cannot see or hold across a yield";
            return refuse(
                call.span,
                problem,
                "put it in braces of its own, if it ends here",
            );
        }
        // As an expression it can declare nothing. If the name has misled us, the build fails.
        let mut expression = build::parenthesised(call, Span::call_site());
        let allow = syn::parse_quote!(#[allow(semicolon_in_expressions_from_macros)]);
        expression.attributes.push(allow);
        self.push(build::statement(expression))
    }

    fn local(&mut self, mut local: Local) -> Result<()> {
        if let Some(mut value) = local.value.take_if(|it| it.suspends) {
            local.attributes = lint_levels(&local.attributes);
            if !local.attributes.is_empty() {
                value.attributes.extend(local.attributes.iter().cloned());
            }
            // What the pattern leaves is dropped before the temporaries.
            let (ty, outlasts) = (
                local.pattern.annotation().cloned(),
                !local.pattern.leaves_nothing(),
            );
            value = self.outlasting_if(outlasts.into(), |this| this.typed_residual(value, ty))?;
            if !matches!(
                local.pattern.coverage,
                Coverage::Whole | Coverage::Wrapped("Some")
            ) {
                self.make_rvalue(&mut value);
            }
            if local.otherwise.is_some() {
                value = build::parenthesised(value, Span::call_site());
            }
            local.value = Some(value);
        }
        self.extend_temporaries(&mut local)?;
        let Some(otherwise) = local.otherwise.take_if(|it| it.suspends) else {
            return self.push(Stmt::Let(Box::new(local)));
        };
        if let Some(value) = &mut local.value {
            self.link_jumps(value)?;
        }
        // The borrow checker refuses this check, and prints its name, if it can be reached.
        let name = Ident::new(
            "this_else_must_end_in_return_break_or_continue",
            otherwise.span,
        );
        let check = build::tokens(
            quote!({ let #name: __coro::Never; match #name {} }),
            otherwise.span,
        );
        let otherwise = self.nested(|this| {
            this.branch(otherwise, Destination::Unit)?;
            this.push(build::statement(check))
        })?;
        self.output.push(Statement::LetElse { local, otherwise });
        Ok(())
    }
}

fn declares(expr: &Expr) -> bool {
    matches!(&expr.kind, Kind::Opaque(it) if it.class == MacroClass::Declaring)
}

/// Whether `call` is one of the macros of `anyhow`, `log` and `tracing`, which are expressions.
fn is_known_expression(call: &Expr) -> bool {
    let Kind::Opaque(call) = &call.kind else {
        return false;
    };
    let first = call.call.path.segments.first();
    let names = ["anyhow", "bail", "ensure", "log", "tracing"];
    let is_qualified = call.call.path.segments.len() > 1;
    first.is_some_and(|first| {
        let is_crate = first.ident != "bail" && first.ident != "ensure";
        names.iter().any(|it| first.ident == it) && is_crate == is_qualified
    })
}
