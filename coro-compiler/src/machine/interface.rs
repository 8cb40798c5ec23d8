//! The types and names by which the generated closure talks to its caller.

use super::resolve::Exits;
use super::shape::Shape;
use crate::definition::Definition;
use crate::syntax::is_failure;
use crate::walk::visit_mut::{self, VisitMut};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::{Expr, Lifetime, Type};

pub(super) use crate::front::types::is_unit;

/// The resume value, until the body takes it.
pub(super) fn input() -> Ident {
    Ident::new("__input", Span::call_site())
}

/// An argument, until the body takes it.
pub(super) fn argument(index: usize) -> Ident {
    format_ident!("__argument{index}")
}

/// What the closure returns, so that exits which we cannot rewrite still have the right type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Protocol {
    /// A `Stepped`.
    Direct,
    /// A `Stepped` as the success of the declared `Result` or `Option`.
    Try,
    /// A `Stepped` as the success of the yielded `Result` or `Option`.
    UntilError,
    /// `()` from an inner closure, with the `Stepped` in a variable, for a hidden `return;`.
    Unit,
}

pub(super) struct Interface {
    pub protocol: Protocol,
    pub resumed: Shape,
    pub yielded: Shape,
    /// The yielded type is one of std's that are not `Copy`.
    pub yields_an_owner: bool,
    /// It is a `Result` or an `Option` of one of those.
    pub wraps_an_owner: bool,
    pub resumes_unit: bool,
    pub returns_unit: bool,
    pub has_unknown_macros: bool,
    pub is_saved: bool,
    return_type: Type,
    /// The yielded type as it can be written in the body, if none of it is left to inference.
    yield_type: Option<Type>,
}

pub(super) fn is_an_owner(ty: &Type) -> bool {
    let last = |path: &syn::Path| path.segments.last().map(|it| it.ident.to_string());
    matches!(ty, Type::Path(it) if matches!(last(&it.path).as_deref(), Some("String" | "Vec" | "Box" | "PathBuf" | "Rc" | "Arc")))
}

fn first_argument(ty: &Type) -> Option<&Type> {
    let Type::Path(ty) = ty else {
        return None;
    };
    match &ty.path.segments.last()?.arguments {
        syn::PathArguments::AngleBracketed(it) => match it.args.first()? {
            syn::GenericArgument::Type(argument) => Some(argument),
            _ => None,
        },
        _ => None,
    }
}

/// Whether `ty` is a `Result` or an `Option`, going by its name.
fn looks_fallible(ty: &Type) -> bool {
    let Type::Path(ty) = ty else {
        return false;
    };
    ty.path.segments.last().is_some_and(|last| {
        let has_arguments: bool = !last.arguments.is_none() || ty.path.segments.len() > 1;
        has_arguments && (last.ident == "Result" || last.ident == "Option")
    })
}

/// Elides the loan's lifetime, and notes whether anything is left to inference.
struct Elide<'a> {
    loans: &'a [Lifetime],
    is_inferred: bool,
}

impl VisitMut for Elide<'_> {
    fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
        if self.loans.contains(lifetime) {
            *lifetime = Lifetime::new("'_", lifetime.span());
        }
    }

    fn visit_type_mut(&mut self, ty: &mut Type) {
        self.is_inferred |= matches!(ty, Type::Infer(_));
        visit_mut::visit_type_mut(self, ty);
    }
}

impl Interface {
    pub fn of(definition: &Definition, exits: Exits) -> Self {
        let returns_unit: bool = is_unit(&definition.return_type);
        let protocol: Protocol = match exits {
            _ if definition.fallible => Protocol::UntilError,
            Exits { hidden: true, .. } if returns_unit => Protocol::Unit,
            Exits { fails: true, .. } if !returns_unit => Protocol::Try,
            Exits { hidden: true, .. } if looks_fallible(&definition.return_type) => Protocol::Try,
            _ => Protocol::Direct,
        };
        let mut yield_type: Type = definition.yield_type.clone();
        let mut elide: Elide<'_> = Elide {
            loans: &definition.loans,
            is_inferred: false,
        };
        elide.visit_type_mut(&mut yield_type);
        let is_inferred: bool = elide.is_inferred;
        let mut return_type: Type = definition.return_type.clone();
        elide.visit_type_mut(&mut return_type);
        Self {
            protocol,
            resumed: Shape::of_type(&definition.resume_type),
            yielded: Shape::of_type(&definition.yield_type),
            yields_an_owner: is_an_owner(&definition.yield_type),
            wraps_an_owner: looks_fallible(&definition.yield_type)
                && first_argument(&definition.yield_type).is_some_and(is_an_owner),
            resumes_unit: is_unit(&definition.resume_type),
            returns_unit,
            has_unknown_macros: exits.hidden,
            is_saved: definition.serde,
            return_type,
            yield_type: (!is_inferred).then_some(yield_type),
        }
    }

    pub fn written_yield_type(&self) -> Option<Type> {
        self.yield_type.clone()
    }

    /// The iterator of a `for` loop that yields.
    pub fn iterate(&self, iterable: Expr, span: Span) -> Expr {
        match self.is_saved {
            true => super::savable::iterator(iterable, &|it| Self::call_into_iter(it, span)),
            false => Self::call_into_iter(iterable, span),
        }
    }

    fn call_into_iter(iterable: Expr, span: Span) -> Expr {
        // The path and the call span all of the items, so that rustc's errors about them coincide.
        let end: Span = super::syntax::last_span(&iterable);
        let method: Ident = Ident::new("into_iter", end);
        Expr::Call(syn::ExprCall {
            attrs: Vec::new(),
            func: Box::new(syn::parse_quote_spanned!(span=> ::core::iter::IntoIterator::#method)),
            paren_token: syn::token::Paren(end),
            args: [iterable].into_iter().collect(),
        })
    }

    /// Whether the type that `?` works on is left to inference. The closure's return type must then
    /// follow from the step that has a value of that type.
    fn infers_failure(&self) -> bool {
        match self.protocol {
            Protocol::Try => matches!(self.return_type, Type::Infer(_)),
            Protocol::UntilError => self.yield_type.is_none(),
            Protocol::Direct | Protocol::Unit => false,
        }
    }

    /// The closure's return type.
    pub fn output(&self, definition: &Definition) -> TokenStream {
        let (yielded, returned): (&Type, &Type) = (&definition.yield_type, &definition.return_type);
        let stepped: TokenStream = {
            // rustc points here when the body ends without its value.
            let span: Span = Span::call_site().located_at(super::syntax::first_span(returned));
            quote_spanned!(span=> __coro::Stepped<#yielded, #returned>)
        };
        match self.protocol {
            Protocol::Direct | Protocol::Unit => stepped,
            _ if self.infers_failure() => quote!(_),
            Protocol::Try => quote!(<#returned as __coro::Fallible>::With<#stepped>),
            Protocol::UntilError => {
                quote!(<#yielded as __coro::Fallible>::With<__coro::UntilError<#yielded>>)
            }
        }
    }

    /// The expression that ends a step with `stepped`, a variant of `Stepped`.
    pub fn leave(&self, stepped: TokenStream) -> TokenStream {
        match self.protocol {
            Protocol::Direct => quote!(return #stepped),
            Protocol::Try => quote!(return __coro::Success::success(#stepped)),
            Protocol::UntilError => {
                quote!(return __coro::Success::success(__coro::UntilError(#stepped)))
            }
            Protocol::Unit => quote!({ __stepped = #stepped; return }),
        }
    }

    /// As [`Self::leave`], for a step that yields.
    pub fn suspend(&self, stepped: TokenStream) -> TokenStream {
        if self.protocol == Protocol::UntilError && self.infers_failure() {
            return quote!(return __coro::until_error(#stepped));
        }
        self.leave(stepped)
    }

    pub fn complete(&self, value: Option<TokenStream>, span: Span) -> TokenStream {
        if let Some(value) = value.as_ref().filter(|_| self.returns_unit) {
            if self.protocol == Protocol::UntilError && is_failure(value.clone()) {
                return quote!(return #value);
            }
            let complete: TokenStream = self.complete(None, span);
            return quote!({ let _: () = #value; #complete });
        }
        let value: TokenStream = value.unwrap_or_else(|| quote_spanned!(span=> ()));
        let ty: &Type = &self.return_type;
        if self.protocol == Protocol::Try && self.infers_failure() {
            return quote!(return __coro::trying(__coro::Stepped::Complete(#value)));
        }
        self.leave(quote!(__coro::Stepped::<_, #ty>::Complete(#value)))
    }
}
