//! Writes stand-ins that have some of a variable's fields, so that `x.field` works as written.

use super::Emitter;
use super::checks::either;
use crate::machine::variables::{Division, VariableId};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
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
    let declaration: TokenStream = declaration(&format_ident!("__Fields"), &names);
    quote!({ #declaration __Fields { #(#names: #values),* } })
}

/// A struct that is generic in each of its fields.
pub(super) fn declaration(name: &Ident, members: &[impl ToTokens]) -> TokenStream {
    let types: Vec<Ident> = (0..members.len())
        .map(|it| format_ident!("T{it}"))
        .collect();
    quote! {
        #[allow(dead_code, non_snake_case)]
        #[derive(::core::clone::Clone)]
        struct #name<#(#types),*> { #(#members: #types),* }
    }
}

impl Emitter<'_> {
    /// Rebinds a variable that has just been declared as its two parts. See `holds::divided`.
    pub(super) fn divide(&self, id: VariableId, division: &Division) -> TokenStream {
        let variables = &self.plan.layout.graph.variables;
        let (name, rest): (&Ident, &Ident) =
            (&variables[id].ident, &variables[division.rest].ident);
        let members: &[Member] = &division.fields;
        let copies: Vec<(&Member, TokenStream)> =
            members.iter().map(|it| (it, quote!(#name.#it))).collect();
        let copies: TokenStream = stand_in(&copies);
        let parts: TokenStream = either(
            quote!(__coro::Type::of(&#name).__coro_is_owner() #(.and(__coro::Type::holding(#name.#members).__coro_is_copy()))*),
            quote!(let __copies = #copies; __answer.if_yes((#name, __copies))),
            quote!(__answer.if_no(((), #name))),
        );
        quote!(#[allow(unused_variables, non_snake_case)] let (#rest, #name) = #parts;)
    }
}
