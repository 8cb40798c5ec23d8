//! Small questions about expressions. `make` has the constructors.

mod make;

pub(super) use make::*;

use super::macros::{self, MacroKind};
use super::marks::{self, Mark};
use super::variables::VariableId;
use crate::walk::visit::{self, Visit};
use proc_macro2::{Span, TokenTree};
use quote::ToTokens;
use syn::{Attribute, BinOp, Expr, Item, Pat, Stmt, UnOp};

/// `expr` without its parentheses.
pub(super) fn unwrapped(mut expr: &Expr) -> &Expr {
    loop {
        expr = match expr {
            Expr::Paren(inner) if !Mark::Pure.is_on(&inner.attrs) => &inner.expr,
            Expr::Group(inner) => &inner.expr,
            _ => return expr,
        };
    }
}

/// Finds a yield. The front end has made sure that none is inside a closure or an item.
struct Suspends(bool);

impl Visit<'_> for Suspends {
    fn visit_expr(&mut self, expr: &Expr) {
        if !self.0 {
            self.0 = matches!(
                macros::kind(expr),
                Some(MacroKind::Yield | MacroKind::YieldFrom)
            );
            visit::visit_expr(self, expr);
        }
    }

    fn visit_item(&mut self, _: &Item) {}

    fn visit_pat(&mut self, _: &Pat) {}

    fn visit_path(&mut self, _: &syn::Path) {}
}

/// The one query that decides what is split. Everything else passes through as written.
pub(super) fn suspends(expr: &Expr) -> bool {
    let mut finder: Suspends = Suspends(false);
    finder.visit_expr(expr);
    finder.0
}

pub(super) fn statement_suspends(statement: &Stmt) -> bool {
    let mut finder: Suspends = Suspends(false);
    finder.visit_stmt(statement);
    finder.0
}

/// Whether `expr` names a place, as opposed to making a value.
pub(super) fn is_place(expr: &Expr) -> bool {
    match unwrapped(expr) {
        Expr::Path(_) | Expr::Field(_) | Expr::Index(_) | Expr::Paren(_) => true,
        Expr::Unary(unary) => matches!(unary.op, UnOp::Deref(_)),
        _ => false,
    }
}

pub(super) fn is_comparison(operator: &BinOp) -> bool {
    use BinOp::{Eq, Ge, Gt, Le, Lt, Ne};
    matches!(operator, Eq(_) | Ne(_) | Lt(_) | Le(_) | Gt(_) | Ge(_))
}

pub(super) fn is_lazy(operator: &BinOp) -> bool {
    matches!(operator, BinOp::And(_) | BinOp::Or(_))
}

pub(super) fn is_compound_assignment(operator: &BinOp) -> bool {
    use BinOp::*;
    matches!(
        operator,
        AddAssign(_)
            | SubAssign(_)
            | MulAssign(_)
            | DivAssign(_)
            | RemAssign(_)
            | BitXorAssign(_)
            | BitAndAssign(_)
            | BitOrAssign(_)
            | ShlAssign(_)
            | ShrAssign(_)
    )
}

/// Whether a condition has a `let` among its `&&` links.
pub(super) fn has_let(condition: &Expr) -> bool {
    match condition {
        Expr::Let(_) => true,
        Expr::Binary(it) if matches!(it.op, BinOp::And(_)) => {
            has_let(&it.left) || has_let(&it.right)
        }
        _ => false,
    }
}

/// A condition's `let` links, in order.
pub(super) fn let_tests(condition: &Expr) -> Vec<&syn::ExprLet> {
    match condition {
        Expr::Let(it) => vec![it],
        Expr::Binary(it) if matches!(it.op, BinOp::And(_)) => {
            [let_tests(&it.left), let_tests(&it.right)].concat()
        }
        _ => Vec::new(),
    }
}

/// `names` are separated by spaces.
pub(super) fn is_among(method: &syn::Ident, names: &str) -> bool {
    let method: String = method.to_string();
    names.split(' ').any(|name| method == name)
}

/// `.a.b`, for a message.
pub(super) fn dotted(path: &[syn::Member]) -> String {
    let step = |it: &syn::Member| format!(".{}", it.to_token_stream());
    path.iter().map(step).collect()
}

/// The parts of a destructuring assignment's left side, or `None` if it is a plain place.
pub(super) fn assignees(left: &mut Expr) -> Option<Vec<&mut Expr>> {
    Some(match left {
        Expr::Tuple(it) => it.elems.iter_mut().collect(),
        Expr::Array(it) => it.elems.iter_mut().collect(),
        Expr::Call(it) if !matches!(*it.func, Expr::Macro(_)) => it.args.iter_mut().collect(),
        Expr::Struct(it) => it.fields.iter_mut().map(|field| &mut field.expr).collect(),
        Expr::Infer(_) | Expr::Range(_) => Vec::new(),
        _ => return None,
    })
}

/// The variables that an assignment to `left` overwrites whole.
pub(super) fn assigned_variables(left: &mut Expr) -> Vec<VariableId> {
    match assignees(left) {
        Some(parts) => parts.into_iter().flat_map(assigned_variables).collect(),
        None => marks::variable(left).into_iter().collect(),
    }
}

/// The span of the first token: unlike a joined span, it always has the user's own context.
pub(super) fn first_span(node: &impl ToTokens) -> Span {
    let mut tokens = node.to_token_stream().into_iter();
    let is_attribute = |token: &TokenTree| crate::syntax::is_punct(token, '#');
    while let Some(token) = tokens.next() {
        // syn prints parentheses of its own around a receiver that has a mark.
        if let TokenTree::Group(group) = &token
            && group.delimiter() == proc_macro2::Delimiter::Parenthesis
            && group
                .stream()
                .into_iter()
                .next()
                .is_some_and(|it| is_attribute(&it))
        {
            return first_span(&group.stream());
        }
        if !is_attribute(&token) {
            return token.span();
        }
        tokens.next();
    }
    Span::call_site()
}

/// The span of the last token.
pub(super) fn last_span(node: &impl ToTokens) -> Span {
    let last: Option<TokenTree> = node.to_token_stream().into_iter().last();
    last.map_or_else(Span::call_site, |it| it.span())
}

/// An error at the user's tokens, which may carry marks.
pub(super) fn error(at: &impl ToTokens, message: impl std::fmt::Display) -> syn::Error {
    syn::Error::new(first_span(at), message)
}

pub(super) fn take(expr: &mut Expr) -> Expr {
    std::mem::replace(expr, Expr::PLACEHOLDER)
}

/// The attributes of the expressions that a statement can put them on.
pub(super) fn attributes(expr: &mut Expr) -> Option<&mut Vec<Attribute>> {
    Some(match expr {
        Expr::Array(it) => &mut it.attrs,
        Expr::Block(it) => &mut it.attrs,
        Expr::Break(it) => &mut it.attrs,
        Expr::Binary(it) => &mut it.attrs,
        Expr::Call(it) => &mut it.attrs,
        Expr::Continue(it) => &mut it.attrs,
        Expr::ForLoop(it) => &mut it.attrs,
        Expr::If(it) => &mut it.attrs,
        Expr::Loop(it) => &mut it.attrs,
        Expr::Match(it) => &mut it.attrs,
        Expr::MethodCall(it) => &mut it.attrs,
        Expr::Paren(it) => &mut it.attrs,
        Expr::Path(it) => &mut it.attrs,
        Expr::Return(it) => &mut it.attrs,
        Expr::Try(it) => &mut it.attrs,
        Expr::Tuple(it) => &mut it.attrs,
        Expr::Unsafe(it) => &mut it.attrs,
        Expr::While(it) => &mut it.attrs,
        _ => return None,
    })
}
