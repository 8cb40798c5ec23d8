//! Makes a closure's body behave as the user's function would.
//!
//! ```text
//! fn f(a: A, (b, _): B) { body }
//!
//! move |..| {
//!     let _ = (&argument1, &a);
//!     let a = a;
//!     let mut argument1 = argument1;
//!     let (b, _) = argument1;
//!     { operators; body }
//! }
//! ```

mod captures;
mod returns;

use crate::definition::{Captures, Definition, Source};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::{Block, Pat};

/// A name that the user's code cannot see.
pub(super) fn hidden(name: &str) -> Ident {
    Ident::new(name, Span::mixed_site())
}

/// The closure's parameter for the first resume's value.
pub(super) fn first_input() -> Ident {
    hidden("__coro_input")
}

pub(super) fn capture_mode(definition: &Definition) -> Option<TokenStream> {
    (definition.captures != Captures::Borrow).then(|| quote!(move))
}

/// The statements that take the arguments in and bind the parameters.
pub(super) fn prologue(definition: &Definition) -> TokenStream {
    // A closure drops what it captures in the order of mention, and a function its last parameter
    // first. The mention also captures each one whole, and those that the body never uses.
    let mut captured: Vec<Ident> = (definition.parameters.iter().rev())
        .filter_map(|parameter| match &parameter.source {
            Source::Argument(name) => Some(name.clone()),
            Source::Resume => None,
        })
        .collect();
    if definition.captures == Captures::Move {
        captured.extend(captures::used_in_part(definition));
    }
    let mut statements: TokenStream = quote!(#(let _ = &#captured;)*);
    for parameter in &definition.parameters {
        let pattern: &Pat = &parameter.pattern;
        let value: Ident = match &parameter.source {
            Source::Argument(name) if name == "self" => continue,
            Source::Argument(name) => name.clone(),
            Source::Resume => first_input(),
        };
        // What a pattern does not move stays in the parameter, and is dropped in its turn.
        if !matches!(pattern, Pat::Ident(it) if it.by_ref.is_none() && it.subpat.is_none()) {
            statements.extend(quote!(let mut #value = #value;));
        }
        statements.extend(quote!(let #pattern = #value;));
    }
    statements
}

/// The user's block, with `operators` defined in it, as the closure's value.
///
/// In a fallible body, `succeed` makes that value of an expression of type `()`.
pub(super) fn body(
    definition: &Definition,
    operators: &TokenStream,
    succeed: &dyn Fn(TokenStream) -> TokenStream,
) -> TokenStream {
    let mut body: Block = definition.body.clone();
    if definition.fallible {
        returns::wrap_in_success(&mut body, succeed);
    }
    let statements: &[syn::Stmt] = &body.stmts;
    let mut block: TokenStream = TokenStream::new();
    body.brace_token.surround(&mut block, |it| {
        it.extend(quote!(#operators #(#statements)*))
    });
    if definition.fallible {
        // The `if` keeps the end reachable, in the eyes of the lint, after an endless loop.
        let success: TokenStream = succeed(quote!(()));
        return quote!(if true { let () = #block; } #success);
    }
    block
}
