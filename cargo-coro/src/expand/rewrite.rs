//! Finds each coroutine among a file's tokens and puts its expansion there, inner ones included.

use super::{View, expand_once};
use crate::diagnostic::Diagnostic;
use crate::input::{Coroutine, File};
use coro_compiler::Input;
use proc_macro2::{Delimiter, Group, LineColumn, Span, TokenStream, TokenTree};
use quote::quote;
use std::collections::{HashMap, HashSet};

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

pub struct Rewriter<'a> {
    file: &'a File,
    view: View,
    /// By their last token: a function's body or semicolon, or a generator's arguments.
    coroutines: HashMap<Key, &'a Coroutine>,
    imports: HashSet<Key>,
}

impl<'a> Rewriter<'a> {
    pub fn new(file: &'a File, view: View) -> Self {
        Self {
            file,
            view,
            coroutines: file
                .found
                .coroutines
                .iter()
                .map(|it| (key(it.extent.1), it))
                .collect(),
            imports: file.found.imports.iter().copied().map(key).collect(),
        }
    }

    pub fn coroutine(
        &mut self,
        coroutine: &'a Coroutine,
        input: &Input,
    ) -> Result<TokenStream, Diagnostic> {
        // A function's expansion has its last token again.
        self.coroutines.remove(&key(coroutine.extent.1));
        let tokens: TokenStream =
            self.tokens(expand_once(self.file, coroutine, input, self.view)?)?;
        self.coroutines.insert(key(coroutine.extent.1), coroutine);
        Ok(tokens)
    }

    pub fn tokens(&mut self, tokens: TokenStream) -> Result<TokenStream, Diagnostic> {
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
