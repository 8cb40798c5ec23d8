//! Turns the parameters, and what a `move` generator takes, into the first `let`s of the body.

use super::Resolver;
use super::patterns::Refutable;
use crate::definition::{Definition, Source};
use crate::machine::marks;
use crate::machine::shape::{self, Shape, Subject};
use crate::machine::syntax;
use crate::machine::variables::{Origin, VariableId};
use proc_macro2::Ident;
use syn::ext::IdentExt;
use syn::{Pat, Type};

/// A value that the coroutine holds before its start.
pub(in crate::machine) struct Argument {
    /// Its name outside the closure.
    pub ident: Ident,
    /// What messages and saves call it.
    pub name: String,
    /// The variable that takes it, if it is a `move` generator's capture.
    pub capture: Option<VariableId>,
}

pub(in crate::machine) struct Parameter {
    /// `None` for the first resume's value.
    pub argument: Option<usize>,
    /// Holds the value first, if the pattern may leave some of it unmoved.
    pub whole: Option<VariableId>,
    pub pattern: Pat,
}

impl Resolver {
    pub(super) fn parameters(
        &mut self,
        definition: &Definition,
        captured: &[Ident],
    ) -> (Vec<Parameter>, Vec<Argument>) {
        let (mut parameters, mut arguments): (Vec<Parameter>, Vec<Argument>) = Default::default();
        for ident in captured {
            let mut pattern: Pat = syntax::binding(ident.clone(), true, Vec::new());
            self.bind(&mut pattern, Refutable::No, None);
            arguments.push(Argument {
                ident: ident.clone(),
                name: ident.unraw().to_string(),
                capture: marks::bindings(&pattern).pop(),
            });
            let argument: Option<usize> = Some(arguments.len() - 1);
            parameters.push(Parameter {
                argument,
                whole: None,
                pattern,
            });
        }
        for (position, written) in definition.parameters.iter().enumerate() {
            let mut pattern: Pat = written.pattern.clone();
            let ty: Option<&Type> = written.ty.as_ref();
            let may_own: bool = !ty.is_some_and(|ty| Shape::of_type(ty).is_inert());
            self.bind(&mut pattern, Refutable::No, None);
            let is_whole: bool = !may_own || self.name_wildcards(&mut pattern, position, ty);
            if let Some(ty) = ty {
                shape::assign(
                    &pattern,
                    Subject::Type(ty),
                    &mut self.variables,
                    self.resumed,
                );
            }
            let whole: Option<VariableId> = (!is_whole).then(|| self.unnamed(&pattern, position));
            let argument: Option<usize> = match &written.source {
                Source::Resume => {
                    self.mark_loans(&pattern);
                    None
                }
                Source::Argument(ident) => {
                    let name: String = match &written.pattern {
                        Pat::Ident(it) => it.ident.unraw().to_string(),
                        _ => format!("parameter {}", position + 1),
                    };
                    arguments.push(Argument {
                        ident: ident.clone(),
                        name,
                        capture: None,
                    });
                    Some(arguments.len() - 1)
                }
            };
            parameters.push(Parameter {
                argument,
                whole,
                pattern,
            });
        }
        (parameters, arguments)
    }

    fn unnamed(&mut self, pattern: &Pat, position: usize) -> VariableId {
        let span = syntax::first_span(pattern);
        let id: VariableId = self.variables.invent("unnamed", Origin::Unnamed, span);
        self.variables[id].name = format!("parameter {}", position + 1);
        id
    }

    /// A function keeps what `_` matches in a parameter until it returns, so that needs a name.
    /// Tells whether the pattern now moves all of the value.
    fn name_wildcards(&mut self, pattern: &mut Pat, position: usize, ty: Option<&Type>) -> bool {
        let mut all = |parts: &mut dyn Iterator<Item = &mut Pat>| {
            parts.fold(true, |all, part| {
                self.name_wildcards(part, position, None) & all
            })
        };
        match pattern {
            Pat::Wild(_) => {
                let id: VariableId = self.unnamed(pattern, position);
                self.variables[id].shape = ty.map_or(Shape::Unknown, Shape::of_type);
                *pattern = self.variables.pattern(id);
                true
            }
            Pat::Ident(it) => it.by_ref.is_none() && it.subpat.is_none(),
            Pat::Reference(_) => true,
            Pat::Paren(it) => all(&mut [&mut *it.pat].into_iter()),
            Pat::Tuple(it) => all(&mut it.elems.iter_mut()),
            Pat::Slice(it) => all(&mut it.elems.iter_mut()),
            // A struct with a destructor stays whole, and its `Copy` fields are copied.
            Pat::TupleStruct(it) => {
                all(&mut it.elems.iter_mut());
                false
            }
            Pat::Struct(it) => {
                all(&mut it.fields.iter_mut().map(|field| &mut *field.pat));
                false
            }
            _ => false,
        }
    }
}
