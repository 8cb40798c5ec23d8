//! The table of a body's variables.

use super::marks::Mark;
use super::shape::Shape;
use super::syntax;
use proc_macro2::{Ident, Span};
use quote::format_ident;
use std::ops::{Index, IndexMut};
use syn::ext::IdentExt;
use syn::{Expr, Pat, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct VariableId(pub usize);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    /// Bound by one of the user's patterns.
    Written,
    /// A parameter, or a part of one, that no pattern names.
    Unnamed,
    /// An operand or a result that waits for a yield. Its one use moves it.
    Temporary,
    /// The iterator of a `for`, or the coroutine of a `yield_from!`. It is only ever borrowed.
    Driven,
    /// A name from outside a `generator!`.
    Outer,
}

/// Whether a variable is bound directly to a resume value that is only lent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Loan {
    No,
    /// To a part of it, which may not be the borrowed one.
    Possible,
    Certain,
}

/// See `holds::divided`.
pub(super) struct Division {
    /// Holds all of the value, if the fields are copies.
    pub rest: VariableId,
    pub fields: Vec<syn::Member>,
}

pub(super) struct Variable {
    /// What the output binds it as. It has the user's span, so errors and hygiene follow.
    pub ident: Ident,
    /// What messages call it.
    pub name: String,
    pub origin: Origin,
    pub mutable: bool,
    pub shape: Shape,
    /// The type that values assigned to it are coerced to, if that is written.
    pub annotation: Option<Type>,
    pub loan: Loan,
    /// Its type is written, or is that of a number: no later use has to settle it.
    pub has_evident_type: bool,
    /// A pattern takes fields from it, and so names its type.
    pub is_destructured: bool,
    /// It is assigned as one of several, or in an assertion, which may not run.
    pub is_assigned_indirectly: bool,
    /// Its written type suggests a pointer to a struct whose last field has no size.
    pub may_be_unsized: bool,
    pub division: Option<Division>,
    /// It hides an earlier variable.
    pub shadows: bool,
    /// A later variable hides it.
    pub shadowed: bool,
    /// Which occurrences are its own may depend on hygiene that a macro cannot see.
    pub ambiguous: bool,
    /// It seems to lack `mut`, or to be used after a move.
    pub seems_misused: bool,
}

#[derive(Default)]
pub(super) struct Variables(Vec<Variable>);

impl Variables {
    pub fn add(&mut self, ident: Ident, origin: Origin, mutable: bool) -> VariableId {
        self.0.push(Variable {
            name: ident.unraw().to_string(),
            ident,
            origin,
            mutable,
            shape: Shape::Unknown,
            annotation: None,
            loan: Loan::No,
            has_evident_type: false,
            is_destructured: false,
            is_assigned_indirectly: false,
            may_be_unsized: false,
            division: None,
            shadows: false,
            shadowed: false,
            ambiguous: false,
            seems_misused: false,
        });
        VariableId(self.0.len() - 1)
    }

    /// A variable of our own, whose name no user would choose.
    pub fn invent(&mut self, role: &str, origin: Origin, span: Span) -> VariableId {
        let ident: Ident = format_ident!("__{role}{}", self.0.len(), span = span);
        let id: VariableId = self.add(ident, origin, true);
        self[id].name = role.to_owned();
        id
    }

    pub fn divide(&mut self, id: VariableId, fields: Vec<syn::Member>) {
        let rest: VariableId = self.invent("rest", Origin::Unnamed, self[id].ident.span());
        self[rest].name = self[id].name.clone();
        self[id].division = Some(Division { rest, fields });
    }

    pub fn ids(&self) -> impl Iterator<Item = VariableId> + use<> {
        (0..self.0.len()).map(VariableId)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn expr(&self, id: VariableId) -> Expr {
        syntax::path(self[id].ident.clone(), vec![Mark::Variable(id).attribute()])
    }

    /// As [`Self::expr`], for errors to find at `span`.
    pub fn expr_at(&self, id: VariableId, span: Span) -> Expr {
        let mut name: Ident = self[id].ident.clone();
        name.set_span(name.span().located_at(span));
        syntax::path(name, vec![Mark::Variable(id).attribute()])
    }

    pub fn pattern(&self, id: VariableId) -> Pat {
        let variable: &Variable = &self[id];
        let mutable: bool = variable.mutable;
        let marks: Vec<syn::Attribute> = vec![Mark::Variable(id).attribute()];
        syntax::binding(variable.ident.clone(), mutable, marks)
    }
}

impl Index<VariableId> for Variables {
    type Output = Variable;

    fn index(&self, id: VariableId) -> &Variable {
        &self.0[id.0]
    }
}

impl IndexMut<VariableId> for Variables {
    fn index_mut(&mut self, id: VariableId) -> &mut Variable {
        &mut self.0[id.0]
    }
}
