//! Rewrites what a `for` loop runs over, so that its iterator can be saved.
//!
//! The types decide what becomes of a source. std's adaptors hide their fields, so each one that is
//! written in the loop's head is replaced with the runtime's own.
//!
//! ```text
//! (0..n).rev()    =>    Source(rev(Source(0..n).savable(), |it| it.rev())).savable()
//! ```

use super::loops::into_iter;
use crate::machine::hir::{Expr, Kind, build};
use proc_macro2::Span;
use quote::quote_spanned;

/// What an adaptor takes besides its receiver.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Takes {
    Nothing,
    Count,
    Iterable,
}

/// The call that `expr` is, if that is one of the adaptors.
fn adaptor(expr: &Expr) -> Option<(&syn::Ident, &[Expr], Takes)> {
    let Kind::Operation(operation) = &expr.unwrapped().kind else {
        return None;
    };
    let syn::Expr::MethodCall(call) = &*operation.syntax else {
        return None;
    };
    let takes = match (call.method.to_string().as_str(), call.args.len()) {
        ("enumerate" | "rev", 0) => Takes::Nothing,
        ("skip" | "step_by" | "take", 1) => Takes::Count,
        ("chain" | "zip", 1) => Takes::Iterable,
        _ => return None,
    };
    (call.turbofish.is_none()).then_some((&call.method, &operation.operands, takes))
}

/// `end` is the span of the last token of `items`.
pub(super) fn iterator(items: Expr, end: Span) -> Expr {
    match adaptor(&items) {
        Some(_) => converted(items, end),
        None => source(into_iter(items, end)),
    }
}

fn converted(items: Expr, end: Span) -> Expr {
    let Some((method, operands, takes)) = adaptor(&items) else {
        return source(items);
    };
    let span = method.span();
    // The closure is ours, so it draws no lint, but an error in it points at the user's method.
    let ours = Span::call_site().located_at(span);
    let written = match takes {
        Takes::Nothing => quote_spanned!(ours=> |mut __it| __it.#method()),
        _ => quote_spanned!(ours=> |mut __it, __other| __it.#method(__other)),
    };
    let mut arguments = vec![converted(operands[0].clone(), end)];
    arguments.extend(operands[1..].iter().cloned().map(|argument| match takes {
        Takes::Iterable => iterator(argument, end),
        _ => argument,
    }));
    arguments.push(build::tokens(written, span));
    let ours = quote_spanned!(span=> ::coro::__private::machine::save::#method);
    source(build::call(
        build::tokens(ours, span),
        arguments,
        Span::call_site(),
    ))
}

fn source(iterator: Expr) -> Expr {
    let span = Span::call_site();
    let wrapper = build::path(&["__coro", "save", "Source"], span);
    let wrapped = build::call(wrapper, vec![iterator], span);
    build::method(wrapped, "__coro_savable", span)
}
