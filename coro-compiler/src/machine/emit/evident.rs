//! Refuses, in our own words, the borrows and moves that the borrow checker is sure to refuse.
//!
//! The syntax names a suspect, and its type decides. A type error keeps the borrow checker from
//! running, so one error takes the place of its two or three.
//!
//! ```text
//! for word in text.split(' ') { yield_!(..) }    =>    an error, if `text` is a `String`
//! ```

use super::Emitter;
use super::checks::refuse;
use super::suspects::{Mistake, Suspect};
use crate::machine::graph::Loss;
use crate::machine::shape::Shape;
use crate::machine::syntax::dotted;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};

impl Emitter<'_> {
    /// Statements for the unreachable code at the end of the closure.
    pub(super) fn verdicts(&self) -> TokenStream {
        let verdicts = self.suspects.iter().map(|it| self.verdict(it));
        verdicts.collect()
    }

    fn verdict(&self, Suspect(place, mistake): &Suspect) -> TokenStream {
        let variable = &self.plan.layout.graph.variables[place.variable];
        let (name, marker) = (&variable.name, self.names.type_of(place.variable));
        let is_reborrow: bool = variable.shape == Shape::Exclusive;
        let whole: TokenStream = match is_reborrow {
            true => quote!(*#marker.any()),
            false => quote!(#marker.any()),
        };
        let (written, subject): (String, TokenStream) = match (&place.field, mistake) {
            (_, Mistake::Consumed) => (name.clone(), variable.ident.to_token_stream()),
            (None, _) => (name.clone(), whole.clone()),
            (Some(field), _) => (
                format!("{name}.{}", field.to_token_stream()),
                quote!((#whole).#field),
            ),
        };
        let family: Ident = Ident::new(place.family, Span::call_site());
        let ask = |it: &TokenStream| quote!(__coro::asked::<__coro::family::#family, _>(&#it));
        let asked: TokenStream = ask(&subject);
        let mut answer: TokenStream = quote!(#asked.__coro_is_owner());
        if !matches!(mistake, Mistake::Held) && place.family == "Any" {
            answer = quote!(#asked.__coro_is_plain_or(#answer));
        }
        if matches!(mistake, Mistake::Consumed) {
            answer = quote!(#asked.__coro_unless_copy(#answer));
        }
        if place.field.is_some() {
            let whole: TokenStream = ask(&whole);
            answer = quote!(#whole.__coro_unless_pointer(#answer));
        }
        if matches!(mistake, Mistake::YieldedAndHeld) && !is_reborrow {
            let whole: TokenStream = ask(&whole);
            answer = quote!(#whole.__coro_is_exclusive());
        }
        let can_be_pinned: bool =
            self.definition.loans.is_empty() && !self.definition.clone && !self.definition.serde;
        let take_apart: &str = match can_be_pinned {
            true => "take it apart with a `let` pattern first, or add the `pinned` option",
            false => "take it apart with a `let` pattern first",
        };
        let fix: &str = match self.definition {
            it if !it.loans.is_empty() => "`pinned` takes no loan, so hold an index or a copy",
            _ if !can_be_pinned => "`pinned` cannot be cloned or saved, so hold an index or a copy",
            _ if is_reborrow => "add the `pinned` option, or hold an index or a copy",
            _ => "add the `pinned` option, or hold the value in place of the borrow",
        };
        let (message, label, demand): (String, &str, &str) = match mistake {
            Mistake::Held if is_reborrow => (
                format!(
                    "a state machine cannot hold both `{name}` and a borrow through it across a yield: {fix}"
                ),
                "this borrow is still in use after a yield",
                "BorrowedAcrossAYield",
            ),
            Mistake::Held => (
                format!(
                    "a state machine cannot hold a borrow of its own `{written}` across a yield: {fix}"
                ),
                "this borrow is still in use after a yield",
                "BorrowedAcrossAYield",
            ),
            Mistake::YieldedAndHeld => (
                format!(
                    "a state machine cannot yield a borrow of `{written}` and hold `{name}` too: {}",
                    match place.field {
                        Some(_) => take_apart,
                        None => "yield an owned value, as even `pinned` could not use it again",
                    }
                ),
                "the caller keeps this borrow after the yield",
                "LentAndHeld",
            ),
            Mistake::Yielded => (
                format!(
                    "a coroutine cannot yield a borrow of its own `{written}`, even with `pinned`: yield an owned value, or borrow from a parameter that is a reference"
                ),
                "the caller could keep this for longer than the coroutine does",
                "LentToTheCaller",
            ),
            Mistake::PartlyMoved(index) => {
                let loss: &Loss = &self.plan.layout.graph.losses[*index];
                let (is_moved, field) = (self.is_moved(loss), self.lost_type(loss));
                answer = quote!(#is_moved.blame(&#field));
                let path: String = dotted(&loss.path);
                (
                    format!(
                        "a state machine cannot hold `{name}` across a yield once `{name}{path}` is moved out: {take_apart}"
                    ),
                    "this moves a field out, and another is used after a yield",
                    "MovedOutBeforeAYield",
                )
            }
            Mistake::Consumed => (
                format!(
                    "this generator only borrows `{name}`, so it cannot consume it: write `move` before the closure"
                ),
                "this takes it by value",
                "ConsumedWithoutMove",
            ),
        };
        refuse(place.span, answer, &message, label, demand)
    }
}
