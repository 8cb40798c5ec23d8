//! Prints the ways in which a step ends.
//!
//! A `?` and a `return` that a macro hides are not rewritten. So the closure that they leave must
//! have the type that they expect, and still be able to say that the step has yielded.
//!
//! ```text
//! fn f() -> Result<T, E> { g()?; yield_!(1); .. }    =>    |..| { g()?; ..; return Ok(Yielded(1)) }
//! ```

use crate::definition::{Definition, Fallibility};
use crate::front::types::{is_never, is_unit};
use crate::machine::resolve::Features;
use crate::syntax::{first_span, is_failure};
use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::Type;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    /// The closure returns a `Stepped`.
    Direct,
    /// It returns a `Stepped` as the success of the declared `Result` or `Option`.
    Try,
    /// It returns a `Stepped` as the success of the yielded `Result` or `Option`.
    UntilError,
    /// The body is in an inner closure that returns `()`, and leaves its `Stepped` in a variable.
    Unit,
    /// As `Unit`, but that closure may also return an error to yield. Its uses decide which.
    Attempt,
    /// The body is in a future that is polled once. It returns the declared type, and a yield leaves
    /// its `Stepped` in a variable and never wakes.
    Polled,
}

pub(super) struct Protocol<'a> {
    definition: &'a Definition,
    style: Style,
    /// The declared return type, as it can be written in the body.
    return_type: Type,
}

impl<'a> Protocol<'a> {
    pub fn new(definition: &'a Definition, features: Features) -> Self {
        let returns_unit = is_unit(&definition.return_type);
        let style = match (features.unknown_macro.is_some(), definition.fallibility) {
            (true, Fallibility::Never) if returns_unit => Style::Unit,
            (true, Fallibility::Never) if is_never(&definition.return_type) => Style::Direct,
            (true, Fallibility::Never) => Style::Polled,
            (true, _) => Style::Attempt,
            (false, Fallibility::Always) => Style::UntilError,
            (false, _) if features.has_question_mark && !returns_unit => Style::Try,
            (false, _) => Style::Direct,
        };
        let return_type = definition.without_loans(&definition.return_type);
        Self {
            definition,
            style,
            return_type,
        }
    }

    /// Whether the type that `?` works on is left to inference. The closure's return type must then
    /// follow from the step that has a value of that type.
    fn infers_failure(&self) -> bool {
        match self.style {
            Style::Try => matches!(self.return_type, Type::Infer(_)),
            Style::UntilError => self.definition.written_yield_type().is_none(),
            _ => false,
        }
    }

    /// Whether the closure's type follows from a yield, even if the body has none.
    pub fn needs_a_yield(&self) -> bool {
        self.style == Style::UntilError && self.infers_failure()
    }

    /// The closure's return type.
    pub fn output(&self) -> TokenStream {
        let (yielded, returned) = (&self.definition.yield_type, &self.definition.return_type);
        // rustc points here when the body ends without its value.
        let span = Span::call_site().located_at(first_span(returned));
        let stepped = quote_spanned!(span=> __coro::Stepped<#yielded, #returned>);
        match self.style {
            Style::Direct | Style::Unit | Style::Polled => stepped,
            Style::Attempt => quote!(__coro::Attempt<#yielded>),
            _ if self.infers_failure() => quote!(_),
            Style::Try => quote!(<#returned as __coro::Fallible>::With<#stepped>),
            Style::UntilError => {
                quote!(<#yielded as __coro::Fallible>::With<__coro::UntilError<#yielded>>)
            }
        }
    }

    /// The closure's body, given the code of a step.
    pub fn around(&self, body: TokenStream) -> TokenStream {
        let (returned, yielded) = (
            &self.return_type,
            self.definition.without_loans(&self.definition.yield_type),
        );
        let stepped = quote!(let mut __stepped = __coro::Stepped::<#yielded, #returned>::Over;);
        match self.style {
            Style::Direct | Style::Try | Style::UntilError => body,
            Style::Unit => quote! {
                let mut __stepped = __coro::Stepped::Complete(());
                let () = __coro::call(#[inline(always)] || { #body });
                __stepped
            },
            Style::Attempt => {
                let is_certain = self.definition.fallibility == Fallibility::Always;
                let hint = is_certain.then(|| {
                    quote!(if false {
                        return __coro::success_for(__yielded);
                    })
                });
                quote! {
                    let mut __stepped = __coro::Stepped::<#yielded, ()>::Complete(());
                    let __yielded = __stepped.yield_type();
                    let __exit = __coro::call(#[inline(always)] || { #hint #body });
                    __coro::exits(__yielded, __coro::Type::of(&__exit)).__coro_settle();
                    __coro::attempt(__stepped, __exit)
                }
            }
            Style::Polled => quote! {
                #stepped
                let __result = __coro::poll_once(async { if false { return __coro::any::<#returned>(); } #body });
                __stepped.or_complete(__result)
            },
        }
    }

    /// The expression that ends a step with `stepped`, a variant of `Stepped`.
    pub fn leave(&self, stepped: TokenStream) -> TokenStream {
        match self.style {
            Style::Direct => quote!(return #stepped),
            Style::Try => quote!(return __coro::Success::success(#stepped)),
            Style::UntilError => {
                quote!(return __coro::Success::success(__coro::UntilError(#stepped)))
            }
            Style::Unit => quote!({ __stepped = #stepped; return }),
            Style::Attempt => quote!({ __stepped = #stepped; return __coro::Success::success(()) }),
            Style::Polled => quote!({ __stepped = #stepped; match __coro::forever().await {} }),
        }
    }

    pub fn suspend(&self, item: TokenStream) -> TokenStream {
        let stepped = quote!(__coro::Stepped::Yielded(#item));
        match self.needs_a_yield() {
            true => quote!(return __coro::until_error(#stepped)),
            false => self.leave(stepped),
        }
    }

    pub fn complete(&self, value: Option<TokenStream>, span: Span) -> TokenStream {
        if let Some(value) = value.as_ref().filter(|_| is_unit(&self.return_type)) {
            if matches!(self.style, Style::UntilError | Style::Attempt) && is_failure(value.clone())
            {
                return quote!(return #value);
            }
            let complete = self.complete(None, span);
            return quote!({ let _: () = #value; #complete });
        }
        let (value, ty) = (
            value.unwrap_or_else(|| quote_spanned!(span=> ())),
            &self.return_type,
        );
        match self.style {
            Style::Polled => quote!(return #value),
            Style::Try if self.infers_failure() => {
                quote!(return __coro::trying(__coro::Stepped::Complete(#value)))
            }
            _ => self.leave(quote!(__coro::Stepped::<_, #ty>::Complete(#value))),
        }
    }
}
