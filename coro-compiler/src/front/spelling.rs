//! Gives each operator one spelling, in macro arguments too.
//!
//! `yield a + 1` becomes `yield_!(a + 1)`, and `coro::yield_!(a)` becomes `yield_!(a)`. It works on
//! tokens, because a macro's arguments need not be Rust. Nested coroutines are left alone.

use super::crate_path::PROTECTED;
use super::names;
use crate::syntax::{
    Operator, is_group, is_nested_coroutine, is_punct, is_word, leading_macro_call, refilled,
};
use proc_macro2::{Delimiter, Ident, Spacing, Span, TokenStream, TokenTree};
use quote::quote_spanned;
use std::env;
use syn::Expr;
use syn::parse::{ParseStream, Parser};

pub(crate) fn normalise(tokens: TokenStream) -> TokenStream {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    respell(&tokens, false).map_or_else(|| tokens.into_iter().collect(), TokenStream::from_iter)
}

/// Stable Rust refuses `yield` and `for await` even under an attribute, so this says what to write.
pub(crate) fn refuse_keyword(function: &TokenStream) -> syn::Result<()> {
    let may_be_nightly = || {
        env::var_os("RUSTC_BOOTSTRAP").is_some()
            || env::var("RUSTUP_TOOLCHAIN").is_ok_and(|it| it.contains("nightly"))
    };
    match parsed_keyword(function.clone()) {
        Some((span, message)) if !may_be_nightly() => Err(syn::Error::new(span, message)),
        _ => Ok(()),
    }
}

/// The first such syntax, with its fix. rustc has not parsed the arguments of macros and attributes.
fn parsed_keyword(tokens: TokenStream) -> Option<(Span, &'static str)> {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    (0..tokens.len()).find_map(|index| match (&tokens[..index], &tokens[index]) {
        ([.., mark], TokenTree::Group(_)) if is_punct(mark, '!') || is_punct(mark, '#') => None,
        ([.., rules, _, _], TokenTree::Group(_)) if is_word(rules, "macro_rules") => None,
        (_, TokenTree::Group(group)) => parsed_keyword(group.stream()),
        ([.., before], word) if is_word(before, "for") && is_word(word, "await") => {
            let message = "stable Rust has no `for await` in a function: put the body in \
                `coro::generator!(async move || ..)`, or `pin!` the stream and write \
                `while let Some(item) = stream.next().await`";
            Some((word.span(), message))
        }
        (before, word)
            if is_word(word, "yield") && is_keyword(before.last(), &tokens[index + 1..]) =>
        {
            let message =
                "stable Rust has no `yield` keyword in a function: write `yield_!(value)`";
            Some((word.span(), message))
        }
        _ => None,
    })
}

/// `None` if nothing changes. A group that is rebuilt loses the positions of its two brackets.
///
/// `in_head` is set between `if`, `match`, `while` or `in` and its block.
fn respell(tokens: &[TokenTree], mut in_head: bool) -> Option<Vec<TokenTree>> {
    let mut output: Vec<TokenTree> = Vec::with_capacity(tokens.len());
    let mut changed: bool = false;
    let mut rest: &[TokenTree] = tokens;
    while let [token, after @ ..] = rest {
        match leading_macro_call(rest) {
            Some((name, _)) if is_nested_coroutine(name) => {
                output.extend_from_slice(&rest[..3]);
                rest = &rest[3..];
                continue;
            }
            Some((name, _)) if Operator::named(name).is_some() => {
                changed |= remove_crate_path(&mut output);
            }
            _ => {}
        }
        rest = after;
        match token {
            TokenTree::Ident(word) if word == "yield" && is_keyword(output.last(), after) => {
                let (label, after) = after.split_at(names::leading(after).map_or(0, |it| it.1));
                let (operand, remainder) = after.split_at(operand_length(after, in_head));
                let operand: Vec<TokenTree> =
                    respell(operand, in_head).unwrap_or_else(|| operand.to_vec());
                let span: Span = word.span();
                let name: Ident = Ident::new(Operator::Yield.name(), span);
                output.extend(quote_spanned!(span=> #name!(#(#label)* #(#operand)*)));
                (rest, changed) = (remainder, true);
            }
            TokenTree::Group(group) => {
                let inner: Vec<TokenTree> = group.stream().into_iter().collect();
                let inner: Option<Vec<TokenTree>> = respell(&inner, false);
                changed |= inner.is_some();
                output.push(match inner {
                    Some(inner) => refilled(group, inner.into_iter().collect()),
                    None => token.clone(),
                });
            }
            _ => output.push(token.clone()),
        }
        if ["if", "match", "while", "in"]
            .iter()
            .any(|it| is_word(token, it))
        {
            in_head = true;
        } else if is_punct(token, ';') || starts_arrow(token, after) || ends_head(token, after) {
            in_head = false;
        }
    }
    changed.then_some(output)
}

/// Not the option `yield = T`, a field, a label or a macro's variable.
fn is_keyword(previous: Option<&TokenTree>, after: &[TokenTree]) -> bool {
    let is_name: bool = previous.is_some_and(|it| is_punct(it, '$') || is_punct(it, '\''));
    let is_option: bool =
        matches!(after, [next, more @ ..] if is_punct(next, '=') && !starts_arrow(next, more));
    !is_name && !is_option
}

fn starts_arrow(token: &TokenTree, after: &[TokenTree]) -> bool {
    matches!(token, TokenTree::Punct(it) if it.as_char() == '=' && it.spacing() == Spacing::Joint)
        && after.first().is_some_and(|next| is_punct(next, '>'))
}

/// A block, unless it is the pattern of `if let Point { x } = ..`.
fn ends_head(token: &TokenTree, after: &[TokenTree]) -> bool {
    is_group(token, Delimiter::Brace) && !after.first().is_some_and(|next| is_punct(next, '='))
}

/// How many of `tokens` are the operand of a `yield` that comes just before them.
fn operand_length(tokens: &[TokenTree], in_head: bool) -> usize {
    let end = |stop: &dyn Fn(usize) -> bool| (0..tokens.len()).find(|&it| stop(it));
    // A comma can be part of it only in generic arguments or a closure's parameters.
    let comma: Option<usize> = end(&|it| {
        [',', ';', '<', '|']
            .iter()
            .any(|&c| is_punct(&tokens[it], c))
    });
    let limit: usize = (comma.filter(|&it| is_punct(&tokens[it], ',')))
        .or_else(|| end(&|it| is_punct(&tokens[it], ';')))
        .unwrap_or(tokens.len());
    let tokens_left = |input: ParseStream<'_>| -> syn::Result<usize> {
        if in_head && !input.peek(syn::token::Brace) && Expr::peek(input) {
            Expr::parse_without_eager_brace(input)?;
        } else if !in_head && Expr::peek(input) {
            input.parse::<Expr>()?;
        }
        Ok(input.parse::<TokenStream>()?.into_iter().count())
    };
    match tokens_left.parse2(tokens[..limit].iter().cloned().collect()) {
        Ok(left) if !tokens.first().is_some_and(|it| is_punct(it, '$')) => {
            limit.saturating_sub(left)
        }
        // Not an expression yet: part of a `macro_rules!`, or half typed.
        _ => end(&|it| it == limit || is_punct(&tokens[it], ',')).unwrap_or(limit),
    }
}

/// Removes a path that ends in `coro::` from the end of `output`.
fn remove_crate_path(output: &mut Vec<TokenTree>) -> bool {
    const NOT_SEGMENTS: [&str; 7] = ["break", "else", "if", "in", "match", "return", "while"];
    let is_separator = |a: &TokenTree, b: &TokenTree| is_punct(a, ':') && is_punct(b, ':');
    let is_coro = |name: &TokenTree| is_word(name, "coro") || is_word(name, PROTECTED);
    match output.as_slice() {
        [.., name, a, b] if is_coro(name) && is_separator(a, b) => {}
        _ => return false,
    }
    while let [before @ .., a, b] = output.as_slice()
        && is_separator(a, b)
    {
        let has_segment: bool = matches!(before.last(), Some(TokenTree::Ident(segment))
            if !NOT_SEGMENTS.iter().any(|keyword| segment == keyword));
        output.truncate(before.len() - usize::from(has_segment));
        if !has_segment {
            break;
        }
    }
    true
}
