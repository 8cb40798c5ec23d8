//! Splits a list of statements at the ones that yield.

use super::{Builder, Destination};
use crate::machine::graph::{Access, Action, BlockId, Statement, Terminator};
use crate::machine::interface;
use crate::machine::items;
use crate::machine::macros;
use crate::machine::marks::{self, Mark};
use crate::machine::resolve::Parameter;
use crate::machine::scopes::{Braces, Entry};
use crate::machine::shape::Shape;
use crate::machine::syntax::{self, statement_suspends, suspends};
use crate::machine::variables::{Origin, VariableId};
use quote::{ToTokens, quote};
use syn::{Attribute, Block, Expr, Item, Local, Pat, Stmt, Type};

/// The lint attributes that the pieces of a split statement go under. Each piece cannot be
/// expected to fulfil an `expect`.
pub(super) fn lint_levels(attributes: &[Attribute]) -> Vec<Attribute> {
    let is_level = |it: &&Attribute| {
        ["allow", "expect", "warn", "deny", "forbid"]
            .iter()
            .any(|level| it.path().is_ident(level))
    };
    let mut levels: Vec<Attribute> = attributes.iter().filter(is_level).cloned().collect();
    for level in &mut levels {
        level.style = syn::AttrStyle::Outer;
        if let syn::Meta::List(list) = &mut level.meta
            && list.path.is_ident("expect")
        {
            list.path = syn::Ident::new("allow", list.path.segments[0].ident.span()).into();
        }
    }
    levels
}

impl Builder<'_> {
    pub(super) fn body(&mut self, parameters: Vec<Parameter>, mut body: Block) -> syn::Result<()> {
        for Parameter {
            argument,
            whole,
            pattern,
        } in parameters
        {
            let source = argument.map_or_else(interface::input, interface::argument);
            let mut value: Expr = Expr::Verbatim(source.into_token_stream());
            if let Some(whole) = whole {
                self.push_let(syntax::local(
                    self.graph.variables.pattern(whole),
                    Some(value),
                ));
                value = self.graph.variables.expr(whole);
            }
            // What `_` matches is dropped after what the pattern binds, from left to right.
            let mut unnamed: Vec<VariableId> = marks::bindings(&pattern);
            unnamed.retain(|id| {
                self.graph.variables[*id].origin == Origin::Unnamed
                    && !matches!(pattern, Pat::Ident(_))
            });
            let keepers: Vec<VariableId> =
                unnamed.iter().rev().map(|id| self.keeper(*id)).collect();
            self.push_let(syntax::local(pattern, Some(value)));
            for (keeper, part) in keepers.into_iter().zip(unnamed.into_iter().rev()) {
                let (keeper, part) = (
                    self.graph.variables.expr(keeper),
                    self.graph.variables.expr(part),
                );
                self.push(syntax::statement(syntax::assign(keeper, part)));
            }
        }
        self.graph.items = items::take(&mut body);
        let destination: Destination = match self.interface.returns_unit {
            true => Destination::Unit,
            false => Destination::Return,
        };
        self.statements(body, destination)?;
        self.terminate(Terminator::Return(None));
        Ok(())
    }

    /// Declares a variable that will take the value of `part`.
    fn keeper(&mut self, part: VariableId) -> VariableId {
        let variables = &mut self.graph.variables;
        let keeper: VariableId =
            variables.invent("unnamed", Origin::Unnamed, variables[part].ident.span());
        variables[keeper].name = variables[part].name.clone();
        self.push_let(syntax::local(self.graph.variables.pattern(keeper), None));
        keeper
    }

    /// A block that yields. `inside` runs in its braces, with the block that follows them.
    pub(super) fn block(
        &mut self,
        mut block: Block,
        mut braces: Braces,
        inside: impl FnOnce(&mut Self, Block, BlockId) -> syn::Result<()>,
    ) -> syn::Result<()> {
        let original: Option<Block> = block
            .stmts
            .iter()
            .any(|it| matches!(it, Stmt::Item(_)))
            .then(|| block.clone());
        let items: Vec<Item> = items::take(&mut block);
        let can_repeat = |it: &Item| items::can_repeat(it) || items::is_macro_definition(it);
        let can_move: syn::Result<()> = match (&original, &self.whole_body) {
            (Some(original), Some(body)) if !items.iter().all(can_repeat) => {
                items::check_move(&items, original, body)
            }
            _ => Ok(()),
        };
        match can_move {
            Ok(()) if !items.iter().all(can_repeat) => self.graph.items.extend(items),
            Err(error)
                if !items
                    .iter()
                    .all(|it| can_repeat(it) || items::is_stateless_function(it)) =>
            {
                return Err(error);
            }
            _ => braces.items = items,
        }
        self.scoped(braces, |this, follow| inside(this, block, follow))
    }

    pub(super) fn statements(&mut self, block: Block, destination: Destination) -> syn::Result<()> {
        let Block { brace_token, stmts } = block;
        let split: usize = stmts
            .iter()
            .rposition(statement_suspends)
            .map_or(0, |last| last + 1);
        let mut rest = stmts.into_iter();
        for _ in 0..split {
            let Some(statement) = rest.next() else { break };
            let is_last: bool = rest.len() == 0;
            let (block, scope) = (self.block, self.scope);
            let index: usize = self.graph[block].statements.len();
            let was_reachable: bool = self.point.is_some();
            let declared: Option<Pat> = match &statement {
                Stmt::Local(local) => Some(local.pat.clone()),
                _ => None,
            };
            match statement {
                Stmt::Expr(tail, None) if is_last => return self.lower(tail, destination),
                // What is left of it may diverge, which spares the block a value.
                Stmt::Expr(last, Some(_))
                    if is_last
                        && !super::control::is_construct(&last)
                        && destination != Destination::Unit =>
                {
                    let last: Expr = self.residual(last)?;
                    let last: Stmt = self.delivery(last, Destination::Discard);
                    self.deliver(
                        syntax::block_expr(Block {
                            brace_token,
                            stmts: vec![last],
                        }),
                        destination,
                    );
                    return Ok(());
                }
                statement => self.statement(statement)?,
            }
            if was_reachable && self.point.is_none() && !is_last {
                let any: Expr = syntax::call(quote!(__coro::any), []);
                let declared =
                    declared.map(|pattern| Stmt::Local(syntax::local(pattern, Some(any))));
                let stmts: Vec<Stmt> = [syntax::statement(syntax::never())]
                    .into_iter()
                    .chain(declared)
                    .chain(rest)
                    .collect();
                let mut dead: Stmt = self.delivery(
                    syntax::block_expr(Block { brace_token, stmts }),
                    destination,
                );
                let cursor = (
                    std::mem::replace(&mut self.block, block),
                    std::mem::replace(&mut self.scope, scope),
                );
                self.trace_statement(&mut dead);
                (self.block, self.scope) = cursor;
                self.graph[block]
                    .statements
                    .insert(index, Statement::Dead(dead));
                return Ok(());
            }
        }
        self.deliver(
            syntax::block_expr(Block {
                brace_token,
                stmts: rest.collect(),
            }),
            destination,
        );
        Ok(())
    }

    fn statement(&mut self, statement: Stmt) -> syn::Result<()> {
        match statement {
            Stmt::Item(Item::Macro(definition)) => self.enter(Entry::Macro(Box::new(definition))),
            Stmt::Local(local) => return self.local(local),
            Stmt::Expr(Expr::Call(call), _) if Mark::Guard.is_on(&call.attrs) => {
                let message: &str = "this macro seems to declare a guard, which a state machine cannot see or hold across a yield: \
                     put it in braces of its own to end the guard here, or add the `pinned` option";
                return Err(syntax::error(&call.func, message));
            }
            Stmt::Expr(expr, None) if suspends(&expr) => {
                return self.lower(expr, Destination::Unit);
            }
            Stmt::Expr(expr, Some(_)) if suspends(&expr) => {
                // A value that leaves a scope is dropped after that scope's variables.
                let expr: Expr = match super::control::may_discard_a_value(&expr) {
                    true => self.residual(expr)?,
                    false => expr,
                };
                return self.lower(expr, Destination::Discard);
            }
            Stmt::Expr(expr @ (Expr::Break(_) | Expr::Continue(_)), _) => {
                self.deliver(expr, Destination::Discard)
            }
            other => self.push(other),
        }
        Ok(())
    }

    fn local(&mut self, mut local: Local) -> syn::Result<()> {
        let attributes: Vec<Attribute> = lint_levels(&local.attrs);
        let Some(init) = &mut local.init else {
            self.push_let(local);
            return Ok(());
        };
        if suspends(&init.expr) {
            let annotation: Option<Type> = match &local.pat {
                Pat::Type(typed) => Some((*typed.ty).clone()),
                _ => None,
            };
            let mut value: Expr = syntax::take(&mut init.expr);
            if !attributes.is_empty() && macros::kind(&value).is_none() {
                value = syntax::block(
                    vec![Stmt::Expr(value, None)],
                    proc_macro2::Span::call_site(),
                );
            }
            syntax::attributes(&mut value)
                .into_iter()
                .for_each(|it| it.extend(attributes.clone()));
            *init.expr = self.typed_residual(value, annotation)?;
            if !matches!(super::trace::pattern_access(&local.pat), Access::Take(_)) {
                self.make_rvalue(&mut init.expr);
            }
            if init.diverge.is_some() {
                *init.expr = syntax::parenthesised(
                    syntax::take(&mut init.expr),
                    proc_macro2::Span::call_site(),
                );
            }
            local.attrs = attributes;
        }
        self.name_extended_temporary(&local.pat, &mut init.expr);
        let Some((_, otherwise)) = init.diverge.take_if(|(_, it)| suspends(it)) else {
            self.push_let(local);
            return Ok(());
        };
        self.let_else(local, *otherwise)
    }

    /// In `let x = &f();` the result of `f()` lives as long as `x`, so it is a variable like any other.
    fn name_extended_temporary(&mut self, pattern: &Pat, value: &mut Expr) {
        let Expr::Reference(borrow) = value else {
            return;
        };
        let is_guard: bool = marks::bindings(pattern)
            .iter()
            .any(|id| self.graph.variables[*id].name.starts_with('_'));
        // A constructor may be a constant, whose borrow is `'static` and can cross a yield.
        let is_made: bool = match syntax::unwrapped(&borrow.expr) {
            Expr::MethodCall(_) | Expr::Try(_) => true,
            Expr::Call(it) => {
                is_guard
                    || (macros::call_kind(it).is_none() && self.shape(&borrow.expr) != Shape::Owned)
            }
            other => is_guard && matches!(other, Expr::Struct(_)),
        };
        if is_made && (is_guard || !matches!(pattern, Pat::Type(_))) {
            let id: VariableId = self.invent(
                "temporary",
                Origin::Unnamed,
                syntax::first_span(&borrow.expr),
            );
            let made: Expr = std::mem::replace(&mut borrow.expr, self.graph.variables.expr(id));
            self.push_let(syntax::local(self.graph.variables.pattern(id), Some(made)));
        }
    }

    fn let_else(&mut self, mut local: Local, body: Expr) -> syn::Result<()> {
        self.trace_through(|this| this.trace_initialiser(&mut local));
        let variables: Vec<VariableId> = marks::bindings(&local.pat);
        let (otherwise, next): (BlockId, BlockId) = (self.branch(), self.branch());
        let span: proc_macro2::Span = syntax::first_span(&body);
        self.terminate(Terminator::LetElse {
            local: local.clone(),
            otherwise,
            next,
        });
        self.start(otherwise);
        self.lower(body, Destination::Unit)?;
        if self.point.is_some() {
            // The borrow checker refuses this, and prints the name, if it can be reached.
            let name = syn::Ident::new("this_else_must_end_in_return_break_or_continue", span);
            let check = quote!({ let #name: __coro::Never; match #name {} });
            self.append(Statement::Code(syntax::statement(Expr::Verbatim(check))));
        }
        self.start(next);
        self.lose_to_let(&local);
        self.bind(variables);
        Ok(())
    }

    /// Begins a branch whose pattern has bound `variables`.
    pub(super) fn bind(&mut self, variables: Vec<VariableId>) {
        if !variables.is_empty() {
            self.declare(&variables, Action::Bind);
            self.graph[self.block]
                .statements
                .push(Statement::Bound(variables));
        }
    }
}
