//! Keeps the precedence of fragments that a user's `macro_rules!` has substituted.
//!
//! `$e:expr` arrives in an invisible group, which rustc ignores in what we hand back: `2 * $e` with
//! `$e` = `1 + 1` would be 3. So such a group becomes parentheses wherever it could matter.

use super::form::Form;
use super::options::Options;
use crate::syntax::{is_group, is_punct, is_word};
use crate::walk::visit_mut::{self, VisitMut};
use proc_macro2::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree};
use syn::{Expr, ExprParen, Macro, Pat, Type, TypeParen, token};

/// Settles the groups that the parser would misread: `$s:stmt`, and `$p:pat` after `@` or `&`.
pub(crate) fn prepare(tokens: TokenStream) -> TokenStream {
    rewrite_invisible(&tokens, &|before, group, _| {
        let contents: Vec<TokenTree> = group.stream().into_iter().collect();
        let binds_tighter: bool = before
            .last()
            .is_some_and(|it| is_punct(it, '@') || is_punct(it, '&'));
        if contents.first().is_some_and(|it| is_word(it, "let")) {
            Some(group.stream())
        } else if binds_tighter && contents.iter().any(|it| is_punct(it, '|')) {
            Some(parenthesised(group))
        } else {
            None
        }
    })
    .unwrap_or(tokens)
}

/// Leaves no invisible group around an expression, except in macro arguments where it is harmless.
pub(crate) fn keep_precedence(form: &mut Form) {
    form.visit(&mut Ungroup);
}

pub(crate) fn keep_precedence_in_options(options: &mut Options) {
    if let Some(yield_type) = &mut options.yield_type {
        Ungroup.visit_type_mut(yield_type);
    }
    if let Some(stack_size) = &mut options.stack_size {
        Ungroup.visit_expr_mut(stack_size);
    }
}

pub(crate) fn keep_precedence_in_signature(signature: &mut syn::Signature) {
    Ungroup.visit_signature_mut(signature);
}

struct Ungroup;

impl VisitMut for Ungroup {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        while let Expr::Group(group) = expr {
            let inner: Expr = std::mem::replace(&mut *group.expr, Expr::PLACEHOLDER);
            *expr = if has_operator(&inner) || matches!(inner, Expr::Field(_) | Expr::Struct(_)) {
                Expr::Paren(ExprParen {
                    attrs: std::mem::take(&mut group.attrs),
                    paren_token: token::Paren(ours(group.group_token.span)),
                    expr: Box::new(inner),
                })
            } else if group.attrs.is_empty() {
                inner
            } else {
                let attrs: &[syn::Attribute] = &group.attrs;
                syn::parse2(quote::quote!(#(#attrs)* #inner)).unwrap_or(inner)
            };
        }
        visit_mut::visit_expr_mut(self, expr);
    }

    fn visit_pat_mut(&mut self, pattern: &mut Pat) {
        // The ends of a range cannot be in parentheses.
        if !matches!(pattern, Pat::Range(_)) {
            visit_mut::visit_pat_mut(self, pattern);
        }
    }

    fn visit_type_mut(&mut self, ty: &mut Type) {
        if let Type::Group(group) = ty
            && matches!(&*group.elem, Type::TraitObject(it) if it.bounds.len() > 1)
        {
            *ty = Type::Paren(TypeParen {
                paren_token: token::Paren(ours(group.group_token.span)),
                elem: group.elem.clone(),
            });
        }
        visit_mut::visit_type_mut(self, ty);
    }

    /// The fragment's kind is unknown here, so only one that stands next to an operator changes.
    fn visit_macro_mut(&mut self, call: &mut Macro) {
        let rewritten: Option<TokenStream> =
            rewrite_invisible(&call.tokens, &|before, group, after| {
                let expr: Expr = syn::parse2(group.stream()).ok()?;
                let is_called: bool = after
                    .first()
                    .is_some_and(|it| is_group(it, Delimiter::Parenthesis));
                let matters: bool = match &expr {
                    Expr::Field(_) => is_called,
                    Expr::Unary(_) | Expr::Reference(_) => is_called || starts_postfix(after),
                    _ => has_operator(&expr) && (ends_operator(before) || starts_operator(after)),
                };
                matters.then(|| parenthesised(group))
            });
        if let Some(tokens) = rewritten {
            call.tokens = tokens;
        }
    }
}

type Replace<'a> = &'a dyn Fn(&[TokenTree], &Group, &[TokenTree]) -> Option<TokenStream>;

/// Offers each invisible group, with its neighbours, to `replace`. `None` if nothing changes.
fn rewrite_invisible(tokens: &TokenStream, replace: Replace<'_>) -> Option<TokenStream> {
    let tokens: Vec<TokenTree> = tokens.clone().into_iter().collect();
    let mut output: Vec<TokenTree> = Vec::with_capacity(tokens.len());
    let mut changed: bool = false;
    for (index, token) in tokens.iter().enumerate() {
        let mut token: TokenTree = token.clone();
        if let TokenTree::Group(group) = &token
            && let Some(inner) = rewrite_invisible(&group.stream(), replace)
        {
            (token, changed) = (crate::syntax::refilled(group, inner), true);
        }
        if let TokenTree::Group(group) = &token
            && group.delimiter() == Delimiter::None
            && let Some(replacement) = replace(&tokens[..index], group, &tokens[index + 1..])
        {
            output.extend(replacement);
            changed = true;
        } else {
            output.push(token);
        }
    }
    changed.then(|| output.into_iter().collect())
}

fn has_operator(expr: &Expr) -> bool {
    match expr {
        Expr::Group(group) => has_operator(&group.expr),
        Expr::Assign(_) | Expr::Binary(_) | Expr::Cast(_) | Expr::Closure(_) | Expr::Range(_) => {
            true
        }
        Expr::RawAddr(_) | Expr::Reference(_) | Expr::Unary(_) => true,
        Expr::Break(_) | Expr::Return(_) => true,
        _ => false,
    }
}

fn ends_operator(before: &[TokenTree]) -> bool {
    match before {
        [.., a, b] if is_punct(a, '=') && is_punct(b, '>') => false,
        [.., TokenTree::Punct(a), b] if is_punct(b, '=') => a.spacing() == Spacing::Joint,
        [.., TokenTree::Punct(last)] => !matches!(last.as_char(), ',' | ';' | ':' | '='),
        [.., last] => is_word(last, "mut") || is_word(last, "const"),
        [] => false,
    }
}

fn starts_operator(after: &[TokenTree]) -> bool {
    match after {
        [a, b, ..] if is_punct(a, '=') && is_punct(b, '>') => false,
        [TokenTree::Punct(next), ..] => !matches!(next.as_char(), ',' | ';' | ':'),
        [next @ TokenTree::Group(_), ..] => !is_group(next, Delimiter::Brace),
        [next, ..] => is_word(next, "as"),
        [] => false,
    }
}

fn starts_postfix(after: &[TokenTree]) -> bool {
    match after {
        [a, b, ..] if is_punct(a, '.') => !is_punct(b, '.'),
        [next, ..] => is_punct(next, '?') || is_group(next, Delimiter::Bracket),
        [] => false,
    }
}

fn parenthesised(group: &Group) -> TokenStream {
    let mut parentheses: Group = Group::new(Delimiter::Parenthesis, group.stream());
    parentheses.set_span(ours(group.span()));
    TokenTree::from(parentheses).into()
}

/// Marks parentheses as generated, so that `unused_parens` passes over them.
fn ours(span: Span) -> Span {
    Span::call_site().located_at(span)
}
