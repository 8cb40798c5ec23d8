//! Tells the variables that evidently borrow no other variable.
//!
//! Holding a variable past its last use keeps its borrows alive. That is only harmless for these.

use super::Resolver;
use crate::machine::macros::{self, MacroKind};
use crate::machine::marks;
use crate::machine::shape::Shape;
use crate::machine::variables::{Variable, VariableId, Variables};
use syn::Expr;
use syn::visit::{self, Visit};

struct Finder<'a> {
    variables: &'a Variables,
    lends: bool,
    may_borrow: bool,
}

/// Whether any use of the variable gives something that lasts as long as the coroutine.
fn is_lasting(variable: &Variable) -> bool {
    variable.shape == Shape::Primitive || (variable.is_shared_argument && !variable.may_borrow)
}

impl Visit<'_> for Finder<'_> {
    fn visit_expr(&mut self, expr: &Expr) {
        let named = |expr: &Expr| marks::variable(expr).map(|id| &self.variables[id]);
        self.may_borrow |= match expr {
            Expr::Reference(it) => named(&it.expr).is_some(),
            Expr::Closure(_) | Expr::Async(_) => true,
            _ if macros::kind(expr) == Some(MacroKind::Yield) => {
                return self.may_borrow |= self.lends;
            }
            _ => named(expr).is_some_and(|it| !is_lasting(it)),
        };
        visit::visit_expr(self, expr);
    }

    fn visit_attribute(&mut self, _: &syn::Attribute) {}

    fn visit_path(&mut self, _: &syn::Path) {}
}

impl Resolver {
    /// Notes that `variables` are given `value`, or parts of it.
    pub(super) fn note_value(&mut self, variables: &[VariableId], value: &Expr) {
        let mut finder: Finder<'_> = Finder {
            variables: &self.variables,
            lends: self.lends,
            may_borrow: false,
        };
        finder.visit_expr(value);
        let may_borrow: bool = finder.may_borrow;
        variables
            .iter()
            .for_each(|id| self.variables[*id].may_borrow |= may_borrow);
    }
}
