//! `cargo coro expand`: replaces each coroutine's tokens by the compiler's, and formats the result.

mod straighten;
mod tidy;

use crate::cli::Edition;
use crate::diagnostic::Diagnostic;
use crate::input::{Coroutine, File, Selection, is_generated};
use coro_compiler::Input;
use proc_macro2::{Delimiter, Group, LineColumn, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use std::collections::{HashMap, HashSet};
use syn::parse::Parser;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Item, Stmt, Type};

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

/// prettyplease writes no blank lines, so it is given one item at a time.
fn format_file(syntax: syn::File) -> String {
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
    parts.join("\n")
}

/// Formats the expansion of one coroutine, which is a function or an expression.
pub fn format_one(
    file: &File,
    coroutine: &Coroutine,
    mut tokens: TokenStream,
) -> Result<String, Diagnostic> {
    let is_expression: bool = matches!(coroutine.input, Input::Generator(_));
    if is_expression {
        tokens = quote!(const _: () = #tokens;);
    }
    let text: String = format_file(syn::parse2(tokens).map_err(|error| invalid(file, &error))?);
    let expression = text
        .strip_prefix("const _: () = ")
        .and_then(|it| it.strip_suffix(";\n"));
    Ok(expression.map_or_else(|| text.clone(), |it| format!("{it}\n")))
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

/// prettyplease leaves out the last item of a `thread_local!` unless it has one.
fn end_with_semicolon(items: &mut TokenStream) {
    if items
        .clone()
        .into_iter()
        .last()
        .is_some_and(|it| it.to_string() != ";")
    {
        items.extend(quote!(;));
    }
}

/// Identifies a token of the user's, wherever an expansion has put it.
type Key = (LineColumn, LineColumn);

fn key(span: Span) -> Key {
    (span.start(), span.end())
}

struct Rewriter<'a> {
    file: &'a File,
    raw: bool,
    /// By their last token: a function's body or semicolon, or a generator's arguments.
    coroutines: HashMap<Key, &'a Coroutine>,
    imports: HashSet<Key>,
}

impl<'a> Rewriter<'a> {
    fn new(file: &'a File, raw: bool) -> Self {
        Self {
            file,
            raw,
            coroutines: file
                .found
                .coroutines
                .iter()
                .map(|it| (key(it.extent.1), it))
                .collect(),
            imports: file.found.imports.iter().copied().map(key).collect(),
        }
    }

    fn coroutine(
        &mut self,
        coroutine: &'a Coroutine,
        input: &Input,
    ) -> Result<TokenStream, Diagnostic> {
        // A function's expansion has its last token again.
        self.coroutines.remove(&key(coroutine.extent.1));
        let tokens: TokenStream =
            self.tokens(expand_once(self.file, coroutine, input, self.raw)?)?;
        self.coroutines.insert(key(coroutine.extent.1), coroutine);
        Ok(tokens)
    }

    fn tokens(&mut self, tokens: TokenStream) -> Result<TokenStream, Diagnostic> {
        let mut output: Vec<TokenTree> = Vec::new();
        for token in tokens {
            let ending: Option<(&Coroutine, usize)> =
                self.coroutines.get(&key(token.span())).and_then(|it| {
                    let length: usize = it.tokens.clone().into_iter().count();
                    let start: usize = (output.len() + 1).checked_sub(length)?;
                    (output.get(start)?.span().start() == it.extent.0.start())
                        .then_some((*it, start))
                });
            match (ending, token) {
                (Some((coroutine, start)), token) => {
                    output.truncate(start);
                    match (&coroutine.input, token) {
                        // An enclosing coroutine may have renamed something in it.
                        (Input::Generator(_), TokenTree::Group(arguments)) => {
                            let block: TokenStream =
                                self.coroutine(coroutine, &Input::Generator(arguments.stream()))?;
                            output.push(Group::new(Delimiter::None, block).into());
                        }
                        (input, _) => output.extend(self.coroutine(coroutine, input)?),
                    }
                }
                (None, TokenTree::Group(group)) => {
                    let mut contents: TokenStream = self.tokens(group.stream())?;
                    if matches!(output.as_slice(), [.., TokenTree::Ident(name), TokenTree::Punct(bang)] if name == "thread_local" && bang.as_char() == '!')
                    {
                        end_with_semicolon(&mut contents);
                    }
                    let mut rewritten: Group = Group::new(group.delimiter(), contents);
                    rewritten.set_span(group.span());
                    output.push(rewritten.into());
                }
                (None, token) => {
                    if self.imports.contains(&key(token.span())) {
                        output.extend(quote!(#[allow(unused_imports)]));
                    }
                    output.push(token);
                }
            }
        }
        Ok(output.into_iter().collect())
    }
}
