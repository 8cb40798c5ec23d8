//! Turns a mistake into code that fails the build with that one error.
//!
//! The error is part of the return type, as an array's length, so rustc accepts whatever a caller
//! does with the result.

use super::form::Input;
use super::function::{Function, attributes_of, is_resume_marker};
use super::{cfg, groups, nesting, types};
use crate::environment::Environment;
use crate::syntax::is_punct;
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use syn::parse::{ParseStream, Parser};
use syn::{Error, FnArg};

pub(crate) fn with_error(
    input: &Input,
    error: &Error,
    environment: &Environment<'_>,
) -> TokenStream {
    let first: Error = error.into_iter().next().unwrap_or_else(|| error.clone());
    let error: TokenStream = first.into_compile_error();
    match input {
        Input::Function { item, .. } => function(item, &error, environment).unwrap_or_else(|| {
            let item: Option<&TokenStream> = nesting::check(item).is_ok().then_some(item);
            quote!(#error #item)
        }),
        Input::Generator(_) => quote!({ #error }),
    }
}

fn function(
    item: &TokenStream,
    error: &TokenStream,
    environment: &Environment<'_>,
) -> Option<TokenStream> {
    let mut head: Vec<TokenTree> = item.clone().into_iter().collect();
    let body: TokenTree = head.pop()?;
    let head: TokenStream = head.into_iter().collect();
    nesting::check(&head).ok()?;
    let mut function: Function = (|input: ParseStream<'_>| Function::parse_head(input))
        .parse2(head)
        .ok()?;

    groups::keep_precedence_in_signature(&mut function.signature);
    if let Some(holds) = environment.cfg {
        cfg::resolve_signature(&mut function.signature, holds);
    }

    for mut input in std::mem::take(&mut function.signature.inputs) {
        let attributes: &mut Vec<syn::Attribute> = attributes_of(&mut input);
        let is_marked: bool = attributes.extract_if(.., |it| is_resume_marker(it)).count() > 0;
        match input {
            FnArg::Typed(_) if is_marked => {}
            _ => function.signature.inputs.push(input),
        }
    }
    function.signature.asyncness = None;
    function.signature.variadic = None;
    function
        .attributes
        .push(syn::parse_quote!(#[allow(unused_variables, unused_mut)]));
    function.body = (!is_punct(&body, ';')).then(types::empty_block);
    Some(function.rewritten(&quote!([(); #error]), &quote!(loop {})))
}
