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

mod attributes;
mod returns;

use crate::definition::{Captures, Definition, Fallibility, Source};
use crate::{machine, old_lints};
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
    prologue_capturing(arguments(definition), definition)
}

/// The names of the arguments, in the order in which a function drops them.
pub(super) fn arguments(definition: &Definition) -> Vec<Ident> {
    (definition.parameters.iter().rev())
        .filter_map(|parameter| match &parameter.source {
            Source::Argument(name) => Some(name.clone()),
            Source::Resume => None,
        })
        .collect()
}

/// The prologue of a closure that has the arguments other than `captured` as variables already.
pub(super) fn prologue_capturing(mut captured: Vec<Ident>, definition: &Definition) -> TokenStream {
    // A closure drops what it captures in the order of mention. The mention also captures each one
    // whole, and those that the body never uses.
    if definition.captures == Captures::Move {
        captured.extend(machine::captures_used_in_part(definition));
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
/// `yielded` is the marker of the yielded type. In a body that is certain to be fallible, `succeed`
/// makes the closure's value of an expression of type `()`.
pub(super) fn body(
    definition: &Definition,
    operators: &TokenStream,
    yielded: &TokenStream,
    succeed: &dyn Fn(TokenStream) -> TokenStream,
) -> TokenStream {
    let succeed = |unit: TokenStream| match definition.fallibility {
        Fallibility::Maybe => quote!(::coro::__private::machine::Success::<()>::success(#unit)),
        _ => succeed(unit),
    };
    let mut body: Block = definition.body.clone();
    attributes::move_off_operators(&mut body);
    if definition.fallibility != Fallibility::Never {
        returns::wrap_in_success(&mut body, &succeed);
    }
    let (statements, mut block) = (&body.stmts, TokenStream::new());
    let operators = old_lints::operators(operators.clone());
    (body.brace_token).surround(&mut block, |it| {
        it.extend(quote!(#operators #(#statements)*))
    });
    // The `if` keeps the end reachable, in the eyes of the lint, after an endless loop.
    let (block_as_statement, success) = (quote!(if true { let () = #block; }), succeed(quote!(())));
    match definition.fallibility {
        Fallibility::Never => block,
        Fallibility::Always => quote!(#block_as_statement #success),
        Fallibility::Maybe => {
            let exit = hidden("__coro_exit");
            quote! {
                let #exit = ::coro::__private::machine::Type::INFERRED;
                if false { return #exit.any(); }
                #block_as_statement
                {
                    #[allow(unused_imports)]
                    use ::coro::__private::machine::NeverFails as _;
                    ::coro::__private::machine::exits(#yielded, #exit).__coro_settle();
                }
                #success
            }
        }
    }
}
