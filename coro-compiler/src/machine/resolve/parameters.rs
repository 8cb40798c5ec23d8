//! Resolves what a coroutine starts with: its parameters, and what a `move` generator takes.
//!
//! A function keeps what `_` matches in a parameter until it returns, so that part gets a name:
//!
//! ```text
//! fn f((a, _): (A, B))    =>    (a, __unnamed1) = the argument
//! ```

use super::Resolver;
use super::patterns::{Refutable, Subject};
use super::scope::note_shadowing;
use crate::definition::{Captures, Source};
use crate::front::types;
use crate::machine::hir::{Origin, Pattern, Shape, VariableId, build};
use crate::machine::refusal::Refusal;
use crate::syntax::{binding, first_span};
use proc_macro2::{Ident, Span};
use quote::format_ident;
use syn::Pat;
use syn::ext::IdentExt;

/// A value that the coroutine holds before its start.
#[derive(Clone)]
pub(in crate::machine) struct Argument {
    /// Its name outside the closure.
    pub ident: Ident,
    /// What messages and saves call it.
    pub name: String,
    /// The variable that takes it, if it is a `move` generator's capture.
    pub capture: Option<VariableId>,
    /// The variable that takes it, if it is a parameter whose pattern is only a name.
    pub variable: Option<VariableId>,
}

pub(in crate::machine) struct Parameter {
    /// `None` for the first resume's value.
    pub argument: Option<usize>,
    /// Holds the value first, if the pattern may leave some of it unmoved.
    pub whole: Option<VariableId>,
    pub pattern: Pattern,
}

impl Resolver<'_> {
    pub(super) fn parameters(&mut self) -> (Vec<Parameter>, Vec<Argument>) {
        let (mut parameters, mut arguments) = (Vec::new(), Vec::new());
        for (position, written) in self.definition.parameters.iter().enumerate() {
            let name = format!("parameter {}", position + 1);
            let (pattern, whole) = self.parameter(written, &name);
            let argument = match &written.source {
                Source::Resume => {
                    self.mark_lent(&pattern);
                    None
                }
                Source::Argument(ident) => {
                    arguments.push(Argument {
                        ident: ident.clone(),
                        name: match &written.pattern {
                            Pat::Ident(it) => it.ident.unraw().to_string(),
                            _ => name,
                        },
                        capture: None,
                        variable: pattern.variables().next().filter(|_| {
                            matches!(&written.pattern, Pat::Ident(it) if it.by_ref.is_none() && it.subpat.is_none())
                        }),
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

    /// The pattern, and the variable for the whole value if it needs one. Its unnamed parts are
    /// called `name`.
    fn parameter(
        &mut self,
        written: &crate::definition::Parameter,
        name: &str,
    ) -> (Pattern, Option<VariableId>) {
        let (mut syntax, ty) = (written.pattern.clone(), written.ty.as_ref());
        let shape = ty.map_or(Shape::Unknown, Shape::of_type);
        let mut wildcards = Wildcards {
            first: self.scope.variables.len(),
            names: Vec::new(),
        };
        let is_moved_whole = shape.is_inert() || wildcards.name(&mut syntax);
        if !is_moved_whole && self.definition.may_fall_back() {
            // A name would move the part, which a `ref` beside it or a destructor could forbid.
            (syntax, wildcards.names) = (written.pattern.clone(), Vec::new());
        }
        let span = first_span(&syntax);
        let subject = ty.map_or(Subject::Shape(Shape::Unknown), Subject::Type);
        let pattern = self.pattern(syntax, Refutable::No, subject);
        let variables = &mut self.scope.variables;
        let whole = (!is_moved_whole).then(|| variables.invent("unnamed", Origin::Unnamed, span));
        for id in pattern.variables().chain(whole) {
            let variable = &mut variables[id];
            variable.is_parameter = true;
            variable.is_unsettled = ty.is_none();
            if whole == Some(id) || wildcards.names.contains(&variable.ident) {
                (variable.origin, variable.name) = (Origin::Unnamed, name.to_owned());
            }
        }
        (pattern, whole)
    }

    /// Makes parameters of the variables that a `move` generator takes. They come first.
    /// Returns the variables that stay outside.
    pub(super) fn add_captures(
        &mut self,
        parameters: &mut Vec<Parameter>,
        arguments: &mut Vec<Argument>,
    ) -> Vec<VariableId> {
        let definition = self.definition;
        let (mut captures, mut borrowed) = (Vec::new(), Vec::new());
        for outer in self.scope.outer.take().unwrap_or_default() {
            // With one call and no arguments, a generic function can be bound like a variable.
            let is_called_once =
                outer.is_called_with_no_argument && outer.occurrences == 1 && !definition.serde;
            let is_capture = match definition.captures {
                Captures::Move => outer.is_value || is_called_once,
                _ => outer.is_value && definition.serde,
            };
            match (is_capture, outer.is_value) {
                (_, true) if outer.may_be_local && definition.may_fall_back() => {
                    let name = &self.scope.variables[outer.variable];
                    let problem = format!("a macro may declare `{}`", name.name);
                    let fix = "use that name before the macro, if it is from outside";
                    self.refuse(Refusal::new(name.ident.span(), problem, fix));
                }
                (false, false)
                    if outer.is_among_tokens
                        && definition.captures == Captures::Move
                        && definition.may_fall_back() =>
                {
                    let name = &self.scope.variables[outer.variable];
                    let problem =
                        format!("a macro may consume `{}`, if that is a variable", name.name);
                    let fix = "use it outside the macro too";
                    self.refuse(Refusal::new(name.ident.span(), problem, fix));
                }
                (true, _) => captures.push(outer.variable),
                (false, true) => borrowed.push(outer.variable),
                (false, false) => {}
            }
        }
        if let (Captures::Borrow, Some(&id)) = (definition.captures, captures.first()) {
            let variable = &self.scope.variables[id];
            let message = format!(
                "with `serde`, a generator cannot borrow `{}`, since a load has no surroundings: \
                 write `move` before the closure",
                variable.ident
            );
            self.fail(variable.ident.span(), &message);
        }
        for (index, id) in captures.into_iter().enumerate() {
            let (parameter, argument) = self.capture(id, index);
            parameters.insert(index, parameter);
            arguments.insert(index, argument);
        }
        borrowed
    }

    /// A closure cannot bind `self`, and a macro that is given another name could print it. So such a
    /// `self` is captured by the closure. That will do for a reference, which need not be dropped.
    pub(super) fn leave_self_outside(
        &mut self,
        parameters: &mut Vec<Parameter>,
        arguments: &mut Vec<Argument>,
    ) -> Option<VariableId> {
        let (id, span) = self.self_in_a_macro?;
        let (definition, variable) = (self.definition, &mut self.scope.variables[id]);
        let yielded = definition
            .linked_item
            .as_ref()
            .unwrap_or(&definition.yield_type);
        // Nothing that is borrowed through a captured `&mut` can leave a step.
        let hands_out_borrows = [yielded, &definition.return_type].into_iter().any(|ty| {
            !types::lifetimes(ty).is_empty()
                || types::any_part(ty, |it| matches!(it, syn::Type::Infer(_)))
        });
        let can_stay = variable.shape == Shape::Shared
            || (variable.shape == Shape::Exclusive && !hands_out_borrows);
        if !can_stay || variable.is_mutable {
            let problem = "a state machine would have to rename `self` in this macro's text";
            self.refuse(Refusal::new(
                span,
                problem,
                "give the macro a variable from a `let`",
            ));
            return None;
        }
        (variable.origin, variable.ident) =
            (Origin::Outer, Ident::new("self", variable.ident.span()));
        parameters.remove(0);
        arguments.remove(0);
        parameters
            .iter_mut()
            .flat_map(|it| &mut it.argument)
            .for_each(|it| *it -= 1);
        Some(id)
    }

    fn capture(&mut self, id: VariableId, index: usize) -> (Parameter, Argument) {
        let variables = &mut self.scope.variables;
        for other in variables.ids().filter(|it| *it != id) {
            if variables[other].name == variables[id].name {
                note_shadowing(variables, id, other);
            }
        }
        let variable = &mut variables[id];
        (variable.origin, variable.is_parameter) = (Origin::Written, true);
        let argument = Argument {
            ident: match variable.name == "self" {
                true => Ident::new("self", variable.ident.span()),
                false => variable.ident.clone(),
            },
            name: variable.name.clone(),
            capture: Some(id),
            variable: None,
        };
        let parameter = Parameter {
            argument: Some(index),
            whole: None,
            pattern: build::binding(variables, id, None),
        };
        (parameter, argument)
    }
}

struct Wildcards {
    /// Makes the names differ from those of other parameters.
    first: usize,
    names: Vec<Ident>,
}

impl Wildcards {
    /// Names each `_` in `pattern`. Tells whether it then moves all of the value.
    fn name(&mut self, pattern: &mut Pat) -> bool {
        match pattern {
            Pat::Wild(it) => {
                let span: Span = it.underscore_token.span;
                let name =
                    format_ident!("__unnamed{}_{}", self.first, self.names.len(), span = span);
                self.names.push(name.clone());
                *pattern = binding(name, None);
                true
            }
            Pat::Ident(it) => it.by_ref.is_none() && it.subpat.is_none(),
            Pat::Reference(_) => true,
            Pat::Paren(it) => self.name(&mut it.pat),
            Pat::Tuple(it) => self.name_all(&mut it.elems.iter_mut()),
            Pat::Slice(it) => self.name_all(&mut it.elems.iter_mut()),
            // A struct with a destructor stays whole, and its `Copy` fields are copied.
            Pat::TupleStruct(it) => {
                self.name_all(&mut it.elems.iter_mut());
                false
            }
            Pat::Struct(it) => {
                self.name_all(&mut it.fields.iter_mut().map(|field| &mut *field.pat));
                false
            }
            _ => false,
        }
    }

    fn name_all(&mut self, parts: &mut dyn Iterator<Item = &mut Pat>) -> bool {
        parts.fold(true, |all, part| self.name(part) & all)
    }
}
