//! Notes that one pass leaves on syntax for a later one.
//!
//! A mark is an attribute with an empty path, which no user can write. It travels with its node
//! through every rewriting, and `emit::fragment` removes it.

use super::variables::VariableId;
use crate::walk::visit::{self, Visit};
use crate::walk::visit_mut::VisitMut;
use proc_macro2::Span;
use syn::punctuated::Punctuated;
use syn::{AttrStyle, Attribute, Expr, ExprLit, Lit, LitInt, Meta, MetaNameValue, Pat, Path};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    /// On a path or a binding: the variable that it names.
    Variable(VariableId),
    /// On an opened macro call: the index of its `MacroKind`.
    Macro(usize),
    /// On a `break` or `continue` in yield-free code: the `Jump` that leaves that code.
    Jump(usize),
    /// On a branching expression in yield-free code: the index of its `Branches`.
    Branches(usize),
    /// On a named format argument that stands for a capture in the format string.
    Implicit,
    /// On parentheses: a place that can be evaluated again at any time, with no effect.
    Pure,
    /// On a variable's path: it is called, or is the receiver of a method.
    Receiver,
    /// On a macro statement: it may declare a hidden variable that has a destructor.
    Guard,
    /// On the macro of an opened `yield_!` or `yield_from!`: its rank in the source.
    Yield(usize),
    /// On the path of a `mut` variable whose field is used: the `occurrence` of that `Event`.
    Occurrence(usize),
}

/// How many variants `Mark` has.
const KINDS: usize = 10;

impl Mark {
    pub fn attribute(self) -> Attribute {
        let (kind, index): (usize, usize) = match self {
            Self::Variable(id) => (0, id.0),
            Self::Macro(index) => (1, index),
            Self::Jump(index) => (2, index),
            Self::Branches(index) => (3, index),
            Self::Implicit => (4, 0),
            Self::Pure => (5, 0),
            Self::Receiver => (6, 0),
            Self::Guard => (7, 0),
            Self::Yield(number) => (8, number),
            Self::Occurrence(number) => (9, number),
        };
        let code: LitInt = LitInt::new(&(index * KINDS + kind).to_string(), Span::call_site());
        Attribute {
            pound_token: Default::default(),
            style: AttrStyle::Outer,
            bracket_token: Default::default(),
            meta: Meta::NameValue(MetaNameValue {
                path: Path {
                    leading_colon: None,
                    segments: Punctuated::new(),
                },
                eq_token: Default::default(),
                value: Expr::Lit(ExprLit {
                    attrs: Vec::new(),
                    lit: Lit::Int(code),
                }),
            }),
        }
    }

    fn read(attribute: &Attribute) -> Option<Self> {
        let Meta::NameValue(MetaNameValue {
            path,
            value:
                Expr::Lit(ExprLit {
                    lit: Lit::Int(code),
                    ..
                }),
            ..
        }) = &attribute.meta
        else {
            return None;
        };
        let code: usize = code
            .base10_parse()
            .ok()
            .filter(|_| path.segments.is_empty())?;
        let index: usize = code / KINDS;
        Some(match code % KINDS {
            0 => Self::Variable(VariableId(index)),
            1 => Self::Macro(index),
            2 => Self::Jump(index),
            3 => Self::Branches(index),
            4 => Self::Implicit,
            5 => Self::Pure,
            6 => Self::Receiver,
            7 => Self::Guard,
            8 => Self::Yield(index),
            _ => Self::Occurrence(index),
        })
    }

    pub fn all(attributes: &[Attribute]) -> impl Iterator<Item = Self> {
        attributes.iter().filter_map(Self::read)
    }

    pub fn is_on(self, attributes: &[Attribute]) -> bool {
        Self::all(attributes).any(|mark| mark == self)
    }

    /// Removes the marks from `attributes`, and returns them.
    pub fn take(attributes: &mut Vec<Attribute>) -> Vec<Self> {
        let marks: Vec<Self> = Self::all(attributes).collect();
        attributes.retain(|attribute| !attribute.path().segments.is_empty());
        marks
    }
}

pub(super) fn marked_variable(attributes: &[Attribute]) -> Option<VariableId> {
    Mark::all(attributes).find_map(|mark| match mark {
        Mark::Variable(id) => Some(id),
        _ => None,
    })
}

/// The variable that `expr` is, parentheses aside.
pub(super) fn variable(expr: &Expr) -> Option<VariableId> {
    match super::syntax::unwrapped(expr) {
        Expr::Path(path) => marked_variable(&path.attrs),
        _ => None,
    }
}

pub(super) fn without_marks(pattern: &Pat) -> Pat {
    struct Remover;

    impl VisitMut for Remover {
        fn visit_attributes_mut(&mut self, attributes: &mut Vec<Attribute>) {
            Mark::take(attributes);
        }
    }

    let mut copy: Pat = pattern.clone();
    Remover.visit_pat_mut(&mut copy);
    copy
}

/// The variables that `pattern` binds, in the order of their declaration.
pub(super) fn bindings(pattern: &Pat) -> Vec<VariableId> {
    struct Collector(Vec<VariableId>);

    impl Visit<'_> for Collector {
        fn visit_pat(&mut self, pattern: &Pat) {
            visit::visit_pat(self, pattern);
            let Pat::Ident(binding) = pattern else { return };
            let id: Option<VariableId> = marked_variable(&binding.attrs);
            self.0.extend(id.filter(|id| !self.0.contains(id)));
        }

        fn visit_expr(&mut self, _: &Expr) {}
    }

    let mut collector: Collector = Collector(Vec::new());
    collector.visit_pat(pattern);
    collector.0
}
