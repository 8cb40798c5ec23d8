//! Lays out expanded code as text.

use super::{invalid, note};
use crate::diagnostic::Diagnostic;
use crate::input::{Coroutine, File};
use coro_compiler::Input;
use proc_macro2::TokenStream;
use quote::quote;
use syn::Item;

/// prettyplease writes no blank lines, so it is given one item at a time.
pub fn format_file(syntax: syn::File) -> String {
    let format = |attrs: Vec<syn::Attribute>, items: Vec<Item>| {
        prettyplease::unparse(&syn::File {
            shebang: None,
            attrs,
            items,
        })
    };
    let is_declaration = |item: &Item| {
        matches!(
            item,
            Item::Use(_) | Item::ExternCrate(_) | Item::Mod(syn::ItemMod { content: None, .. })
        )
    };
    let groups = syntax
        .items
        .chunk_by(|a, b| is_declaration(a) && is_declaration(b));
    let mut parts: Vec<String> = vec![format(syntax.attrs, Vec::new())];
    parts.extend(groups.map(|items| format(Vec::new(), items.to_vec())));
    parts.retain(|it| !it.is_empty());
    note::spell(&parts.join("\n"))
}

/// Formats the expansion of one coroutine, which is a function or an expression.
pub fn format_one(
    file: &File,
    coroutine: &Coroutine,
    tokens: TokenStream,
) -> Result<String, Diagnostic> {
    match coroutine.input {
        Input::Generator(_) => format_expression(file, tokens),
        _ => Ok(format_file(
            syn::parse2(tokens).map_err(|it| invalid(file, &it))?,
        )),
    }
}

pub fn format_expression(file: &File, tokens: TokenStream) -> Result<String, Diagnostic> {
    let item = syn::parse2(quote!(const _: () = #tokens;));
    let text: String = format_file(item.map_err(|error| invalid(file, &error))?);
    let expression = text
        .strip_prefix("const _: () = ")
        .and_then(|it| it.strip_suffix(";\n"));
    Ok(expression.map_or_else(|| text.clone(), |it| format!("{it}\n")))
}
