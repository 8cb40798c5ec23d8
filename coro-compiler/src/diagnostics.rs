//! Errors and warnings that depend on a type, and so have to come from rustc.
//!
//! Each is a statement that is given an answer, `Yes` or `No`, and speaks only if that is `Yes`.

use crate::inquiry::FALLS_BACK;
use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};

/// Fails the build at `span`, as a trait is not implemented.
pub(crate) fn error(answer: &TokenStream, message: &str, span: Span) -> TokenStream {
    // Braces in the text would be read as a placeholder.
    let message = message.replace('{', "{{").replace('}', "}}");
    let demand = quote_spanned!(span=> let _: &dyn Allowed = &__answer;);
    let answer = quote_spanned!(span=> let __answer = #answer;);
    quote!({
        #answer
        {
            #[diagnostic::on_unimplemented(message = #message, label = "the cause is here")]
            trait Allowed {}
            #[diagnostic::do_not_recommend]
            impl Allowed for ::coro::__private::machine::No {}
            #demand
        }
    })
}

/// Warns at `span`, as a method is deprecated: stable Rust gives a macro no other way.
///
/// `deny(warnings)` leaves it a warning, since a crate that built before must still build.
pub(crate) fn warning(answer: &TokenStream, message: &str, span: Span) -> TokenStream {
    let call = quote_spanned!(span=> .coro());
    quote! {
        #[allow(forbidden_lint_groups)]
        {
            #[allow(dead_code)]
            trait Warning: ::core::marker::Sized {
                #[deprecated = #message]
                fn coro(self) {}
            }
            impl Warning for ::coro::__private::machine::Yes {}
            #[warn(warnings)]
            #answer #call;
        };
    }
}

pub(crate) fn fallback_warning(answer: &TokenStream, cause: &str, span: Span) -> TokenStream {
    let message = format!("{FALLS_BACK}{cause}");
    warning(answer, &message, span)
}
