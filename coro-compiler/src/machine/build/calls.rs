//! Splits `yield_!`, `yield_from!`, and those of std's macros that hide a branch.

use super::operands::Role;
use super::{Builder, Destination};
use crate::machine::graph::{Action, BlockId, Evidence, JumpId, Statement, Suspension, Terminator};
use crate::machine::interface;
use crate::machine::macros::{self, MacroKind};
use crate::machine::scopes::Braces;
use crate::machine::syntax::{self, suspends};
use crate::machine::variables::{Origin, VariableId};
use crate::syntax::macro_name;
use proc_macro2::{Ident, Span};
use quote::{ToTokens, quote, quote_spanned};
use syn::{Arm, BinOp, Expr, ExprCall, Macro, Stmt, UnOp};

/// Whether `expr` is a macro call that is split as a whole, and not operand by operand.
pub(super) fn is_construct(expr: &Expr) -> bool {
    let Expr::Call(call) = expr else {
        return false;
    };
    match macros::call_kind(call) {
        Some(MacroKind::YieldFrom | MacroKind::Matches) => true,
        Some(kind @ (MacroKind::Assert | MacroKind::AssertCompare)) => {
            let operands: usize = kind.format_position().unwrap_or_default();
            name(call).starts_with("debug_") || call.args.iter().skip(operands).any(suspends)
        }
        _ => false,
    }
}

fn name(call: &ExprCall) -> String {
    macros::callee(call)
        .and_then(macro_name)
        .map(Ident::to_string)
        .unwrap_or_default()
}

fn span(call: &ExprCall) -> Span {
    macros::callee(call)
        .and_then(macro_name)
        .map_or_else(Span::call_site, Ident::span)
}

/// A call of one of core's macros, in the place of the one that the user wrote.
fn core_macro(name: &str, span: Span, kind: MacroKind, arguments: Vec<Expr>) -> Expr {
    let name: Ident = Ident::new(name, span);
    let call: Macro = syn::parse_quote_spanned!(span=> ::core::#name!());
    Expr::Call(macros::opened(Vec::new(), call, kind, arguments))
}

impl Builder<'_> {
    pub(super) fn lower_macro(
        &mut self,
        mut call: ExprCall,
        destination: Destination,
    ) -> syn::Result<()> {
        let kind: Option<MacroKind> = macros::call_kind(&call);
        let is_ignored: bool = matches!(destination, Destination::Discard | Destination::Unit);
        if kind == Some(MacroKind::Yield) && is_ignored && self.interface.resumes_unit {
            return self.suspend(call);
        }
        let span: Span = span(&call);
        let whole: Expr = Expr::Call(call);
        let is_split: bool = is_construct(&whole);
        call = match whole {
            Expr::Call(call) if is_split => call,
            other => {
                let value: Expr = self.residual(other)?;
                self.deliver(value, destination);
                return Ok(());
            }
        };
        let name: String = name(&call);
        if let Some(plain) = name.strip_prefix("debug_") {
            if let Expr::Macro(callee) = &mut *call.func
                && let Some(last) = callee.mac.path.segments.last_mut()
            {
                last.ident = Ident::new(plain, span);
            }
            let enabled: Expr = Expr::Verbatim(quote!(::core::cfg!(debug_assertions)));
            let check: Vec<Stmt> = vec![syntax::statement(Expr::Call(call))];
            return self.lower(syntax::conditional(enabled, check, None), destination);
        }
        let number: usize = macros::yield_number(&call);
        let mut arguments = call.args.into_iter();
        let first: Expr = arguments.next().unwrap_or_else(syntax::unit);
        match kind {
            Some(MacroKind::YieldFrom) => {
                self.delegate(first, arguments.next(), span, number, destination)
            }
            Some(MacroKind::Assert) => {
                self.lower(unless(first, arguments.collect(), span), destination)
            }
            Some(MacroKind::AssertCompare) => {
                let second: Expr = arguments.next().unwrap_or_else(syntax::unit);
                self.assert_compare(
                    [first, second],
                    name == "assert_eq",
                    arguments.collect(),
                    span,
                    destination,
                )
            }
            _ => self.lower(first, destination),
        }
    }

    /// Yields the operand of `call`, and goes on at the resume point, where the input is unread.
    fn suspend(&mut self, call: ExprCall) -> syn::Result<()> {
        let span: Span = span(&call);
        let number: usize = macros::yield_number(&call);
        let nothing = || Expr::Verbatim(quote_spanned!(span=> ()));
        let operand: Expr = call.args.into_iter().next().unwrap_or_else(nothing);
        let mut value: Expr = self.typed_residual(operand, self.interface.written_yield_type())?;
        let evidence: Evidence = match self.interface.yielded.is_copy() {
            true => Evidence::None,
            false if self.interface.yields_an_owner => Evidence::Strong,
            false => Evidence::Some,
        };
        self.trace_through(|this| match &mut value {
            Expr::Call(it)
                if this.interface.wraps_an_owner && it.args.len() == 1 && is_success(&it.func) =>
            {
                this.trace_value(&mut it.args[0], Evidence::Strong)
            }
            value => this.trace_value(value, evidence),
        });
        if self.graph.is_saved && self.graph.scopes.innermost_loop(self.scope).is_some() {
            value = self.yield_in_a_new_block(value, span)?;
        }
        let resume: BlockId = self.new_block();
        let jump: JumpId = self.jump(resume);
        if self.point.is_some() {
            self.graph.yields.push(Suspension { jump, number, span });
        }
        self.terminate(Terminator::Yield(value, jump));
        self.start(resume);
        Ok(())
    }

    /// Puts a jump between the traced operand and its yield, where `tails` can leave the loop.
    fn yield_in_a_new_block(&mut self, value: Expr, span: Span) -> syn::Result<Expr> {
        if self.point.is_none() {
            return Ok(value);
        }
        let id: VariableId = self.invent("item", Origin::Temporary, span);
        self.graph.variables[id].shape = self.interface.yielded;
        let ty: Option<syn::Type> = self.interface.written_yield_type();
        let pattern: syn::Pat = syntax::typed(self.graph.variables.pattern(id), ty);
        self.declare(&[id], Action::Bind);
        self.append(Statement::Let(syntax::local(pattern, Some(value))));
        self.scoped(Braces::default(), |_, _| Ok(()))?;
        let mut item: Expr = self.graph.variables.expr(id);
        self.trace_value(&mut item, Evidence::Some);
        Ok(item)
    }

    /// A `yield_!`, whose value is then in the temporary that this returns.
    pub(super) fn resumed(&mut self, call: ExprCall) -> syn::Result<Expr> {
        let span: Span = span(&call);
        self.suspend(call)?;
        let id: VariableId = self.invent("input", Origin::Temporary, span);
        self.graph.variables[id].shape = self.interface.resumed;
        let input: Expr = Expr::Verbatim(interface::input().into_token_stream());
        self.push_let(syntax::local(self.graph.variables.pattern(id), Some(input)));
        Ok(self.graph.variables.expr(id))
    }

    fn delegate(
        &mut self,
        coroutine: Expr,
        first: Option<Expr>,
        span: Span,
        number: usize,
        destination: Destination,
    ) -> syn::Result<()> {
        let delegate: VariableId =
            self.invent("yield_from", Origin::Driven, syntax::first_span(&coroutine));
        let [input, item, result]: [VariableId; 3] =
            ["delegated input", "delegated item", "delegated result"].map(|role| {
                self.graph.variables.invent(
                    role.trim_start_matches("delegated "),
                    Origin::Temporary,
                    span,
                )
            });
        let variables = &mut self.graph.variables;
        if self.interface.resumes_unit {
            variables[input].shape = self.interface.resumed;
        }
        let coroutine: Expr = syntax::block(vec![Stmt::Expr(coroutine, None)], span);
        let coroutine: Expr = syntax::method_call(
            syntax::parenthesised(coroutine, span),
            Ident::new("__coro_delegate", span),
        );
        let first: Expr = first.unwrap_or_else(|| Expr::Verbatim(quote_spanned!(span=> ())));
        let borrow: Expr = syntax::reference(variables.expr_at(delegate, span), true, span);
        let mut step: Expr = syntax::call(
            quote_spanned!(span=> ::coro::Coroutine::resume),
            [borrow, variables.expr(input)],
        );
        // With one span for all of it, rustc says only once that the operand is not a coroutine.
        if let Expr::Call(call) = &mut step {
            call.paren_token = syn::token::Paren(span);
        }
        let mut pass_on: Expr =
            core_macro("yield_", span, MacroKind::Yield, vec![variables.expr(item)]);
        if let Expr::Call(call) = &mut pass_on {
            macros::set_yield_number(call, number);
        }
        let arms: Vec<Arm> = vec![
            syntax::arm(
                syntax::variant(
                    quote!(__coro::CoroutineState::Yielded),
                    variables.pattern(item),
                ),
                None,
                syntax::assign(variables.expr(input), pass_on),
            ),
            syntax::arm(
                syntax::variant(
                    quote!(__coro::CoroutineState::Complete),
                    variables.pattern(result),
                ),
                None,
                syntax::breaking(None, Some(variables.expr(result))),
            ),
        ];
        let statements: Vec<Stmt> = vec![
            Stmt::Local(syntax::local(variables.pattern(delegate), Some(coroutine))),
            Stmt::Local(syntax::local(variables.pattern(input), Some(first))),
            Stmt::Expr(syntax::endless(None, syntax::matching(step, arms)), None),
        ];
        self.lower(syntax::block(statements, Span::call_site()), destination)
    }

    /// `assert_eq!` or `assert_ne!` with a message that yields, and so must only run on failure.
    fn assert_compare(
        &mut self,
        operands: [Expr; 2],
        is_equal: bool,
        message: Vec<Expr>,
        span: Span,
        destination: Destination,
    ) -> syn::Result<()> {
        self.scoped(Braces::default(), |this, _| {
            let [mut left, mut right]: [Expr; 2] = operands;
            this.keeping_borrows(|this| {
                left = this.residual(syntax::take(&mut left))?;
                this.make_repeatable(&mut left);
                if !this.protect(&left, Role::Borrowed, &mut [(&mut right, Role::Borrowed)])? {
                    this.evaluate(&mut left);
                }
                right = this.residual(syntax::take(&mut right))?;
                this.make_repeatable(&mut right);
                Ok(())
            })?;
            let (operator, sign): (BinOp, &str) = match is_equal {
                true => (BinOp::Eq(syn::Token![==](span)), "=="),
                false => (BinOp::Ne(syn::Token![!=](span)), "!="),
            };
            let format: String = format!(
                "assertion `left {sign} right` failed: {{2}}\n  left: {{0:?}}\n right: {{1:?}}"
            );
            let format: Expr = syn::parse_quote!(#format);
            let message: Expr = core_macro("format_args", span, MacroKind::FormatArgs, message);
            let test: Expr = syntax::binary(left.clone(), operator, right.clone());
            this.lower(
                unless(test, vec![format, left, right, message], span),
                destination,
            )
        })
    }
}

fn is_success(constructor: &Expr) -> bool {
    matches!(constructor, Expr::Path(it) if it.path.is_ident("Ok") || it.path.is_ident("Some"))
}

/// `if !condition { panic!(message) }`
fn unless(condition: Expr, message: Vec<Expr>, span: Span) -> Expr {
    let failed: Expr = syntax::unary(
        UnOp::Not(Default::default()),
        syntax::parenthesised(condition, Span::call_site()),
    );
    let panic: Stmt = syntax::statement(core_macro("panic", span, MacroKind::Panic, message));
    syntax::conditional(failed, vec![panic], None)
}
