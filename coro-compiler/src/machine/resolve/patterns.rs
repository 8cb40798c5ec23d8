//! Declares the variables of a pattern, and notes what it leaves and what their types seem to be.

use super::{Resolver, hygiene};
use crate::machine::hir::{
    Binding, Coverage, Expr, Kind, Lent, Operator, Pattern, Shape, VariableId,
};
use crate::machine::refusal::Refusal;
use crate::syntax::first_span;
use proc_macro2::Ident;
use syn::ext::IdentExt;
use syn::{Pat, PatIdent, Type};

/// Whether a pattern can fail to match, so that a name in it may be a constant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Refutable {
    No,
    Yes,
}

/// What a pattern is matched against, as far as it can be seen.
#[derive(Clone, Copy)]
pub(super) enum Subject<'a> {
    Type(&'a Type),
    Expr(&'a Expr),
    Shape(Shape),
}

struct Binder<'a, 'b> {
    resolver: &'a mut Resolver<'b>,
    refutable: Refutable,
    /// The pattern is one name and nothing else.
    is_whole: bool,
    /// Each with its name, so that the alternatives of an or-pattern bind the same variables.
    bindings: Vec<(Ident, Binding)>,
    /// The variables that are bound by value, once for each alternative.
    taken: Vec<VariableId>,
    /// See `Coverage::Constructors`.
    constructors: Vec<Vec<VariableId>>,
    leaves_a_part: bool,
}

impl Resolver<'_> {
    pub(super) fn pattern(
        &mut self,
        mut syntax: Pat,
        refutable: Refutable,
        subject: Subject<'_>,
    ) -> Pattern {
        let mut binder = Binder {
            is_whole: matches!(bare(&syntax), Pat::Ident(_)),
            resolver: self,
            refutable,
            bindings: Vec::new(),
            taken: Vec::new(),
            constructors: Vec::new(),
            leaves_a_part: false,
        };
        binder.visit(&mut syntax, subject);
        let pattern = Pattern {
            coverage: binder.coverage(&syntax),
            bindings: binder.bindings.into_iter().map(|(_, it)| it).collect(),
            syntax,
        };
        if let Subject::Expr(value) = subject {
            let is_unsettled = value.is_unsettled(&self.scope.variables);
            let closures = value.closures(&self.scope.variables);
            for id in pattern.variables() {
                let variable = &mut self.scope.variables[id];
                if !variable.shape.is_number_or_range() {
                    variable.closures = closures;
                }
                variable.is_unsettled = is_unsettled && !variable.has_evident_type;
            }
            if let (Some(id), Kind::Closure(closure)) = (pattern.whole(), &value.kind) {
                let taken = closure.captures.iter().filter(|it| it.action.may_move());
                self.scope.variables[id].owned_captures =
                    Some(taken.map(|it| it.variable).collect());
            }
            if matches!(value.kind, Kind::Yield(_)) {
                self.mark_lent(&pattern);
            }
        }
        pattern
    }

    /// Notes that `pattern` is matched against a resume's value.
    pub(super) fn mark_lent(&mut self, pattern: &Pattern) {
        if self.definition.loans.is_empty() {
            return;
        }
        for id in pattern.variables() {
            let variable = &mut self.scope.variables[id];
            let is_certain = pattern.whole().is_some() || variable.shape == Shape::Exclusive;
            variable.lent = match is_certain {
                true => Lent::Certainly,
                false => Lent::Possibly,
            };
        }
    }
}

/// `pattern` without its type and its parentheses.
fn bare(pattern: &Pat) -> &Pat {
    match pattern {
        Pat::Type(it) => bare(&it.pat),
        Pat::Paren(it) => bare(&it.pat),
        _ => pattern,
    }
}

fn is_plain_name(pattern: &Pat) -> bool {
    matches!(pattern, Pat::Ident(it) if it.by_ref.is_none() && it.subpat.is_none())
}

/// The name of the variant, if `path` is one of `Option`'s or `Result`'s that holds a value.
fn wrapper(path: &syn::Path) -> Option<&'static str> {
    ["Some", "Ok", "Err"]
        .into_iter()
        .find(|it| path.is_ident(it))
}

impl Binder<'_, '_> {
    fn coverage(&self, pattern: &Pat) -> Coverage {
        match bare(pattern) {
            _ if self.taken.is_empty() => Coverage::Nothing,
            name if is_plain_name(name) => Coverage::Whole,
            Pat::TupleStruct(it) if it.elems.len() == 1 && is_plain_name(&it.elems[0]) => {
                wrapper(&it.path).map_or_else(|| self.general_coverage(), Coverage::Wrapped)
            }
            Pat::Struct(it)
                if it.rest.is_some()
                    && self.refutable == Refutable::No
                    && it.path.segments.len() == 1
                    && it.fields.len() == self.taken.len()
                    && it.fields.iter().all(|field| is_plain_name(&field.pat)) =>
            {
                Coverage::Fields(it.fields.iter().map(|it| it.member.clone()).collect())
            }
            _ => self.general_coverage(),
        }
    }

    fn general_coverage(&self) -> Coverage {
        match (self.leaves_a_part, self.constructors.is_empty()) {
            (true, _) => Coverage::Partial,
            (false, true) => Coverage::Complete,
            (false, false) => Coverage::Constructors(self.constructors.clone().into()),
        }
    }

    fn visit(&mut self, pattern: &mut Pat, subject: Subject<'_>) {
        // What is matched behind a `&` is bound by reference, or else is `Copy`.
        let is_shared = match subject {
            Subject::Expr(it) => Shape::of(it, &self.resolver.scope.variables) == Shape::Shared,
            Subject::Type(it) => Shape::of_type(it) == Shape::Shared,
            Subject::Shape(it) => it.is_copy(),
        };
        let part = Subject::Shape(if is_shared {
            Shape::Copy
        } else {
            Shape::Unknown
        });
        let first = self.taken.len();
        match pattern {
            Pat::Type(it) if matches!(*it.ty, Type::Infer(_)) => self.visit(&mut it.pat, subject),
            Pat::Type(it) => self.visit(&mut it.pat, Subject::Type(&it.ty)),
            Pat::Paren(it) => self.visit(&mut it.pat, subject),
            Pat::Or(it) => it.cases.iter_mut().for_each(|it| self.visit(it, part)),
            Pat::Ident(it) => self.name(it, subject, part),
            Pat::Tuple(it) => {
                let has_rest = it.elems.iter().any(|it| matches!(it, Pat::Rest(_)));
                for (index, element) in it.elems.iter_mut().enumerate() {
                    let own = element_of(subject, index).filter(|_| !has_rest);
                    self.visit(element, own.unwrap_or(part));
                }
            }
            Pat::Slice(it) => it.elems.iter_mut().for_each(|it| self.visit(it, part)),
            // Nothing can be moved out from behind a reference, so it leaves nothing to drop.
            Pat::Reference(it) => {
                let (leaves_a_part, constructors) = (self.leaves_a_part, self.constructors.len());
                let is_copied = it.mutability.is_none() || is_plain_name(&it.pat);
                let shape = if is_copied {
                    Shape::Copy
                } else {
                    Shape::Unknown
                };
                self.visit(&mut it.pat, Subject::Shape(shape));
                self.leaves_a_part = leaves_a_part;
                self.constructors.truncate(constructors);
            }
            Pat::TupleStruct(it) => {
                it.elems.iter_mut().for_each(|it| self.visit(it, part));
                if wrapper(&it.path).is_none() {
                    self.constructors.push(self.taken[first..].to_vec());
                }
            }
            Pat::Struct(it) => {
                (it.fields.iter_mut()).for_each(|field| self.visit(&mut field.pat, part));
                self.constructors.push(self.taken[first..].to_vec());
                self.leaves_a_part |= it.rest.is_some();
            }
            Pat::Lit(_) | Pat::Range(_) => {}
            Pat::Macro(it) if self.resolver.definition.may_fall_back() => {
                let problem = "this macro may bind variables, which a state machine cannot see";
                let refusal = Refusal::new(first_span(it), problem, "write the pattern out");
                self.resolver.refuse(refusal);
            }
            _ => self.leaves_a_part = true,
        }
    }

    /// Only naming conventions tell `None` and `LIMIT` from a variable.
    fn binds(&self, pattern: &PatIdent) -> bool {
        let name = pattern.ident.unraw().to_string();
        let is_decorated =
            pattern.by_ref.is_some() || pattern.mutability.is_some() || pattern.subpat.is_some();
        let may_be_a_unit_struct = !self.is_whole && name.contains(char::is_lowercase);
        is_decorated
            || !name.starts_with(char::is_uppercase)
            || (self.refutable == Refutable::No && !may_be_a_unit_struct)
    }

    fn name(&mut self, pattern: &mut PatIdent, subject: Subject<'_>, part: Subject<'_>) {
        if !self.binds(pattern) {
            self.leaves_a_part |= pattern.ident != "None";
            return;
        }
        let (leaves_a_part, constructors) = (self.leaves_a_part, self.constructors.len());
        if let Some((_, inner)) = &mut pattern.subpat {
            self.visit(inner, part);
        }
        let earlier = self.bindings.iter().find(|(name, _)| {
            *name == pattern.ident && hygiene::is_same(name.span(), pattern.ident.span())
        });
        let id = match earlier {
            Some((_, binding)) => binding.variable,
            None => self.declare(pattern, subject),
        };
        if pattern.by_ref.is_some() {
            self.leaves_a_part = true;
        } else {
            // `x @ Some(_)` takes all of the value.
            self.leaves_a_part = leaves_a_part;
            self.constructors.truncate(constructors);
            self.taken.push(id);
        }
    }

    fn declare(&mut self, pattern: &mut PatIdent, subject: Subject<'_>) -> VariableId {
        let (is_reference, is_mutable) = (pattern.by_ref.is_some(), pattern.mutability.is_some());
        let scope = &mut self.resolver.scope;
        let shape = match subject {
            _ if is_reference && is_mutable => Shape::Exclusive,
            _ if is_reference => Shape::Shared,
            Subject::Type(ty) => Shape::of_type(ty),
            Subject::Expr(expr) => Shape::of(expr, &scope.variables),
            Subject::Shape(shape) => shape,
        };
        let id = scope.declare(&pattern.ident, is_mutable && !is_reference);
        let variable = &mut scope.variables[id];
        variable.shape = shape;
        variable.has_evident_type =
            matches!(subject, Subject::Type(_)) || shape == Shape::Primitive;
        variable.may_be_unsized = matches!(subject, Subject::Type(ty) if may_be_unsized(ty));
        let binding = Binding {
            variable: id,
            is_reference,
        };
        self.bindings.push((pattern.ident.clone(), binding));
        pattern.ident = variable.ident.clone();
        self.resolver.check_hygiene(id);
        id
    }
}

/// The part of a tuple at `index`, if the tuple is written out.
fn element_of(subject: Subject<'_>, index: usize) -> Option<Subject<'_>> {
    match subject {
        Subject::Type(Type::Tuple(types)) => types.elems.get(index).map(Subject::Type),
        Subject::Expr(expr) => match expr.operation()? {
            (Operator::Tuple, parts) => parts.get(index).map(Subject::Expr),
            _ => None,
        },
        _ => None,
    }
}

/// Whether `ty` is a shared pointer, or a box with a type argument that is `dyn` or a slice.
fn may_be_unsized(ty: &Type) -> bool {
    let Type::Path(path) = ty else { return false };
    let Some(last) = path.path.segments.last() else {
        return false;
    };
    let has_unsized_argument = || {
        crate::front::types::any_part(ty, |it| matches!(it, Type::TraitObject(_) | Type::Slice(_)))
    };
    last.ident == "Rc" || last.ident == "Arc" || (last.ident == "Box" && has_unsized_argument())
}
