//! Rewrites `for await`, which syn does not parse. It works on tokens, so it reaches into macros too.
//!
//! ```text
//! 'label: for await pattern in stream { body }
//!
//! match stream { stream => {
//!     let mut stream = pin!(stream);
//!     'label: loop {
//!         match next_item(stream.as_mut()).await { None => break, Some(pattern) => { body } }
//!     }
//! } }
//! ```

use crate::syntax::{
    is_group, is_nested_coroutine, is_punct, is_word, leading_macro_call, refilled,
};
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use syn::parse::{ParseStream, Parser};
use syn::{Error, Expr};

pub(crate) fn desugar(tokens: TokenStream) -> syn::Result<TokenStream> {
    Ok(rewritten(tokens.clone(), &polling)?.unwrap_or(tokens))
}

/// For an editor, which needs only the types: each becomes a plain `for`, which declares nothing more.
pub(crate) fn as_plain_loops(tokens: TokenStream, editor: &TokenStream) -> TokenStream {
    let plain: Lowering<'_> =
        &|Loop {
              label,
              pattern,
              stream,
              body,
              ..
          }| { quote!(#(#label)* for #(#pattern)* in #editor::items(#(#stream)*) #body) };
    (rewritten(tokens.clone(), plain).ok().flatten()).unwrap_or(tokens)
}

struct Loop<'a> {
    label: &'a [TokenTree],
    keyword: &'a TokenTree,
    pattern: &'a [TokenTree],
    stream: &'a [TokenTree],
    body: &'a TokenTree,
}

type Lowering<'a> = &'a dyn Fn(Loop<'_>) -> TokenStream;

/// `None` if nothing changes. Inner loops come first, so that the head of an outer one parses.
fn rewritten(tokens: TokenStream, lower: Lowering<'_>) -> syn::Result<Option<TokenStream>> {
    let mut tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let mut changed = false;
    for index in 0..tokens.len() {
        let call = leading_macro_call(&tokens[index.saturating_sub(2)..=index]);
        if let TokenTree::Group(group) = &tokens[index]
            && !call.is_some_and(|(name, _)| is_nested_coroutine(name))
            && let Some(inner) = rewritten(group.stream(), lower)?
        {
            (tokens[index], changed) = (refilled(group, inner), true);
        }
    }
    for index in (0..tokens.len()).rev() {
        if let [word, keyword, rest @ ..] = &tokens[index..]
            && is_word(word, "for")
            && is_word(keyword, "await")
        {
            let label = match &tokens[..index] {
                [.., tick, _, colon] if is_punct(tick, '\'') && is_punct(colon, ':') => index - 3,
                _ => index,
            };
            let found = one_loop(&tokens[label..index], keyword, rest)?;
            let length = found.pattern.len() + 1 + found.stream.len() + 1;
            let replacement = lower(found);
            tokens.splice(label..index + 2 + length, replacement);
            changed = true;
        }
    }
    Ok(changed.then(|| tokens.into_iter().collect()))
}

/// The loop that goes on with `rest` after its `await`.
fn one_loop<'a>(
    label: &'a [TokenTree],
    keyword: &'a TokenTree,
    rest: &'a [TokenTree],
) -> syn::Result<Loop<'a>> {
    let parts = || {
        let pattern = rest.iter().position(|it| is_word(it, "in"))?;
        let head = &rest[pattern + 1..];
        let (stream, after) = head.split_at(head_length(head)?);
        let body = after.first().filter(|it| is_block(it))?;
        (pattern > 0).then_some((&rest[..pattern], stream, body))
    };
    let Some((pattern, stream, body)) = parts() else {
        let message = "expected `for await pattern in stream { .. }`";
        return Err(Error::new(keyword.span(), message));
    };
    Ok(Loop {
        label,
        keyword,
        pattern,
        stream,
        body,
    })
}

fn polling(found: Loop<'_>) -> TokenStream {
    let Loop {
        label,
        keyword,
        pattern,
        stream,
        body,
    } = found;
    let span = Span::mixed_site().located_at(stream[0].span());
    let source = Ident::new("__coro_source", span);
    let next = quote_spanned!(span=> ::coro::__private::next_item(#source.as_mut()));
    quote! {
        match #(#stream)* {
            #source => {
                let mut #source = ::core::pin::pin!(#source);
                #(#label)* loop {
                    match #next.#keyword {
                        ::core::option::Option::None => break,
                        ::core::option::Option::Some(#(#pattern)*) => #body,
                    }
                }
            }
        }
    }
}

/// How many of `tokens` are the expression before a loop's block.
fn head_length(tokens: &[TokenTree]) -> Option<usize> {
    let statement = tokens.split(|it| is_punct(it, ';')).next()?;
    let tokens_left = |input: ParseStream<'_>| {
        Expr::parse_without_eager_brace(input)?;
        Ok(input.parse::<TokenStream>()?.into_iter().count())
    };
    match tokens_left.parse2(statement.iter().cloned().collect()) {
        Ok(left) => statement.len().checked_sub(left),
        // In the rules of a `macro_rules!` it is not an expression yet.
        Err(_) => statement.iter().position(is_block),
    }
    .filter(|length| *length > 0)
}

/// A block, or what a `macro_rules!` has made of a `$body:block`.
fn is_block(token: &TokenTree) -> bool {
    is_group(token, Delimiter::Brace) || is_group(token, Delimiter::None)
}
