//! The three types of a coroutine, with their lifetimes elided as in the function the user wrote.
//!
//! The resume parameter leaves the signature, so rustc can no longer count it. Where it is the
//! source of an elided lifetime, this pass spells that lifetime out.

use super::choice::Kind;
use super::options::Options;
use crate::walk::visit_mut::{self, VisitMut};
use proc_macro2::Span;
use syn::{Block, Error, FnArg, Lifetime, Signature, Type, parse_quote};

/// How many lifetimes the runtime's `Loan` has. Further elided ones share the last.
pub(crate) const MOST_LOANS: usize = 4;

pub(crate) const STREAM_TAKES_NO_INPUT: &str =
    "a stream is not resumed with a value: remove this, and `.await` the input from a channel";

#[derive(Clone)]
pub(crate) struct Interface {
    pub resume_type: Type,
    pub yield_type: Type,
    pub return_type: Type,
    /// The lifetime that is fresh at each resume.
    pub loans: Vec<Lifetime>,
}

impl Default for Interface {
    fn default() -> Self {
        Self {
            resume_type: unit(),
            yield_type: unit(),
            return_type: unit(),
            loans: Vec::new(),
        }
    }
}

impl Interface {
    /// Makes the types fit a return type of `signature`, which has no resume parameter.
    pub fn in_signature(
        mut self,
        signature: &Signature,
        kind: Kind,
        options: &Options,
    ) -> syn::Result<Self> {
        if let Some(opaque) = first_impl_trait(&self.resume_type) {
            let message: &str =
                "the resume type cannot be `impl Trait`: name it with a type parameter";
            return Err(Error::new_spanned(opaque, message));
        }
        self.check_loan(kind, options)?;
        for ty in [
            &mut self.resume_type,
            &mut self.yield_type,
            &mut self.return_type,
        ] {
            name_never(ty);
        }
        let offered: Vec<Lifetime> = lifetimes(&self.resume_type);
        let wanted: Option<Lifetime> = self.first_elided_output();
        let from_resume: bool = !offered.is_empty() && receiver_lifetime(signature).is_none();
        if let (Some(wanted), true) = (&wanted, from_resume) {
            let has_rival: bool = signature.inputs.iter().any(|input| match input {
                FnArg::Typed(typed) => !lifetimes(&typed.ty).is_empty(),
                FnArg::Receiver(_) => false,
            });
            let is_single: bool = offered.iter().all(|it| *it == offered[0]);
            if has_rival || !is_single {
                let message: &str = "missing lifetime specifier: this could borrow from more than \
                    one parameter, counting `#[resume]`; name the lifetime of the one that it borrows from";
                return Err(Error::new(wanted.span(), message));
            }
            if !is_elided(&offered[0]) {
                self.name_elided_outputs(&offered[0]);
            }
        }
        self.lend(from_resume);
        Ok(self)
    }

    /// Names the resume type's elided lifetimes as the loan, and perhaps those of the other types.
    pub fn lend(&mut self, outputs_borrow: bool) {
        let is_shared: bool = outputs_borrow && self.first_elided_output().is_some();
        let most: usize = if is_shared { 1 } else { MOST_LOANS };
        let loans: &mut Vec<Lifetime> = &mut self.loans;
        each_lifetime(&mut self.resume_type, |lifetime| {
            if is_elided(lifetime) {
                if loans.len() < most {
                    loans.push(Lifetime::new(
                        &format!("'__loan{}", loans.len() + 1),
                        Span::call_site(),
                    ));
                }
                lifetime.clone_from(&loans[loans.len() - 1]);
            }
        });
        if let Some(loan) = self.loans.first().filter(|_| is_shared).cloned() {
            self.name_elided_outputs(&loan);
        }
    }

    pub fn first_elided_output(&self) -> Option<Lifetime> {
        [&self.yield_type, &self.return_type]
            .into_iter()
            .flat_map(lifetimes)
            .find(is_elided)
    }

    pub fn name_elided_outputs(&mut self, name: &Lifetime) {
        name_elided(&mut self.yield_type, name);
        name_elided(&mut self.return_type, name);
    }

    /// Only a state machine can be kept from holding a loan past a yield.
    fn check_loan(&self, kind: Kind, options: &Options) -> syn::Result<()> {
        let (why, fix): (&str, &str) = match (kind, &options.boxed) {
            _ if !lifetimes(&self.resume_type).iter().any(is_elided) => return Ok(()),
            (Kind::Machine, None) => return Ok(()),
            (Kind::Machine, Some(_)) => (
                "`boxed` has one resume type for all resumes",
                "remove `boxed` and keep it in a `Box<dyn for<'a> Coroutine<&'a ..>>`",
            ),
            (Kind::Stackful, _) => (
                "a stackful coroutine could keep it past a yield",
                "make it a state machine, with no `stackful`, `yielder!()` or yield in a closure",
            ),
            _ => (
                "a `pinned` coroutine could keep it past a yield",
                "remove `pinned`",
            ),
        };
        let message: String = format!(
            "this borrow would be fresh at each resume, but {why}: give it a named lifetime, or {fix}"
        );
        Err(Error::new_spanned(&self.resume_type, message))
    }
}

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
fn name_never(ty: &mut Type) {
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

fn first_impl_trait(ty: &Type) -> Option<Type> {
    let mut first: Option<Type> = None;
    each_impl_trait(&mut ty.clone(), |opaque| {
        first.get_or_insert_with(|| opaque.clone());
    });
    first
}

pub(crate) fn each_impl_trait(ty: &mut Type, action: impl FnMut(&mut Type)) {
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
