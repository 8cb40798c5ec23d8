//! The option `crate = path`, for a dependency that is renamed or re-exported.
//!
//! The rest of the compiler always writes `::coro::`, and this pass puts the user's path in its
//! place in the finished tokens. The user's own `::coro::` may be another crate. It goes through
//! the compiler as `::r#coro::`, which means the same and can be told apart.

use super::form::Input;
use super::nesting;
use crate::syntax::{Operator, ends_in_separator, is_punct, is_word, leading_macro_call, refilled};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::ToTokens;
use syn::Path;
use syn::parse::{Parse, ParseStream};

/// How the compiler sees a `coro` that the user wrote after `::`.
pub(super) const PROTECTED: &str = "r#coro";

pub(crate) struct CratePath(Path);

impl CratePath {
    /// Finds the option without parsing the rest, since the stub for a mistake needs it too.
    pub fn of(input: &Input) -> Option<Self> {
        let (Input::Function { options, .. } | Input::Generator(options)) = input;
        let tokens: Vec<TokenTree> = options.clone().into_iter().collect();
        let is_option = |it: &[TokenTree]| is_word(&it[0], "crate") && is_punct(&it[1], '=');
        let value = tokens[tokens.windows(2).position(is_option)? + 2..].iter();
        let value = value.take_while(|it| !is_punct(it, ',')).cloned().collect();
        nesting::check(&value).ok()?;
        syn::parse2(value).ok()
    }

    /// The input as the compiler should see it.
    pub fn prepare(&self, input: &Input) -> Input {
        let respell: Replace<'_> = &|before, name, after| self.respell(before, name, after);
        let prepare = |tokens: &TokenStream| {
            // What is nested too deeply to walk is refused later.
            let prepared = nesting::check(tokens)
                .ok()
                .and_then(|_| rewrite(tokens, respell));
            prepared.unwrap_or_else(|| tokens.clone())
        };
        match input {
            Input::Function { options, item } => Input::Function {
                options: prepare(options),
                item: prepare(item),
            },
            Input::Generator(tokens) => Input::Generator(prepare(tokens)),
        }
    }

    fn respell(&self, before: &mut Vec<TokenTree>, name: &Ident, after: &[TokenTree]) -> bool {
        // `spelling` removes the path from `coro::yield_!`, so that is what `path::yield_!` becomes.
        let is_operator = self.0.segments.last().is_some_and(|it| it.ident == *name)
            && !before.last().is_some_and(|it| is_punct(it, '$'))
            && leading_macro_call(&after[2..]).is_some_and(|it| Operator::named(it.0).is_some());
        let is_renamed = is_operator || (name == "coro" && ends_in_separator(before));
        if is_renamed {
            before.push(Ident::new_raw("coro", name.span()).into());
        }
        is_renamed
    }

    /// `output` with this path in place of each `::coro` that the compiler wrote.
    pub fn apply(&self, output: TokenStream) -> TokenStream {
        let replace = |before: &mut Vec<TokenTree>, name: &Ident, _: &[TokenTree]| {
            if name == PROTECTED {
                before.push(Ident::new("coro", name.span()).into());
            } else if name == "coro" && ends_in_separator(before) {
                before.truncate(before.len() - 2);
                before.extend(self.0.to_token_stream().into_iter().map(|mut token| {
                    // Errors and lints treat the path as generated. Only `$crate` needs its origin.
                    token.set_span(match is_word(&token, "$crate") {
                        true => token.span().located_at(name.span()),
                        false => name.span(),
                    });
                    token
                }));
            } else {
                return false;
            }
            true
        };
        rewrite(&output, &replace).unwrap_or(output)
    }
}

impl Parse for CratePath {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        input.call(Path::parse_mod_style).map(Self)
    }
}

/// Is given the output so far, a name that `::` follows, and the tokens after that name. It returns
/// whether it has written something in the name's place.
type Replace<'a> = &'a dyn Fn(&mut Vec<TokenTree>, &Ident, &[TokenTree]) -> bool;

/// `None` if nothing changes. A group that is rebuilt loses the positions of its two brackets.
fn rewrite(tokens: &TokenStream, replace: Replace<'_>) -> Option<TokenStream> {
    let tokens: Vec<TokenTree> = tokens.clone().into_iter().collect();
    let mut output = Vec::with_capacity(tokens.len());
    let mut changed = false;
    for (index, token) in tokens.iter().enumerate() {
        let after = &tokens[index + 1..];
        let is_replaced = match token {
            TokenTree::Ident(name) => {
                after.get(..2).is_some_and(ends_in_separator) && replace(&mut output, name, after)
            }
            TokenTree::Group(group) => rewrite(&group.stream(), replace)
                .map(|inner| output.push(refilled(group, inner)))
                .is_some(),
            _ => false,
        };
        if !is_replaced {
            output.push(token.clone());
        }
        changed |= is_replaced;
    }
    changed.then(|| output.into_iter().collect())
}
