//! Looks for the common slips that rustc would report in the terms of the rewritten code.
//!
//! A variable that seems to lack `mut`, or to be moved in a loop, is only kept from staying in
//! place. It is then a plain local, of which rustc says what it would say in a plain function.

use crate::machine::interface::{Interface, is_an_owner};
use crate::machine::macros::{self, MacroKind};
use crate::machine::marks;
use crate::machine::shape::Shape;
use crate::machine::syntax::{self, unwrapped};
use crate::machine::variables::{VariableId, Variables};
use crate::walk::visit::{self, Visit};
use syn::{Block, Expr, Item, Local, Pat, Type};

/// Methods of std's collections and iterators that take `&mut self`.
const MUTATING: &str = "clear drain entry extend insert next pop pop_back pop_front push push_back \
    push_front push_str remove retain reverse sort swap truncate";

struct Finder<'a> {
    variables: &'a mut Variables,
    interface: &'a Interface,
    error: Option<syn::Error>,
}

pub(in crate::machine) fn check(
    body: &Block,
    variables: &mut Variables,
    interface: &Interface,
) -> syn::Result<()> {
    let mut finder: Finder<'_> = Finder {
        variables,
        interface,
        error: None,
    };
    finder.visit_block(body);
    finder.error.map_or(Ok(()), Err)
}

impl Finder<'_> {
    fn suspect(&mut self, expr: &Expr, unless_mutable: bool) {
        let id: Option<VariableId> = marks::variable(expr);
        if let Some(variable) = id.map(|id| &mut self.variables[id]) {
            variable.seems_misused |=
                variable.shape == Shape::Owned && !(unless_mutable && variable.mutable);
        }
    }
}

impl Visit<'_> for Finder<'_> {
    fn visit_expr(&mut self, expr: &Expr) {
        match expr {
            Expr::MethodCall(call) if syntax::is_among(&call.method, MUTATING) => {
                self.suspect(&call.receiver, true);
            }
            Expr::Call(call) if macros::call_kind(call) == Some(MacroKind::Yield) => {
                if let Some(value) = call.args.first().filter(|_| self.interface.yields_an_owner) {
                    self.suspect(value, false);
                }
            }
            _ => {}
        }
        visit::visit_expr(self, expr);
    }

    fn visit_local(&mut self, local: &Local) {
        if let (Pat::Type(typed), Some(init)) = (&local.pat, &local.init)
            && let Expr::Call(call) = unwrapped(&init.expr)
            && macros::call_kind(call) == Some(MacroKind::Yield)
            && self.interface.resumes_unit
            && (Shape::of_type(&typed.ty) == Shape::Primitive
                || matches!(*typed.ty, Type::Reference(_))
                || is_an_owner(&typed.ty))
        {
            let message: &str = "this coroutine is resumed with `()`, so that is the value of its yields: \
                 to receive another type, add a parameter such as `#[resume] first: T`, or `|first: T|` in a `generator!`";
            self.error
                .get_or_insert_with(|| syntax::error(&call.func, message));
        }
        visit::visit_local(self, local);
    }

    fn visit_item(&mut self, _: &Item) {}
}
