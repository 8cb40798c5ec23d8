//! Prints what `clone` and `serde` add: a check of each held type, and for `serde` its codec.
//!
//! Both are found by method resolution, in a closure that is never called and that comes after the
//! body, when inference has seen every use. So a type that will not do gets one error, at its variable.
//!
//! ```text
//! judged(machine, |state| { let (t0,) = types(state); demand(t0.cloning().verdict()); .. })
//! ```
//!
//! `stored` lists what the state stores, `save` describes it as a save has it, and `fingerprints` says
//! how a save knows its code and its point.

mod fingerprints;
mod save;
mod stored;

use super::emit::{StandIns, States};
use super::layout::Layout;
use crate::definition::Definition;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use stored::{Role, Store, Stored};

/// `machine` with the traits that its options promise.
pub(super) fn with_options(
    definition: &Definition,
    layout: &Layout,
    states: &States<'_>,
    stand_ins: &StandIns,
    machine: TokenStream,
) -> TokenStream {
    if !definition.clone && !definition.serde {
        return machine;
    }
    let store = Store::new(layout, states, stand_ins, definition.serde);
    let demands = store.all.iter().map(|it| {
        let (marker, codec) = (marker(it), it.codec());
        let cloning = (definition.clone).then(|| {
            demand(
                it,
                quote!(#marker.cloning().__coro_verdict()),
                "clone",
                "`Clone`",
            )
        });
        let saving = definition.serde.then(|| {
            let demand = demand(
                it,
                quote!(#codec.1),
                "serde",
                "`Serialize + DeserializeOwned`",
            );
            quote!(let #codec = #marker.saving().codec(); #demand)
        });
        quote!(#cloning #saving)
    });
    let (state, declarations) = (
        store.state_type(),
        store.all.iter().map(Stored::declaration),
    );
    let (values, markers) = (
        store.all.iter().map(Stored::value),
        store.all.iter().map(marker),
    );
    let verdicts = quote! {
        fn __types<#(#declarations),*>(_: &#state) -> (#(__coro::Type<#values>,)*) {
            __coro::never()
        }
        let (#(#markers,)*) = __types(__state);
        let __verdict = __coro::Accepted;
        #(#demands)*
    };
    if !definition.serde {
        return quote!(__coro::judged(#machine, |__state| { #verdicts __verdict }));
    }
    let description = save::describe(definition, &store);
    let proof = quote_spanned!(definition.span=> ::coro::__private::machine::save::lifted!);
    quote! {
        __coro::save::saving(#machine, |__state, __function| {
            #verdicts
            (__verdict, #proof(__function), { #description })
        })
    }
}

fn marker(stored: &Stored) -> Ident {
    format_ident!("__type{}", stored.index)
}

/// Fails the build at `stored` if `verdict` is the first refusal.
fn demand(stored: &Stored, verdict: TokenStream, option: &str, traits: &str) -> TokenStream {
    let subject = match &stored.role {
        Role::Argument(name) => format!("`{name}` is held until the first resume"),
        Role::Variable(name) => format!("`{name}` is held across a yield"),
        Role::Iterator => "the iterator of this loop is held across a yield".to_owned(),
        Role::Delegate => "this delegate is held across its yields".to_owned(),
        Role::Operand => "this value is held across a later yield".to_owned(),
    };
    let fix = match &stored.role {
        Role::Argument(_) => format!("pass an owned value that is {traits}"),
        Role::Iterator => {
            format!("collect items that are {traits} into a `Vec`, and loop over that")
        }
        Role::Delegate => format!("give it the option `{option}` too"),
        _ => format!("hold a value that is {traits}, or be done with it before the yield"),
    };
    let message = format!("{subject}, so with `{option}` it must be {traits}");
    let (marker, reported) = (marker(stored), Ident::new("__reported", stored.span));
    let call = quote_spanned!(stored.span=> __demand(&#marker, __reported););
    quote! {
        let (__verdict, #reported) = __verdict.then(#verdict);
        {
            #[diagnostic::on_unimplemented(message = #message, label = "this is a `{T}`", note = #fix)]
            trait __Held<T> {}
            #[diagnostic::do_not_recommend]
            impl<T> __Held<T> for __coro::Accepted {}
            fn __demand<T, V: __Held<T>>(_: &__coro::Type<T>, _: V) {}
            #call
        }
    }
}
