//! Tells from the syntax alone whether code has a value other than `()`.
//!
//! With `evidently`, doubt counts as no: `Ok(x)` gives a value, and `f(x)` may not. Without it,
//! doubt counts as yes.

use crate::syntax::{Operator, macro_name};
use crate::walk::visit::{self, Visit};
use proc_macro2::Ident;
use syn::{Block, Expr, Item, Stmt};

pub(super) fn tail_gives_value(block: &Block, evidently: bool) -> bool {
    match block.stmts.last() {
        Some(Stmt::Expr(tail, None)) => gives_value(tail, evidently),
        Some(Stmt::Macro(tail)) => tail.semi_token.is_none() && !evidently,
        _ => false,
    }
}

pub(crate) fn gives_value(expr: &Expr, evidently: bool) -> bool {
    match expr {
        Expr::Paren(it) => gives_value(&it.expr, evidently),
        Expr::Block(it) => {
            tail_gives_value(&it.block, evidently) || (it.label.is_some() && !evidently)
        }
        Expr::Unsafe(it) => tail_gives_value(&it.block, evidently),
        Expr::Match(it) => it.arms.iter().any(|arm| gives_value(&arm.body, evidently)),
        Expr::If(it) => it.else_branch.as_ref().is_some_and(|(_, otherwise)| {
            tail_gives_value(&it.then_branch, evidently) || gives_value(otherwise, evidently)
        }),
        Expr::Loop(it) => break_values(&it.body)
            .into_iter()
            .any(|value| gives_value(value, evidently)),
        Expr::Assign(_) | Expr::ForLoop(_) | Expr::While(_) => false,
        Expr::Break(_) | Expr::Continue(_) | Expr::Return(_) => false,
        Expr::Tuple(it) => !it.elems.is_empty(),
        Expr::Call(it) => !evidently || is_constructor(&it.func),
        Expr::Macro(it) if Operator::called_by(&it.mac).is_some() => !evidently,
        Expr::Macro(it) => {
            const DIVERGING: [&str; 4] = ["panic", "todo", "unimplemented", "unreachable"];
            let diverges = |name: &Ident| DIVERGING.iter().any(|known| name == known);
            !evidently && !macro_name(&it.mac).is_some_and(diverges)
        }
        Expr::Await(_) | Expr::Binary(_) | Expr::MethodCall(_) | Expr::Try(_) => !evidently,
        _ => true,
    }
}

/// `Ok`, `Some`, `ControlFlow::Continue` and the like.
fn is_constructor(function: &Expr) -> bool {
    matches!(function, Expr::Path(it) if it.path.segments.last().is_some_and(|last| {
        last.ident.to_string().starts_with(char::is_uppercase)
    }))
}

/// The operands of the `break`s that may leave a loop with this body.
fn break_values(body: &Block) -> Vec<&Expr> {
    struct Breaks<'a> {
        values: Vec<&'a Expr>,
        in_inner_loop: bool,
    }
    impl<'a> Visit<'a> for Breaks<'a> {
        fn visit_expr(&mut self, expr: &'a Expr) {
            let outer: bool = self.in_inner_loop;
            match expr {
                Expr::Break(it) if !outer || it.label.is_some() => {
                    self.values.extend(it.expr.as_deref())
                }
                Expr::Loop(_) => self.in_inner_loop = true,
                Expr::Async(_) | Expr::Closure(_) => return,
                _ => {}
            }
            visit::visit_expr(self, expr);
            self.in_inner_loop = outer;
        }
        fn visit_item(&mut self, _: &'a Item) {}
    }
    let mut breaks: Breaks<'_> = Breaks {
        values: Vec::new(),
        in_inner_loop: false,
    };
    breaks.visit_block(body);
    breaks.values
}
