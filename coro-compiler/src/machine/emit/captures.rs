//! Prints the checks on what a `move` generator takes.
//!
//! It binds its captures anew, always with `mut`. These checks make an outer `mut` count as used,
//! and make its absence an error, as a closure would.

use super::Emitter;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

impl Emitter<'_> {
    pub(super) fn capture_checks(&self) -> Option<TokenStream> {
        let arguments = &self.layout.regions.graph.tables.arguments;
        let checks = arguments.iter().filter_map(|argument| {
            let (name, id) = (&argument.ident, argument.capture?);
            let lives = self.layout.lives.iter().filter(|it| it.id == id);
            let mut events = lives.flat_map(|it| &it.events).map(|(_, it)| it);
            // A change through a pointer needs no `mut`.
            let written = events
                .find(|it| it.action.writes() && it.fields().len() == it.path.len())
                .map(|event| {
                    let fields = event.fields();
                    quote_spanned!(event.span=> let _ = &mut #name #(.#fields)*;)
                });
            Some(quote!(#written let _ = &mut { #name };))
        });
        let checks: TokenStream = checks.collect();
        (!checks.is_empty()).then(
            || quote!(#[allow(unused_braces, clippy::all)] if false { #checks __coro::never() }),
        )
    }
}
