//! In a fallible body the closure returns a `Result` or the like, so that `?` works as written.
//! This makes the user's plain `return` give the success of that type.

use crate::front::values::gives_value;
use crate::syntax::{
    is_nested_coroutine, is_punct, is_word, leading_macro_call, macro_name, refilled,
};
use crate::walk::visit_mut::{self, VisitMut};
use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::{Block, Expr, Token};

pub(super) fn wrap_in_success(body: &mut Block, succeed: &dyn Fn(TokenStream) -> TokenStream) {
    Returns { succeed, count: 0 }.visit_block_mut(body);
}

struct Returns<'a> {
    succeed: &'a dyn Fn(TokenStream) -> TokenStream,
    /// How many have been rewritten.
    count: usize,
}

impl Returns<'_> {
    /// Rewrites a macro's arguments, as code if they parse and else token by token.
    fn arguments(&mut self, arguments: &TokenStream) -> Option<TokenStream> {
        let before: usize = self.count;
        let rewritten: TokenStream = if let Ok(mut list) =
            Punctuated::<Expr, Token![,]>::parse_terminated.parse2(arguments.clone())
        {
            list.iter_mut().for_each(|it| self.visit_expr_mut(it));
            list.into_token_stream()
        } else if let Ok(mut statements) = Block::parse_within.parse2(arguments.clone()) {
            statements.iter_mut().for_each(|it| self.visit_stmt_mut(it));
            quote!(#(#statements)*)
        } else {
            self.tokens(&arguments.clone().into_iter().collect::<Vec<_>>())
        };
        (self.count > before).then_some(rewritten)
    }

    fn tokens(&mut self, tokens: &[TokenTree]) -> TokenStream {
        let mut output: TokenStream = TokenStream::new();
        for (index, token) in tokens.iter().enumerate() {
            let recent: &[TokenTree] = &tokens[index.saturating_sub(2)..=index];
            let has_own_exits: bool = recent.iter().any(|it| is_word(it, "async"))
                || leading_macro_call(recent).is_some_and(|(name, _)| is_nested_coroutine(name));
            output.extend([match token {
                TokenTree::Group(group) if !has_own_exits => (self.arguments(&group.stream()))
                    .map_or_else(|| token.clone(), |it| refilled(group, it)),
                _ => token.clone(),
            }]);
            let is_last: bool = tokens
                .get(index + 1)
                .is_none_or(|it| is_punct(it, ',') || is_punct(it, ';'));
            if is_word(token, "return") && is_last {
                self.count += 1;
                output.extend((self.succeed)(quote!(())));
            }
        }
        output
    }
}

impl VisitMut for Returns<'_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        if matches!(expr, Expr::Async(_) | Expr::Closure(_) | Expr::Const(_)) {
            return;
        }
        visit_mut::visit_expr_mut(self, expr);
        // `return Err(..)` already has the closure's type, and is what `bail!` means.
        if let Expr::Return(exit) = expr
            && !exit.expr.as_ref().is_some_and(|it| gives_value(it, true))
        {
            let operand: TokenStream = exit
                .expr
                .as_ref()
                .map_or(quote!(()), ToTokens::to_token_stream);
            exit.expr = Some(Box::new(Expr::Verbatim((self.succeed)(operand))));
            self.count += 1;
        }
    }

    fn visit_item_mut(&mut self, item: &mut syn::Item) {
        if let syn::Item::Macro(rules) = item {
            self.visit_macro_mut(&mut rules.mac);
        }
    }

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        if !macro_name(call).is_some_and(is_nested_coroutine)
            && let Some(rewritten) = self.arguments(&call.tokens)
        {
            call.tokens = rewritten;
        }
    }
}
