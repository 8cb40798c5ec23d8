//! Finds the coroutines of coro's tests.

use coro_compiler::Input;
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::path::{Path, PathBuf};

pub fn read() -> Vec<Input> {
    let mut inputs: Vec<Input> = Vec::new();
    visit(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests"),
        &mut inputs,
    );
    inputs
}

fn visit(path: &Path, inputs: &mut Vec<Input>) {
    if path.is_dir() {
        let entries = path.read_dir().unwrap().map(|it| it.unwrap().path());
        let mut entries: Vec<PathBuf> = entries.collect();
        entries.sort();
        entries.iter().for_each(|it| visit(it, inputs));
    } else if path.extension().is_some_and(|it| it == "rs") {
        find(
            std::fs::read_to_string(path).unwrap().parse().unwrap(),
            inputs,
        );
    }
}

pub fn is_punct(token: &TokenTree, character: char) -> bool {
    matches!(token, TokenTree::Punct(it) if it.as_char() == character)
}

pub fn is_braced(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Group(it) if it.delimiter() == Delimiter::Brace)
}

fn find(tokens: TokenStream, inputs: &mut Vec<Input>) {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    for (index, token) in tokens.iter().enumerate() {
        let TokenTree::Group(group) = token else {
            continue;
        };
        let (before, after): (&[TokenTree], &[TokenTree]) =
            (&tokens[..index], &tokens[index + 1..]);
        if matches!(before, [.., TokenTree::Ident(name), bang] if name == "generator" && is_punct(bang, '!'))
        {
            inputs.push(Input::Generator(group.stream()));
        } else if group.delimiter() == Delimiter::Bracket
            && group.stream().to_string().starts_with("coro :: coroutine")
            && let Some(end) = after
                .iter()
                .position(|it| is_braced(it) || is_punct(it, ';'))
        {
            let options: TokenStream = match group.stream().into_iter().last() {
                Some(TokenTree::Group(options)) => options.stream(),
                _ => TokenStream::new(),
            };
            let item: TokenStream = after[..=end].iter().cloned().collect();
            inputs.push(Input::Function { options, item });
        }
        find(group.stream(), inputs);
    }
}
