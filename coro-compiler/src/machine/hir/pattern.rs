//! A pattern, with the variables that it binds and what it leaves of the value that it matches.
//!
//! `Some(x)` leaves nothing of an `Option`. `Some((x, _))` leaves the second part, which is then
//! dropped with the place that was matched, and not with `x`.

use super::VariableId;
use std::rc::Rc;
use syn::{Member, Pat};

#[derive(Clone)]
pub(in crate::machine) struct Pattern {
    pub syntax: Pat,
    /// In the order of their declaration.
    pub bindings: Vec<Binding>,
    pub coverage: Coverage,
}

#[derive(Clone, Copy)]
pub(in crate::machine) struct Binding {
    pub variable: VariableId,
    /// It is written with `ref`.
    pub is_reference: bool,
}

/// What a pattern takes from a value, if its bindings move.
#[derive(Clone, PartialEq)]
pub(in crate::machine) enum Coverage {
    /// It binds nothing by value.
    Nothing,
    /// It is one name.
    Whole,
    /// `Some(x)`, `Ok(x)` or `Err(x)`, by the name of the variant.
    Wrapped(&'static str),
    /// It binds every part, and only takes apart what cannot have a destructor of its own.
    Complete,
    /// It binds every part of the user's own types. Each list has the variables inside one such
    /// type, which has no destructor if one of them is moved out of it.
    Constructors(Rc<[Vec<VariableId>]>),
    /// `S { a, b, .. }`
    Fields(Rc<[Member]>),
    /// Some part is left.
    Partial,
}

impl Pattern {
    pub fn variables(&self) -> impl Iterator<Item = VariableId> + Clone {
        self.bindings.iter().map(|it| it.variable)
    }

    /// The variable, if the pattern is one name.
    pub fn whole(&self) -> Option<VariableId> {
        let first = self.variables().next();
        first.filter(|_| self.coverage == Coverage::Whole)
    }

    /// The type that is written after it.
    pub fn annotation(&self) -> Option<&syn::Type> {
        match &self.syntax {
            Pat::Type(typed) => Some(&typed.ty),
            _ => None,
        }
    }

    pub fn is_none(&self) -> bool {
        self.bindings.is_empty() && matches!(&self.syntax, Pat::Ident(it) if it.ident == "None")
    }

    /// Whether nothing with a destructor is left of a value that it has matched.
    pub fn leaves_nothing(&self) -> bool {
        use Coverage::{Complete, Whole, Wrapped};
        matches!(self.coverage, Whole | Wrapped(_) | Complete) || self.is_none()
    }

    /// Whether it shows that the value is a literal's type, or an `Option` of one.
    pub fn matches_a_literal(&self) -> bool {
        fn is_literal(pattern: &Pat) -> bool {
            match pattern {
                Pat::Lit(_) | Pat::Range(_) => true,
                Pat::Or(it) => it.cases.iter().any(is_literal),
                Pat::Paren(it) => is_literal(&it.pat),
                Pat::Ident(it) => it.subpat.as_ref().is_some_and(|(_, it)| is_literal(it)),
                Pat::TupleStruct(it) => it.path.is_ident("Some") && it.elems.iter().all(is_literal),
                _ => false,
            }
        }
        is_literal(&self.syntax)
    }
}
