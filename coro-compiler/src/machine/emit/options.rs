//! Writes what `clone` and `serde` add: a verdict on each held type, and for `serde` its codec.
//!
//! Both are found by method resolution, in a closure that is never called and that comes after the
//! body, when inference has seen every use.
//!
//! ```text
//! judged(machine, |state| { let (t0,) = types(state); demand(t0.cloning().verdict()); .. })
//! ```

use super::Emitter;
use crate::machine::holds::{Held, Part};
use crate::machine::regions::BODY;
use crate::machine::variables::{Origin, Variable};
use crate::sorted;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

/// A type parameter of the state.
pub(super) struct Stored {
    pub index: usize,
    pub is_slot: bool,
    span: Span,
    role: Role,
}

/// What a message calls a held value.
enum Role {
    Argument(String),
    Variable(String),
    Iterator,
    Delegate,
    Operand,
}

impl Stored {
    pub fn parameter(&self) -> Ident {
        super::state::parameter(self.index)
    }

    /// The type of the value itself.
    pub fn value(&self) -> TokenStream {
        let parameter: Ident = self.parameter();
        match self.is_slot {
            true => quote!(<#parameter as __coro::Slot>::Value),
            false => quote!(#parameter),
        }
    }

    /// The parameter with its bound.
    pub fn declaration(&self) -> TokenStream {
        let (parameter, bound) = (
            self.parameter(),
            self.is_slot.then(|| quote!(: __coro::Slot)),
        );
        quote!(#parameter #bound)
    }

    fn marker(&self) -> Ident {
        format_ident!("__type{}", self.index)
    }

    pub fn codec(&self) -> Ident {
        format_ident!("__codec{}", self.index)
    }

    /// Fails the build here if `verdict` is the first refusal.
    fn demand(&self, verdict: TokenStream, option: &str, traits: &str) -> TokenStream {
        let subject: String = match &self.role {
            Role::Argument(name) => format!("`{name}` is held until the first resume"),
            Role::Variable(name) => format!("`{name}` is held across a yield"),
            Role::Iterator => "the iterator of this loop is held across a yield".to_owned(),
            Role::Delegate => "this delegate is held across its yields".to_owned(),
            Role::Operand => "this value is held across a later yield".to_owned(),
        };
        let fix: String = match &self.role {
            Role::Argument(_) => format!("pass an owned value that is {traits}"),
            Role::Iterator => {
                format!("collect items that are {traits} into a `Vec`, and loop over that")
            }
            Role::Delegate => format!("give it the option `{option}` too"),
            _ => format!("hold a value that is {traits}, or be done with it before the yield"),
        };
        let message: String = format!("{subject}, so with `{option}` it must be {traits}");
        let marker: Ident = self.marker();
        let call = quote_spanned!(self.span=> __demand(&#marker, __reported););
        let reported: Ident = Ident::new("__reported", self.span);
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
}

fn role(variable: &Variable) -> Role {
    match variable.origin {
        Origin::Driven if variable.name.starts_with("for") => Role::Iterator,
        Origin::Driven => Role::Delegate,
        Origin::Temporary => Role::Operand,
        _ => Role::Variable(variable.name.clone()),
    }
}

impl Emitter<'_> {
    /// The arguments, and then what the variables hold, in the order of the source.
    pub(super) fn stored(&self) -> Vec<Stored> {
        let graph = &self.plan.layout.graph;
        let arguments = self.arguments.iter().enumerate().map(|(index, it)| Stored {
            index,
            is_slot: false,
            span: it.ident.span(),
            role: Role::Argument(it.name.clone()),
        });
        let held: Vec<(Held, usize)> = sorted::by_key(self.states.held(), |(held, _)| {
            graph.scopes.declaration(held.variable)
        });
        let variables = held.into_iter().map(|(held, index)| Stored {
            index,
            is_slot: held.part == Part::Slot,
            span: graph.variables[held.variable].ident.span(),
            role: role(&graph.variables[held.variable]),
        });
        arguments.chain(variables).collect()
    }

    /// `machine` with the traits that its options promise.
    pub(super) fn with_options(&self, machine: TokenStream) -> TokenStream {
        let (clones, saves): (bool, bool) = (self.definition.clone, self.definition.serde);
        if !clones && !saves {
            return machine;
        }
        let stored: Vec<Stored> = self.stored();
        let demands = stored.iter().map(|it| {
            let (marker, codec): (Ident, Ident) = (it.marker(), it.codec());
            let cloning = clones.then(|| {
                it.demand(
                    quote!(#marker.cloning().__coro_verdict()),
                    "clone",
                    "`Clone`",
                )
            });
            let saving = saves.then(|| {
                let traits: &str = "`Serialize + DeserializeOwned`";
                let demand: TokenStream = it.demand(quote!(#codec.1), "serde", traits);
                quote!(let #codec = #marker.saving().codec(); #demand)
            });
            quote!(#cloning #saving)
        });
        let (state, generics) = (self.states.name(BODY), self.states.generics(BODY));
        let declarations = stored.iter().map(Stored::declaration);
        let (values, markers) = (
            stored.iter().map(Stored::value),
            stored.iter().map(Stored::marker),
        );
        let verdicts: TokenStream = quote! {
            fn __types<#(#declarations),*>(_: &#state #generics) -> (#(__coro::Type<#values>,)*) {
                __coro::never()
            }
            let (#(#markers,)*) = __types(__state);
            let __verdict = __coro::Accepted;
            #(#demands)*
        };
        if !saves {
            return quote!(__coro::judged(#machine, |__state| { #verdicts __verdict }));
        }
        let layout: TokenStream = self.save_layout(&stored);
        let proof =
            quote_spanned!(self.definition.span=> ::coro::__private::machine::save::lifted!);
        quote! {
            __coro::save::saving(#machine, |__state, __function| {
                #verdicts
                (__verdict, #proof(__function), { #layout })
            })
        }
    }
}
