//! Declares the variables that a pattern binds, and notes their shapes and loans.

use super::{Resolver, hygiene};
use crate::machine::macros::{self, MacroKind};
use crate::machine::marks::{self, Mark};
use crate::machine::shape::{self, Shape, Subject};
use crate::machine::variables::{Loan, VariableId};
use crate::walk::visit_mut::{self, VisitMut};
use proc_macro2::Ident;
use syn::ext::IdentExt;
use syn::{Expr, Pat, PatIdent};

/// Whether a pattern can fail to match, so that a name in it may be a constant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Refutable {
    No,
    Yes,
}

impl Resolver {
    pub(super) fn bind(
        &mut self,
        pattern: &mut Pat,
        refutable: Refutable,
        subject: Option<Subject<'_>>,
    ) {
        let bare: &Pat = match &*pattern {
            Pat::Type(typed) => &typed.pat,
            other => other,
        };
        let mut binder: Binder<'_> = Binder {
            is_whole: matches!(bare, Pat::Ident(_)),
            resolver: self,
            refutable,
            bound: Vec::new(),
        };
        binder.visit_pat_mut(pattern);
        let subject: Subject<'_> = subject.unwrap_or(Subject::Shape(Shape::Unknown));
        shape::assign(pattern, subject, &mut self.variables, self.resumed);
        if matches!(subject, Subject::Expr(it) if macros::kind(it) == Some(MacroKind::Yield)) {
            self.mark_loans(pattern);
        }
    }

    pub(super) fn mark_loans(&mut self, pattern: &Pat) {
        let is_whole: bool = matches!(pattern, Pat::Ident(it) if it.by_ref.is_none());
        for id in marks::bindings(pattern).into_iter().filter(|_| self.lends) {
            let is_certain: bool = is_whole || self.variables[id].shape == Shape::Exclusive;
            self.variables[id].loan = if is_certain {
                Loan::Certain
            } else {
                Loan::Possible
            };
        }
    }
}

struct Binder<'a> {
    resolver: &'a mut Resolver,
    refutable: Refutable,
    /// The pattern is one name and nothing else.
    is_whole: bool,
    /// So that the alternatives of an or-pattern bind the same variables.
    bound: Vec<(Ident, VariableId)>,
}

impl Binder<'_> {
    /// Only naming conventions tell `None` and `LIMIT` from a variable.
    fn binds(&self, pattern: &PatIdent) -> bool {
        let name: String = pattern.ident.unraw().to_string();
        let is_decorated: bool =
            pattern.by_ref.is_some() || pattern.mutability.is_some() || pattern.subpat.is_some();
        let may_be_a_unit_struct: bool = !self.is_whole && name.contains(char::is_lowercase);
        is_decorated
            || !name.starts_with(char::is_uppercase)
            || (self.refutable == Refutable::No && !may_be_a_unit_struct)
    }
}

impl VisitMut for Binder<'_> {
    fn visit_pat_mut(&mut self, pattern: &mut Pat) {
        visit_mut::visit_pat_mut(self, pattern);
        let Pat::Ident(pattern) = pattern else { return };
        if !self.binds(pattern) {
            return;
        }
        let earlier = self.bound.iter().find(|(name, _)| {
            *name == pattern.ident && hygiene(name.span()) == hygiene(pattern.ident.span())
        });
        let id: VariableId = match earlier {
            Some((_, id)) => *id,
            None => {
                let mutable: bool = pattern.mutability.is_some() && pattern.by_ref.is_none();
                let id: VariableId = self.resolver.declare(&pattern.ident, mutable);
                if pattern.by_ref.is_some() && pattern.mutability.is_none() {
                    self.resolver.variables[id].shape = Shape::Copy;
                }
                self.bound.push((pattern.ident.clone(), id));
                if pattern.ident == "self" {
                    pattern.ident = self.resolver.variables[id].ident.clone();
                }
                id
            }
        };
        pattern.attrs.push(Mark::Variable(id).attribute());
    }

    fn visit_expr_mut(&mut self, _: &mut Expr) {}

    fn visit_type_mut(&mut self, _: &mut syn::Type) {}
}
