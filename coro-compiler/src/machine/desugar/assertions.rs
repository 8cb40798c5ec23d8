//! Lowers those of std's assertions that hide a branch around a yield.
//!
//! ```text
//! assert!(c, "{}", yield_!())    =>    if !(c) { panic!("{}", yield_!()) }
//! debug_assert!(yield_!())       =>    if cfg!(debug_assertions) { assert!(yield_!()) }
//! ```

use super::{Braces, Destination, Desugarer};
use crate::machine::hir::{Expr, Kind, MacroCall, Operation, Operator, Role, build};
use crate::machine::refusal::Result;
use crate::std_macros::StdMacro;
use proc_macro2::{Ident, Span};
use quote::quote;
use syn::{BinOp, Token};

fn name(operation: &Operation) -> String {
    match &*operation.syntax {
        syn::Expr::Macro(it) => crate::syntax::macro_name(&it.mac).map(Ident::to_string),
        _ => None,
    }
    .unwrap_or_default()
}

/// Whether `operation` is an assertion that may skip one of its yields.
pub(super) fn hides_a_branch(operation: &Operation) -> bool {
    let Some(kind @ (StdMacro::Assert | StdMacro::AssertCompare)) = operation.operator.std_macro()
    else {
        return false;
    };
    let mut message = (operation.operands.iter()).skip(kind.format_position().unwrap_or_default());
    name(operation).starts_with("debug_") || message.any(|it| it.suspends)
}

/// The message of an assertion, as a call of core's macro `name`. `skipped` operands came before it.
fn message(name: &str, call: &MacroCall, skipped: usize, operands: Vec<Expr>, span: Span) -> Expr {
    let kind = StdMacro::named(name).unwrap_or(StdMacro::Panic);
    let mut message = build::core_macro(name, kind, operands, span);
    if let Kind::Operation(it) = &mut message.kind
        && let Operator::Macro(new) = &mut it.operator
    {
        new.names = call.names[skipped..].to_vec();
        new.written = call.written - skipped;
    }
    message
}

/// `if !condition { panic; }`
fn unless(condition: Expr, panic: Expr) -> Expr {
    let failure = build::block(vec![build::statement(panic)], Span::call_site());
    build::conditional(build::not(condition), failure, None)
}

impl Desugarer<'_> {
    pub(super) fn lower_assertion(
        &mut self,
        mut assertion: Operation,
        span: Span,
        destination: Destination,
    ) -> Result<()> {
        let name = name(&assertion);
        if let Some(plain) = name.strip_prefix("debug_") {
            if let syn::Expr::Macro(it) = &mut *assertion.syntax
                && let Some(last) = it.mac.path.segments.last_mut()
            {
                last.ident = Ident::new(plain, span);
            }
            let check = build::statement(Expr::new(Kind::Operation(assertion), span));
            let is_on = build::tokens(quote!(::core::cfg!(debug_assertions)), span);
            let branch =
                build::conditional(is_on, build::block(vec![check], Span::call_site()), None);
            return self.lower(branch, destination);
        }
        let Operator::Macro(call) = &assertion.operator else {
            return Ok(());
        };
        let mut operands = assertion.operands;
        let first = operands.remove(0);
        if call.kind == StdMacro::Assert {
            let panic = message("panic", call, 1, operands, span);
            return self.lower(unless(first, panic), destination);
        }
        let second = operands.remove(0);
        let message = message("format_args", call, 2, operands, span);
        self.scoped(Braces::default(), |this, _| {
            let check = this.comparison([first, second], name == "assert_eq", message, span)?;
            this.lower(check, destination)
        })
    }

    /// What `assert_eq!` or `assert_ne!` stands for. Each operand is named twice, and evaluated once.
    fn comparison(
        &mut self,
        [left, mut right]: [Expr; 2],
        is_equal: bool,
        message: Expr,
        span: Span,
    ) -> Result<Expr> {
        let mut left = self.residual(left)?;
        self.make_repeatable(&mut left)?;
        if !self.protect(&left, Role::Borrowed, std::slice::from_mut(&mut right))? {
            self.evaluate(&mut left)?;
        }
        let mut right = self.residual(right)?;
        self.make_repeatable(&mut right)?;
        let (operator, sign) = match is_equal {
            true => (BinOp::Eq(Token![==](span)), "=="),
            false => (BinOp::Ne(Token![!=](span)), "!="),
        };
        let format = format!(
            "assertion `left {sign} right` failed: {{2}}\n  left: {{0:?}}\n right: {{1:?}}"
        );
        let test = build::binary(left.clone(), Operator::Compare, operator, right.clone());
        let arguments = vec![build::tokens(quote!(#format), span), left, right, message];
        Ok(unless(
            test,
            build::core_macro("panic", StdMacro::Panic, arguments, span),
        ))
    }
}
