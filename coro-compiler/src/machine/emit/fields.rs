//! Writes stand-ins that have some of a variable's fields, so that `x.field` works as written.

use super::Emitter;
use crate::machine::variables::{Division, VariableId};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::Member;

/// No tuple is this long: the index is a mistake, which rustc will report.
const LONGEST_TUPLE: u32 = 1000;

/// A tuple or a struct with just these fields.
pub(super) fn stand_in(fields: &[(&Member, TokenStream)]) -> TokenStream {
    let index = |member: &Member| match member {
        Member::Unnamed(index) => Some(index.index),
        Member::Named(_) => None,
    };
    if let Some(last) = fields.iter().filter_map(|(member, _)| index(member)).max() {
        let element = |at: u32| {
            fields
                .iter()
                .find(|(member, _)| index(member) == Some(at))
                .map_or(quote!(()), |(_, value)| value.clone())
        };
        let elements = (0..=last.min(LONGEST_TUPLE)).map(element);
        return quote!((#(#elements,)*));
    }
    let (names, values): (Vec<&Member>, Vec<TokenStream>) = fields.iter().cloned().unzip();
    let types: Vec<Ident> = (0..names.len()).map(|it| format_ident!("T{it}")).collect();
    quote!({
        #[allow(dead_code, non_snake_case)]
        #[derive(::core::clone::Clone)]
        struct __Fields<#(#types),*> { #(#names: #types),* }
        __Fields { #(#names: #values),* }
    })
}

impl Emitter<'_> {
    /// Rebinds a variable that has just been declared as its two parts. See `holds::divided`.
    pub(super) fn divide(&self, id: VariableId, division: &Division) -> TokenStream {
        let variables = &self.plan.layout.graph.variables;
        let (name, rest): (&Ident, &Ident) =
            (&variables[id].ident, &variables[division.rest].ident);
        let members: &[Member] = &division.fields;
        let copies: Vec<(&Member, TokenStream)> = members
            .iter()
            .map(|it| (it, quote!(__copies.read(&#name.#it))))
            .collect();
        let copies: TokenStream = stand_in(&copies);
        quote! {
            let __copies = __coro::Type::of(&#name).__coro_is_owner() #(.and(__coro::Type::of(&#name.#members).__coro_is_copy()))*;
            let __fields = #copies;
            #[allow(unused_variables, non_snake_case)]
            let (#rest, #name) = __copies.divide(#name, __fields);
        }
    }
}
