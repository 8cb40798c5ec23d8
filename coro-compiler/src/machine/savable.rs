//! Rewrites what a `for` loop runs over, so that its iterator can be saved.
//!
//! The types decide what becomes of a source. std's adaptors hide their fields, so each one that is
//! written in the loop's head is replaced with the runtime's own.
//!
//! ```text
//! (0..n).rev()    =>    Source(rev(Source(0..n).savable(), |it| it.rev())).savable()
//! ```

use super::syntax;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::{Expr, ExprMethodCall};

/// What an adaptor takes besides its receiver.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Takes {
    Nothing,
    Count,
    Iterable,
}

fn takes(call: &ExprMethodCall) -> Option<Takes> {
    let takes: Takes = match (call.method.to_string().as_str(), call.args.len()) {
        ("enumerate" | "rev", 0) => Takes::Nothing,
        ("skip" | "step_by" | "take", 1) => Takes::Count,
        ("chain" | "zip", 1) => Takes::Iterable,
        _ => return None,
    };
    call.turbofish.is_none().then_some(takes)
}

/// `into_iter` makes the iterator that a plain loop over its argument would have.
pub(super) fn iterator(iterable: Expr, into_iter: &dyn Fn(Expr) -> Expr) -> Expr {
    match syntax::unwrapped(&iterable) {
        Expr::MethodCall(call) if takes(call).is_some() => converted(iterable, into_iter),
        _ => source(into_iter(iterable)),
    }
}

fn converted(iterator: Expr, into_iter: &dyn Fn(Expr) -> Expr) -> Expr {
    let (call, takes): (ExprMethodCall, Takes) = match syntax::unwrapped(&iterator) {
        Expr::MethodCall(call) if let Some(takes) = takes(call) => (call.clone(), takes),
        _ => return source(iterator),
    };
    let (method, span): (&Ident, Span) = (&call.method, call.method.span());
    // The closure is ours, so it draws no lint, but an error in it points at the user's method.
    let ours: Span = Span::call_site().located_at(span);
    let written: TokenStream = match takes {
        Takes::Nothing => quote_spanned!(ours=> |mut __it| __it.#method()),
        _ => quote_spanned!(ours=> |mut __it, __other| __it.#method(__other)),
    };
    let receiver: Expr = converted(*call.receiver, into_iter);
    let others = call.args.into_iter().map(|argument| match takes {
        Takes::Iterable => self::iterator(argument, into_iter),
        _ => argument,
    });
    source(syntax::call(
        quote_spanned!(span=> ::coro::__private::machine::save::#method),
        [receiver]
            .into_iter()
            .chain(others)
            .chain([Expr::Verbatim(written)]),
    ))
}

fn source(iterator: Expr) -> Expr {
    let method: Ident = Ident::new("__coro_savable", Span::call_site());
    syntax::method_call(
        syntax::call(quote!(__coro::save::Source), [iterator]),
        method,
    )
}
