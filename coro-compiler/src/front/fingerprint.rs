//! The fingerprint of a coroutine, which a save carries so that changed code can refuse it.
//!
//! In: the parameters, the types and the body, as the user wrote them. Out: a hash of their tokens,
//! without what a comment or rustfmt can change. `docs/save-format.md` defines it, and users' saves
//! depend on every detail.
//!
//! ```text
//! match x { A => { f(a,) } /** b */ B => { return; } }    =>    match x { A => f(a), B => return }
//! ```

use super::form::Form;
use super::options::Options;
use crate::syntax::{is_punct, is_word};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::{ToTokens, quote};

/// 64-bit FNV-1a over `words`, each followed by the byte `0xff`, which no text contains.
pub(crate) fn hash<'a>(words: impl IntoIterator<Item = &'a str>) -> u64 {
    let bytes = words.into_iter().flat_map(|it| it.bytes().chain([0xff]));
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
    })
}

pub(crate) fn of(form: &Form, options: &Options) -> u64 {
    let (parameters, output): (TokenStream, &syn::ReturnType) = match form {
        Form::Function(it) => (it.signature.inputs.to_token_stream(), &it.signature.output),
        Form::Generator(it) => (it.parameter.to_token_stream(), &it.output),
    };
    let yielded: &Option<syn::Type> = &options.yield_type;
    let statements = form.body().into_iter().flat_map(|body| &body.stmts);
    let words: Vec<String> = words(quote!([#parameters] [#yielded] [#output] { #(#statements)* }));
    hash(words.iter().map(String::as_str))
}

/// The tokens of one group, with invisible groups opened and without inert attributes.
fn visible(stream: TokenStream) -> Vec<TokenTree> {
    let mut tokens: Vec<TokenTree> = Vec::new();
    for token in stream {
        let mark: usize = match tokens.as_slice() {
            [.., pound, bang] if is_punct(pound, '#') && is_punct(bang, '!') => 2,
            [.., pound] if is_punct(pound, '#') => 1,
            _ => 0,
        };
        match token {
            TokenTree::Group(it) if it.delimiter() == Delimiter::None => {
                tokens.extend(visible(it.stream()));
            }
            TokenTree::Group(it) if mark > 0 && is_inert(it.stream()) => {
                tokens.truncate(tokens.len() - mark);
            }
            other => tokens.push(other),
        }
    }
    tokens
}

fn is_one_of(token: &TokenTree, words: &[&str]) -> bool {
    words.iter().any(|word| is_word(token, word))
}

fn is_inert(attribute: TokenStream) -> bool {
    const NAMES: [&str; 7] = [
        "allow", "deny", "doc", "expect", "forbid", "rustfmt", "warn",
    ];
    let name: Option<TokenTree> = attribute.into_iter().next();
    name.is_some_and(|it| is_one_of(&it, &NAMES))
}

/// Whether parentheses after `previous` are a list of arguments or fields, and not a tuple.
fn is_callee(previous: &[TokenTree]) -> bool {
    const KEYWORDS: [&str; 9] = [
        "break", "for", "if", "in", "let", "match", "mut", "return", "while",
    ];
    match previous {
        [.., arrow, last] if is_punct(last, '>') => !is_punct(arrow, '=') && !is_punct(arrow, '-'),
        [.., last @ TokenTree::Ident(_)] => !is_one_of(last, &KEYWORDS),
        [.., TokenTree::Group(it)] => it.delimiter() != Delimiter::Brace,
        [.., last] => is_punct(last, '!') || is_punct(last, '?'),
        [] => false,
    }
}

/// Drops the `;` of a jump that ends a block.
fn trim_jump(tokens: &mut Vec<TokenTree>) {
    if let [before @ .., last] = tokens.as_slice()
        && is_punct(last, ';')
    {
        let mut statement = before.iter().rev().take_while(|it| !is_punct(it, ';'));
        if statement.any(|it| is_one_of(it, &["break", "continue", "return"])) {
            tokens.pop();
        }
    }
}

pub(super) fn words(stream: TokenStream) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    spell(&visible(stream), &mut words);
    words
}

fn trim_comma(words: &mut Vec<String>) {
    words.pop_if(|it| it == ",");
}

fn spell(tokens: &[TokenTree], words: &mut Vec<String>) {
    for (index, token) in tokens.iter().enumerate() {
        let (before, next) = (&tokens[..index], tokens.get(index + 1));
        let TokenTree::Group(group) = token else {
            if is_punct(token, '>') {
                trim_comma(words);
            }
            let text: String = token.to_string();
            // A macro can make a negative literal one token.
            match text.strip_prefix('-').filter(|it| !it.is_empty()) {
                Some(magnitude) => words.extend(["-", magnitude].map(str::to_owned)),
                None => words.push(text),
            }
            continue;
        };
        let mut inner: Vec<TokenTree> = visible(group.stream());
        let commas: usize = inner.iter().filter(|it| is_punct(it, ',')).count();
        let is_block: bool = group.delimiter() == Delimiter::Brace;
        if is_block {
            trim_jump(&mut inner);
        }
        let is_arm: bool =
            is_block && matches!(before, [.., a, b] if is_punct(a, '=') && is_punct(b, '>'));
        let is_closure: bool = is_block
            && before.last().is_some_and(|it| is_punct(it, '|'))
            && next.is_none_or(|it| is_punct(it, ',') || is_punct(it, ';'));
        let is_expression: bool = !inner.is_empty() && !inner.iter().any(|it| is_punct(it, ';'));
        if (is_arm || is_closure) && is_expression {
            spell(&inner, words);
        } else {
            let (open, close): (&str, &str) = match group.delimiter() {
                Delimiter::Brace => ("{", "}"),
                Delimiter::Bracket => ("[", "]"),
                _ => ("(", ")"),
            };
            words.push(open.to_owned());
            spell(&inner, words);
            if open != "(" || commas > 1 || is_callee(before) {
                trim_comma(words);
            }
            words.push(close.to_owned());
        }
        if is_arm && !next.is_some_and(|it| is_punct(it, ',')) {
            words.push(",".to_owned());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{hash, words};

    fn spelt(source: &str) -> String {
        words(source.parse().unwrap()).join(" ")
    }

    #[test]
    fn the_hash_is_fnv_1a() {
        assert_eq!(hash([]), 0xcbf2_9ce4_8422_2325);
        // The published value for "a", and one more round for the terminator.
        let expected: u64 = (0xaf63_dc4c_8601_ec8c_u64 ^ 0xff).wrapping_mul(0x0100_0000_01b3);
        assert_eq!(hash(["a"]), expected);
    }

    #[test]
    fn formatting_is_ignored() {
        for (one, other) in [
            ("f(a,); [1, 2,]; P { x, }", "f(a); [1, 2]; P { x }"),
            ("g::<A, B,>((a, b,),)", "g::<A, B>((a, b))"),
            ("{ A => { f() } B => { g() } }", "{ A => f(), B => g() }"),
            ("{ A => { return; } B => {}, }", "{ A => return, B => {} }"),
            ("{ A => { f(); }, }", "{ A => { f(); } }"),
            ("map(|x| { x + 1 })", "map(|x| x + 1)"),
            ("if a { f(); break; }", "if a { f(); break }"),
            ("/** a */ #[allow(unused)] let a = - 1;", "let a=-1;"),
        ] {
            assert_eq!(spelt(one), spelt(other));
        }
    }

    #[test]
    fn meaning_is_not() {
        for (one, other) in [
            ("let t = (a,);", "let t = (a);"),
            ("{ f(); }", "{ f() }"),
            ("{ A => { f(); } }", "{ A => f() }"),
            ("a | { b ^ c } & d", "a | b ^ c & d"),
            ("ab c", "a bc"),
            ("#[derive(Clone)] struct S;", "struct S;"),
        ] {
            assert_ne!(spelt(one), spelt(other));
        }
    }
}
