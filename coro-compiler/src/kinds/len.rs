//! The option `len`, for a coroutine of any kind.
//!
//! ```text
//! fn f(n: usize) { body }    =>    fn f(n: usize) { let len: usize = n; counted(coroutine, len) }
//! ```

use super::closure::hidden;
use crate::definition::Source;
use crate::front::plan::Plan;
use crate::syntax::count_word;
use crate::walk::visit_mut::{self, VisitMut};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::{Pat, parse_quote};

/// The statement that works out the number of items, before the arguments move into the coroutine.
pub(super) fn evaluate(plan: &mut Plan) -> Option<TokenStream> {
    let (_, count) = plan.options.len.as_ref()?;
    let (mut bindings, count) = (TokenStream::new(), count.to_token_stream());
    let mut pruner = Pruner {
        count: &count,
        named: Vec::new(),
    };
    for parameter in &plan.definition.parameters {
        let mut pattern = parameter.pattern.clone();
        pruner.visit_pat_mut(&mut pattern);
        // The signature has only a made-up name in place of a pattern.
        if let Source::Argument(argument) = &parameter.source
            && !matches!(&parameter.pattern, Pat::Ident(it) if it.ident == *argument)
        {
            bindings.extend(quote!(#[allow(clippy::all)] let #pattern = #argument;));
        }
    }
    // The body binds the parameters again, and would call one unused that only the count reads.
    let uses = pruner
        .named
        .iter()
        .map(|name| parse_quote!(let _ = &#name;));
    plan.definition.body.stmts.splice(0..0, uses);
    let len = hidden("__coro_len");
    Some(match bindings.is_empty() {
        true => quote!(let #len: ::core::primitive::usize = #count;),
        false => quote!(let #len: ::core::primitive::usize = { #bindings #count };),
    })
}

/// `coroutine` with that number, if the option is there.
pub(super) fn counted(plan: &Plan, coroutine: TokenStream) -> TokenStream {
    let len = hidden("__coro_len");
    match plan.options.len {
        Some(_) => {
            quote!(::coro::__private::Countable::<{ ::core::cfg!(debug_assertions) }>::counted(#coroutine, #len))
        }
        None => coroutine,
    }
}

/// Puts `_` for each binding that the count does not name, so that it moves nothing.
struct Pruner<'a> {
    count: &'a TokenStream,
    named: Vec<Ident>,
}

impl VisitMut for Pruner<'_> {
    fn visit_pat_mut(&mut self, pattern: &mut Pat) {
        visit_mut::visit_pat_mut(self, pattern);
        match pattern {
            Pat::Ident(it) if count_word(self.count, &it.ident.to_string()) > 0 => {
                it.mutability = None;
                self.named.push(it.ident.clone());
            }
            Pat::Ident(it) => {
                *pattern = it
                    .subpat
                    .take()
                    .map_or_else(|| parse_quote!(_), |(_, inner)| *inner)
            }
            Pat::Struct(it) => it
                .fields
                .iter_mut()
                .for_each(|it| _ = it.colon_token.get_or_insert_default()),
            _ => {}
        }
    }
}
