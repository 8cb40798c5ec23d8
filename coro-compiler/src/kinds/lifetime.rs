//! Finds or adds a lifetime that every argument outlives, such as the `'a` of `Boxed<'a, ..>`.
//!
//! It changes the signature as little as a person would, because a trait's method and its
//! implementation must agree on their lifetime parameters, and one of them may be written by hand.
//!
//! ```text
//! fn f(n: u32)                 ->  Boxed<'static, ..>
//! fn f(&self)                  ->  Boxed<'_, ..>
//! fn f<'a>(&'a self, s: &'a str)  ->  Boxed<'a, ..>      also where both are elided
//! fn f<'a, T: 'a>(item: T)     ->  Boxed<'a, ..>         also where `'a` is not written
//! ```

use crate::front::interface::Interface;
use crate::front::types;
use crate::walk::visit::{self, Visit};
use crate::walk::visit_mut::{self, VisitMut};
use proc_macro2::{Ident, Span};
use syn::{
    FnArg, GenericParam, Generics, Lifetime, Signature, Type, TypeParamBound, WherePredicate,
    parse_quote,
};

/// Something that must outlive the box.
#[derive(Clone, PartialEq)]
enum Part {
    Lifetime(Lifetime),
    Type(Ident),
}

pub(super) fn infer(signature: &mut Signature, interface: &mut Interface) -> Lifetime {
    let written: Vec<Lifetime> = inputs(signature)
        .flat_map(|it| types::lifetimes(it))
        .collect();
    if written.is_empty() && interface.first_elided_output().is_some() {
        // It is hidden in a path, as in `text: Chars`.
        return lifetime("'_");
    }
    let (mut named, mut outputs): (Signature, Interface) = (signature.clone(), interface.clone());
    let shared: Lifetime = lifetime("'__boxed");
    name_source_of_outputs(&mut named, &mut outputs, &written);
    name_elided_inputs(&mut named, &shared);

    let mut parts: Vec<Part> = uncovered_parts(&named, &outputs);
    parts.retain(|part| !is_declared_to_outlive(&named.generics, part, &lifetime("'static")));
    let mut opaque: Vec<Vec<Lifetime>> = Vec::new();
    each_opaque_argument(&mut named, &mut |it| {
        opaque.push(lifetime_bounds(it.bounds.iter()).cloned().collect())
    });
    let outlives = |bounds: &[Lifetime], it: &Lifetime| {
        bounds
            .iter()
            .any(|bound| bound == it || bound.ident == "static")
    };
    let candidates = parts.iter().filter_map(|part| match part {
        Part::Lifetime(it) => Some(it.clone()),
        Part::Type(_) => None,
    });
    let sufficient: Option<Lifetime> = candidates.chain([lifetime("'static")]).find(|candidate| {
        parts
            .iter()
            .all(|part| is_declared_to_outlive(&named.generics, part, candidate))
            && opaque.iter().all(|bounds| outlives(bounds, candidate))
    });
    if sufficient.is_some() && matches!(written.as_slice(), [only] if types::is_elided(only)) {
        return lifetime("'_");
    }

    let chosen: Lifetime = sufficient.unwrap_or_else(|| {
        declare(&mut named.generics, &shared);
        for part in parts
            .iter()
            .filter(|it| **it != Part::Lifetime(shared.clone()))
        {
            add_bound(&mut named.generics, part, &shared);
        }
        each_opaque_argument(&mut named, &mut |it| {
            it.bounds.push(TypeParamBound::Lifetime(shared.clone()))
        });
        shared.clone()
    });
    (*signature, *interface) = (named, outputs);
    chosen
}

/// Gives the signature a lifetime that is shorter than all those of its parameters. The state of a
/// machine can then hold a value that borrows from several, as `a.iter().chain(b)` does.
pub(super) fn add_shortest(signature: &mut Signature, interface: &mut Interface) {
    let of_inputs = |signature: &mut Signature| -> Vec<Lifetime> {
        inputs(signature)
            .flat_map(|it| types::lifetimes(it))
            .collect()
    };
    let (written, shortest) = (of_inputs(signature), lifetime("'__shortest"));
    if written
        .iter()
        .all(|it| *it == written[0] && !types::is_elided(it))
    {
        return;
    }
    name_source_of_outputs(signature, interface, &written);
    name_elided_inputs(signature, &shortest);
    declare(&mut signature.generics, &shortest);
    for longer in of_inputs(signature)
        .into_iter()
        .filter(|it| *it != shortest && it.ident != "static" && !types::is_elided(it))
    {
        add_bound(&mut signature.generics, &Part::Lifetime(longer), &shortest);
    }
}

fn lifetime(name: &str) -> Lifetime {
    Lifetime::new(name, Span::call_site())
}

fn inputs(signature: &mut Signature) -> impl Iterator<Item = &mut Type> {
    signature.inputs.iter_mut().map(|input| match input {
        FnArg::Receiver(receiver) => &mut *receiver.ty,
        FnArg::Typed(typed) => &mut *typed.ty,
    })
}

fn declare(generics: &mut Generics, name: &Lifetime) {
    if !generics.lifetimes().any(|it| it.lifetime == *name) {
        generics
            .params
            .insert(generics.lifetimes().count(), parse_quote!(#name));
    }
}

/// Joins the bounds that a type parameter already has, as clippy wants them in one place.
fn add_bound(generics: &mut Generics, part: &Part, target: &Lifetime) {
    let predicate: WherePredicate = match part {
        Part::Lifetime(it) => parse_quote!(#it: #target),
        Part::Type(it) => parse_quote!(#it: #target),
    };
    let bounded = generics
        .type_params_mut()
        .find(|it| !it.bounds.is_empty() && *part == Part::Type(it.ident.clone()));
    match bounded {
        Some(parameter) => parameter
            .bounds
            .push(TypeParamBound::Lifetime(target.clone())),
        None => generics.make_where_clause().predicates.push(predicate),
    }
}

/// Keeps the lifetime that the outputs borrow for apart, so that it can be longer than the box's.
fn name_source_of_outputs(
    signature: &mut Signature,
    interface: &mut Interface,
    written: &[Lifetime],
) {
    let source: Option<Lifetime> = types::receiver_lifetime(signature)
        .or_else(|| written.first().filter(|_| written.len() == 1).cloned());
    let (Some(mut source), Some(_)) = (source, interface.first_elided_output()) else {
        return;
    };
    if types::is_elided(&source) {
        source = lifetime("'__item");
        declare(&mut signature.generics, &source);
        if let Some(ty) = inputs(signature).find(|it| !types::lifetimes(it).is_empty()) {
            types::name_elided(ty, &source);
        }
    }
    interface.name_elided_outputs(&source);
}

/// Outermost references can share one lifetime, being covariant. Any other gets its own.
fn name_elided_inputs(signature: &mut Signature, shared: &Lifetime) {
    let mut added: Vec<Lifetime> = Vec::new();
    for ty in inputs(signature) {
        if let Type::Reference(reference) = ty
            && reference.lifetime.as_ref().is_none_or(types::is_elided)
        {
            reference.lifetime = Some(shared.clone());
            added.push(shared.clone());
            continue;
        }
        types::each_lifetime(ty, |it| {
            if types::is_elided(it) {
                *it = lifetime(&format!("'__elided{}", added.len()));
                added.push(it.clone());
            }
        });
    }
    added
        .iter()
        .for_each(|it| declare(&mut signature.generics, it));
    // `&self` is printed from this field, not from its type.
    if let Some(FnArg::Receiver(receiver)) = signature.inputs.first_mut()
        && let (Some((_, name)), Type::Reference(ty)) = (&mut receiver.reference, &*receiver.ty)
    {
        name.clone_from(&ty.lifetime);
    }
}

/// The parts of the signature, less those that outlive one of its references anyway.
fn uncovered_parts(signature: &Signature, interface: &Interface) -> Vec<Part> {
    let mut walk: Parts<'_> = Parts {
        generics: &signature.generics,
        borrows_self: types::receiver_lifetime(signature).is_some(),
        behind: None,
        uncovered: Vec::new(),
        covered: Vec::new(),
    };
    inputs(&mut signature.clone()).for_each(|it| walk.visit_type(it));
    let covered: Vec<Part> = std::mem::take(&mut walk.covered);
    for ty in [
        &interface.resume_type,
        &interface.yield_type,
        &interface.return_type,
    ] {
        walk.visit_type(ty);
    }
    for parameter in &signature.generics.params {
        match parameter {
            GenericParam::Lifetime(it) => walk.add(Part::Lifetime(it.lifetime.clone())),
            GenericParam::Type(it) => walk.add(Part::Type(it.ident.clone())),
            GenericParam::Const(_) => {}
        }
    }
    let mut parts: Vec<Part> = walk.uncovered;
    parts.retain(|part| !covered.contains(part));
    parts
}

struct Parts<'a> {
    generics: &'a Generics,
    /// Then the parameters of the `impl` or trait are taken to be parts of `Self`.
    borrows_self: bool,
    /// The lifetime of the outermost reference around the current type.
    behind: Option<Lifetime>,
    uncovered: Vec<Part>,
    covered: Vec<Part>,
}

impl Parts<'_> {
    fn add(&mut self, part: Part) {
        let list: &mut Vec<Part> = match &self.behind {
            Some(outer) if part != Part::Lifetime(outer.clone()) => &mut self.covered,
            _ => &mut self.uncovered,
        };
        if !list.contains(&part) {
            list.push(part);
        }
    }

    fn reference(&mut self, reference: &syn::TypeReference) {
        let outer: Option<Lifetime> = self.behind.clone();
        self.behind = outer.clone().or(reference.lifetime.clone());
        if let Some(own) = reference
            .lifetime
            .as_ref()
            .filter(|it| it.ident != "static" && !types::is_elided(it))
        {
            self.add(Part::Lifetime(own.clone()));
        }
        self.visit_type(&reference.elem);
        self.behind = outer;
    }

    fn path(&mut self, ty: &syn::TypePath) {
        if let Some(first) = ty.path.segments.first().map(|it| &it.ident) {
            // An outer type parameter cannot be seen from here, but is named like one.
            let name: String = first.to_string();
            let is_outer: bool =
                name == "Self" || name.trim_end_matches(char::is_numeric).len() == 1;
            if self.generics.type_params().any(|it| it.ident == *first)
                || (is_outer && !self.borrows_self && name.starts_with(char::is_uppercase))
            {
                self.add(Part::Type(first.clone()));
            }
        }
    }
}

impl Visit<'_> for Parts<'_> {
    fn visit_type(&mut self, ty: &Type) {
        match ty {
            Type::Reference(it) => return self.reference(it),
            // These bind lifetimes of their own, or are bounded as a whole.
            Type::BareFn(_) | Type::ImplTrait(_) => return,
            Type::Path(it) => self.path(it),
            _ => {}
        }
        visit::visit_type(self, ty);
    }

    fn visit_lifetime(&mut self, it: &Lifetime) {
        let is_own: bool = self.generics.lifetimes().any(|own| own.lifetime == *it);
        if is_own || !(self.borrows_self || it.ident == "static" || types::is_elided(it)) {
            self.add(Part::Lifetime(it.clone()));
        }
    }

    fn visit_parenthesized_generic_arguments(&mut self, _: &syn::ParenthesizedGenericArguments) {}

    fn visit_trait_bound(&mut self, bound: &syn::TraitBound) {
        if bound.lifetimes.is_none() {
            visit::visit_trait_bound(self, bound);
        }
    }
}

fn lifetime_bounds<'a>(
    bounds: impl Iterator<Item = &'a TypeParamBound>,
) -> impl Iterator<Item = &'a Lifetime> {
    bounds.filter_map(|bound| match bound {
        TypeParamBound::Lifetime(it) => Some(it),
        _ => None,
    })
}

fn is_declared_to_outlive(generics: &Generics, part: &Part, target: &Lifetime) -> bool {
    let predicates = generics.where_clause.iter().flat_map(|it| &it.predicates);
    let mut bounds: Vec<&Lifetime> = Vec::new();
    match part {
        Part::Lifetime(name) => {
            bounds.push(name);
            bounds.extend(
                generics
                    .lifetimes()
                    .filter(|it| it.lifetime == *name)
                    .flat_map(|it| &it.bounds),
            );
            for predicate in predicates {
                if let WherePredicate::Lifetime(it) = predicate
                    && it.lifetime == *name
                {
                    bounds.extend(&it.bounds);
                }
            }
        }
        Part::Type(name) => {
            let inline = generics
                .type_params()
                .filter(|it| it.ident == *name)
                .flat_map(|it| &it.bounds);
            bounds.extend(lifetime_bounds(inline));
            for predicate in predicates {
                if let WherePredicate::Type(it) = predicate
                    && matches!(&it.bounded_ty, Type::Path(ty) if ty.path.is_ident(name))
                {
                    bounds.extend(lifetime_bounds(it.bounds.iter()));
                }
            }
        }
    }
    bounds.contains(&target)
}

/// Offers `action` each `impl Trait` argument that is not behind a reference.
fn each_opaque_argument(
    signature: &mut Signature,
    action: &mut dyn FnMut(&mut syn::TypeImplTrait),
) {
    struct Walk<'a>(&'a mut dyn FnMut(&mut syn::TypeImplTrait));
    impl VisitMut for Walk<'_> {
        fn visit_type_mut(&mut self, ty: &mut Type) {
            match ty {
                Type::ImplTrait(opaque) => (self.0)(opaque),
                Type::Reference(_) => {}
                _ => visit_mut::visit_type_mut(self, ty),
            }
        }
    }
    inputs(signature).for_each(|ty| Walk(action).visit_type_mut(ty));
}
