//! Tells whether two names that are spelt alike are the same name.
//!
//! A `macro_rules!` that writes a coroutine may declare an `x` of its own beside the caller's `x`.
//! Stable Rust cannot compare the hygiene of two spans. So both are moved to one position, and their
//! debug forms are compared as wholes. Nothing is assumed of that form, and [`is_visible`] checks
//! that it tells apart two spans which are known to differ.

extern crate proc_macro;

use proc_macro2::Span;

pub(super) fn is_same(one: Span, other: Span) -> bool {
    let key = |span: Span| format!("{:?}", span.located_at(Span::call_site()));
    key(one) == key(other)
}

/// Whether [`is_same`] can be trusted. Outside a procedural macro there is no hygiene to see.
pub(super) fn is_visible() -> bool {
    !proc_macro::is_available() || !is_same(Span::call_site(), Span::mixed_site())
}
