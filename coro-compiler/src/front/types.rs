//! Questions about a type as it is written, and walks over its lifetimes and its `impl Trait`s.

use crate::walk::visit::{self, Visit};
use crate::walk::visit_mut::{self, VisitMut};
use syn::{Block, Lifetime, Signature, Type, parse_quote};

/// How many lifetimes the runtime's `Loan` has. Further elided ones share the last.
pub(crate) const MOST_LOANS: usize = 4;

pub(crate) fn unit() -> Type {
    parse_quote!(())
}

pub(crate) fn is_unit(ty: &Type) -> bool {
    matches!(ty, Type::Tuple(tuple) if tuple.elems.is_empty())
}

pub(crate) fn inferred() -> Type {
    parse_quote!(_)
}

pub(crate) fn empty_block() -> Block {
    Block {
        brace_token: syn::token::Brace::default(),
        stmts: Vec::new(),
    }
}

/// `ty` as it can be written inside a function.
pub(crate) fn in_body(ty: &Type) -> Type {
    let mut ty: Type = ty.clone();
    name_never(&mut ty);
    each_impl_trait(&mut ty, |opaque| *opaque = inferred());
    ty
}

/// Stable Rust accepts `!` only as a function's return type.
pub(super) fn name_never(ty: &mut Type) {
    match ty {
        Type::Group(group) => name_never(&mut group.elem),
        Type::Never(_) => *ty = parse_quote!(::coro::__private::Never),
        _ => {}
    }
}

/// Whether `ty` could be a `Result` or the like. Any unknown name could be an alias of one.
pub(crate) fn may_be_fallible(ty: &Type) -> bool {
    const PLAIN: [&str; 18] = [
        "String", "Vec", "bool", "char", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize",
        "u8", "u16", "u32", "u64", "u128", "usize",
    ];
    match ty {
        Type::Group(it) => may_be_fallible(&it.elem),
        Type::Path(it) => !it
            .path
            .segments
            .first()
            .is_some_and(|first| PLAIN.iter().any(|name| first.ident == name)),
        Type::Array(_) | Type::Reference(_) | Type::Tuple(_) => false,
        _ => true,
    }
}

/// Whether `test` holds for `ty`, or for a type inside it.
pub(crate) fn any_part(ty: &Type, test: fn(&Type) -> bool) -> bool {
    struct Finder(fn(&Type) -> bool, bool);
    impl Visit<'_> for Finder {
        fn visit_type(&mut self, ty: &Type) {
            self.1 |= self.0(ty);
            visit::visit_type(self, ty);
        }
    }
    let mut finder = Finder(test, false);
    finder.visit_type(ty);
    finder.1
}

/// The last segment of `ty`, if that has one of `names`.
fn named<'a>(ty: &'a Type, names: &[&str]) -> Option<&'a syn::PathSegment> {
    let Type::Path(ty) = ty else { return None };
    (ty.path.segments.last()).filter(|last| names.iter().any(|it| last.ident == it))
}

/// Whether `ty` has the name of one of std's types that are not `Copy`.
pub(crate) fn is_an_owner(ty: &Type) -> bool {
    named(ty, &["String", "Vec", "Box", "PathBuf", "Rc", "Arc"]).is_some()
}

/// Whether it is a `Result` or an `Option` of such a type.
pub(crate) fn wraps_an_owner(ty: &Type) -> bool {
    let arguments = named(ty, &["Result", "Option"]).map(|it| &it.arguments);
    let Some(syn::PathArguments::AngleBracketed(list)) = arguments else {
        return false;
    };
    matches!(list.args.first(), Some(syn::GenericArgument::Type(first)) if is_an_owner(first))
}

/// The error type of a `Result`, if it elides a lifetime.
pub(super) fn borrowed_error(ty: &Type) -> Option<&Type> {
    let syn::PathArguments::AngleBracketed(list) = &named(ty, &["Result"])?.arguments else {
        return None;
    };
    match list.args.iter().nth(1)? {
        syn::GenericArgument::Type(error) if lifetimes(error).iter().any(is_elided) => Some(error),
        _ => None,
    }
}

/// Whether `ty` was written as `!`.
pub(crate) fn is_never(ty: &Type) -> bool {
    match ty {
        Type::Group(group) => is_never(&group.elem),
        Type::Path(it) => {
            it.path
                .segments
                .iter()
                .map(|it| &it.ident)
                .eq(["coro", "__private", "Never"].iter())
        }
        _ => false,
    }
}

pub(super) fn first_impl_trait(ty: &Type) -> Option<Type> {
    let mut first: Option<Type> = None;
    each_impl_trait(&mut ty.clone(), |opaque| {
        first.get_or_insert_with(|| opaque.clone());
    });
    first
}

fn each_impl_trait(ty: &mut Type, action: impl FnMut(&mut Type)) {
    struct Walk<F>(F);
    impl<F: FnMut(&mut Type)> VisitMut for Walk<F> {
        fn visit_type_mut(&mut self, ty: &mut Type) {
            match ty {
                Type::ImplTrait(_) => (self.0)(ty),
                _ => visit_mut::visit_type_mut(self, ty),
            }
        }
    }
    Walk(action).visit_type_mut(ty);
}

pub(crate) fn is_elided(lifetime: &Lifetime) -> bool {
    lifetime.ident == "_"
}

/// The lifetime of `&self`, `&mut self` or `self: Pin<&mut Self>`.
pub(crate) fn receiver_lifetime(signature: &Signature) -> Option<Lifetime> {
    lifetimes(&signature.receiver()?.ty).into_iter().next()
}

/// The lifetimes in `ty` that elision counts. An elided one is `'_`.
pub(crate) fn lifetimes(ty: &Type) -> Vec<Lifetime> {
    let mut found: Vec<Lifetime> = Vec::new();
    each_lifetime(&mut ty.clone(), |it| found.push(it.clone()));
    found
}

pub(crate) fn name_elided(ty: &mut Type, name: &Lifetime) {
    each_lifetime(ty, |it| {
        if is_elided(it) {
            *it = name.clone();
        }
    });
}

/// Offers `action` each lifetime that `ty` does not bind itself, as `fn(&T)` and `for<'a>` do.
pub(crate) fn each_lifetime(ty: &mut Type, action: impl FnMut(&mut Lifetime)) {
    struct Walk<F> {
        action: F,
        bound: Vec<Lifetime>,
        in_function_type: bool,
    }
    impl<F> Walk<F> {
        fn within_function_type(&mut self, visit: impl FnOnce(&mut Self)) {
            let outer: bool = std::mem::replace(&mut self.in_function_type, true);
            visit(self);
            self.in_function_type = outer;
        }
    }
    impl<F: FnMut(&mut Lifetime)> VisitMut for Walk<F> {
        fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
            if !(self.bound.contains(lifetime) || self.in_function_type && is_elided(lifetime)) {
                (self.action)(lifetime);
            }
        }
        fn visit_type_mut(&mut self, ty: &mut Type) {
            let reference: &mut syn::TypeReference = match ty {
                Type::Reference(it) => it,
                Type::BareFn(_) => {
                    return self.within_function_type(|walk| visit_mut::visit_type_mut(walk, ty));
                }
                Type::ImplTrait(_) => return,
                _ => return visit_mut::visit_type_mut(self, ty),
            };
            let written: Option<Lifetime> = reference.lifetime.take();
            let was_written: bool = written.is_some();
            let mut lifetime: Lifetime =
                written.unwrap_or_else(|| Lifetime::new("'_", reference.and_token.span));
            self.visit_lifetime_mut(&mut lifetime);
            reference.lifetime = (was_written || !is_elided(&lifetime)).then_some(lifetime);
            self.visit_type_mut(&mut reference.elem);
        }
        fn visit_lifetime_param_mut(&mut self, parameter: &mut syn::LifetimeParam) {
            self.bound.push(parameter.lifetime.clone());
        }
        fn visit_parenthesized_generic_arguments_mut(
            &mut self,
            arguments: &mut syn::ParenthesizedGenericArguments,
        ) {
            self.within_function_type(|walk| {
                visit_mut::visit_parenthesized_generic_arguments_mut(walk, arguments);
            });
        }
        fn visit_expr_mut(&mut self, _: &mut syn::Expr) {}
    }
    let mut walk = Walk {
        action,
        bound: Vec::new(),
        in_function_type: false,
    };
    walk.visit_type_mut(ty);
}
