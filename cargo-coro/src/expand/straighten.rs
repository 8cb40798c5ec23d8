//! The part of `tidy` that takes out jumps to where control would go anyway.

use crate::input::is_generated;
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Block, Expr, Lifetime, Pat, Stmt, parse_quote};

/// Whether evaluating `value` leaves no temporary, which a tail would keep longer than a `break`.
fn is_plain(value: &Expr) -> bool {
    match value {
        Expr::Path(_) => true,
        Expr::Tuple(it) => it.elems.iter().all(is_plain),
        Expr::Call(it) => is_plain(&it.func) && it.args.iter().all(is_plain),
        _ => false,
    }
}

/// Turns each `break label value` that ends `block` into `value`.
pub fn fall_out_of(block: &mut Block, label: &Lifetime) {
    let Some(Stmt::Expr(tail, None)) = block.stmts.last_mut() else {
        return;
    };
    fall_out_of_tail(tail, label);
    if let [
        ..,
        Stmt::Expr(Expr::Assign(_) | Expr::Binary(_) | Expr::Call(_), Some(_)),
        Stmt::Expr(Expr::Tuple(unit), None),
    ] = block.stmts.as_slice()
        && unit.elems.is_empty()
    {
        block.stmts.pop();
    }
}

fn fall_out_of_tail(tail: &mut Expr, label: &Lifetime) {
    match tail {
        Expr::Break(it)
            if it.label.as_ref().is_some_and(|it| it.ident == label.ident)
                && it.expr.as_deref().is_none_or(is_plain) =>
        {
            *tail = it.expr.take().map_or_else(|| parse_quote!(()), |it| *it);
        }
        Expr::Block(it) if it.label.is_none() => fall_out_of(&mut it.block, label),
        Expr::Match(it) => it
            .arms
            .iter_mut()
            .for_each(|arm| fall_out_of_tail(&mut arm.body, label)),
        Expr::If(syn::ExprIf {
            then_branch,
            else_branch: Some((_, otherwise)),
            ..
        }) => {
            fall_out_of(then_branch, label);
            fall_out_of_tail(otherwise, label);
        }
        _ => {}
    }
}

/// How many of the names in `tokens` are meant.
pub fn count(tokens: TokenStream, is_meant: &dyn Fn(&Ident) -> bool) -> usize {
    let each = tokens.into_iter().map(|token| match token {
        TokenTree::Group(group) => count(group.stream(), is_meant),
        TokenTree::Ident(word) => usize::from(is_meant(&word)),
        _ => 0,
    });
    each.sum()
}

/// How often `tokens` names `label`.
pub fn count_label(tokens: TokenStream, label: &Lifetime) -> usize {
    let mut follows_quote: bool = false;
    let each = tokens.into_iter().map(|token| {
        let is_quote: bool = matches!(&token, TokenTree::Punct(it) if it.as_char() == '\'');
        match (token, std::mem::replace(&mut follows_quote, is_quote)) {
            (TokenTree::Group(group), _) => count_label(group.stream(), label),
            (TokenTree::Ident(name), true) => usize::from(name == label.ident),
            _ => 0,
        }
    });
    each.sum()
}

/// Opens a loop of the compiler's that ends `block`, and returns in its first round.
pub fn open_single_round(block: &mut Block) {
    if let Some(Stmt::Expr(Expr::Loop(last), None)) = block.stmts.last_mut()
        && is_generated(last.loop_token.span)
        && last.label.is_none()
        && matches!(last.body.stmts.last(), Some(Stmt::Expr(Expr::Return(_), _)))
        && !last
            .body
            .stmts
            .iter()
            .any(|it| matches!(it, Stmt::Item(_) | Stmt::Macro(_)))
        && count(last.body.to_token_stream(), &|it| {
            it == "break" || it == "continue"
        }) == 0
    {
        let round: Vec<Stmt> = std::mem::take(&mut last.body.stmts);
        block.stmts.pop();
        block.stmts.extend(round);
    }
}

/// `let __x = value; ..; let () = __x;` is `value; ..` if nothing else names `__x`.
pub fn drop_unit_variable(block: &mut Block) {
    let source = |statement: &Stmt| match statement {
        Stmt::Local(syn::Local {
            pat: Pat::Tuple(unit),
            init: Some(init),
            ..
        }) if unit.elems.is_empty() => match &*init.expr {
            Expr::Path(it) => it
                .path
                .get_ident()
                .filter(|it| is_generated(it.span()))
                .cloned(),
            _ => None,
        },
        _ => None,
    };
    let Some((second, name)) = block
        .stmts
        .iter()
        .enumerate()
        .find_map(|(index, it)| Some((index, source(it)?)))
    else {
        return;
    };
    let uses = count(block.to_token_stream(), &|it| *it == name);
    for statement in &mut block.stmts[..second] {
        if let Stmt::Local(first) = statement
            && matches!(&first.pat, Pat::Ident(it) if it.ident == name)
            && uses == 2 + rebinds(first, &name)
            && let Some(init) = first.init.take()
        {
            *statement = Stmt::Expr(*init.expr, Some(Default::default()));
            block.stmts.remove(second);
            return;
        }
    }
}

/// A variable is not in scope in its own initialiser, so there the name is another's.
fn rebinds(local: &syn::Local, name: &Ident) -> usize {
    local.init.as_ref().map_or(0, |init| {
        count(init.expr.to_token_stream(), &|it| it == name)
    })
}
