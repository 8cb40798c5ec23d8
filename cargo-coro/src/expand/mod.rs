//! `cargo coro expand`: replaces each coroutine's tokens by the compiler's, and formats the result.

mod format;
mod rewrite;
mod straighten;
mod tidy;

use crate::cli::Edition;
use crate::diagnostic::Diagnostic;
use crate::input::{Coroutine, File, Selection, is_generated};
use coro_compiler::Input;
use format::format_file;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use rewrite::Rewriter;
use syn::parse::Parser;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Item, Stmt, Type};

pub use format::format_one;

pub fn run(selection: &Selection, raw: bool) -> Result<String, Diagnostic> {
    let mut parts: Vec<(String, String)> = Vec::new();
    if selection.name.is_some() {
        for (file, coroutine) in selection.coroutines() {
            let tokens: TokenStream =
                Rewriter::new(file, raw).coroutine(coroutine, &coroutine.input)?;
            parts.push((file.place(coroutine), format_one(file, coroutine, tokens)?));
        }
    } else {
        for file in selection
            .files
            .iter()
            .filter(|it| !it.found.coroutines.is_empty())
        {
            let tokens: TokenStream =
                Rewriter::new(file, raw).tokens(file.source.tokens.clone())?;
            let syntax: syn::File = syn::parse2(tokens).map_err(|error| invalid(file, &error))?;
            parts.push((file.source.path.display().to_string(), format_file(syntax)));
        }
    }
    if let [(_, only)] = parts.as_slice() {
        return Ok(only.clone());
    }
    let parts: Vec<String> = parts
        .iter()
        .map(|(place, text)| format!("// {place}\n{text}"))
        .collect();
    Ok(parts.join("\n"))
}

fn invalid(file: &File, error: &syn::Error) -> Diagnostic {
    file.source.diagnostic(
        format!("the expansion is not valid Rust: {error}"),
        error.span(),
    )
}

/// The expansion of `input`, with any coroutines inside it as they were written.
pub fn expand_once(
    file: &File,
    coroutine: &Coroutine,
    input: &Input,
    raw: bool,
) -> Result<TokenStream, Diagnostic> {
    let compiled = file.compile(coroutine, |environment| {
        coro_compiler::compile(input, environment)
    })?;
    let tokens: TokenStream = without_target_check(compiled.tokens);
    let mut statements: Vec<Stmt> = Block::parse_within
        .parse2(tokens)
        .map_err(|error| invalid(file, &error))?;
    if let [statement] = statements.as_mut_slice() {
        if !raw {
            tidy::tidy(statement);
        }
        if let (Stmt::Item(Item::Fn(function)), Edition::E2021) = (statement, file.edition) {
            let signature: &mut syn::Signature = &mut function.sig;
            if !signature.inputs.is_empty()
                || !signature.generics.params.is_empty()
                || coroutine.name.contains("::")
            {
                CaptureLifetimes.visit_return_type_mut(&mut signature.output);
            }
        }
    }
    Ok(quote!(#(#statements)*))
}

/// Opens `with_stacks! { .. }`, which only improves an error, and would not be formatted.
fn without_target_check(tokens: TokenStream) -> TokenStream {
    match syn::parse2::<syn::Macro>(tokens.clone()) {
        Ok(call)
            if call
                .path
                .segments
                .last()
                .is_some_and(|it| it.ident == "with_stacks") =>
        {
            call.tokens
        }
        _ => tokens,
    }
}

/// The compiler's `impl` is of edition 2024, and so captures every lifetime. As text it would be of
/// the user's edition, so a macro of coro's has to write it.
struct CaptureLifetimes;

impl VisitMut for CaptureLifetimes {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        match ty {
            Type::ImplTrait(it) if is_generated(it.impl_token.span) => {
                let bounds: TokenStream = it.bounds.to_token_stream();
                *ty = syn::parse_quote!(::coro::__private::opaque![#bounds]);
            }
            _ => visit_mut::visit_type_mut(self, ty),
        }
    }
}
