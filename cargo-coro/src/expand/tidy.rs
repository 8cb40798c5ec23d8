//! Takes the noise out of one coroutine's expansion. Only the compiler's own tokens are touched, and
//! no step changes what the code does:
//!
//! - Its lint allowances become one, around the whole.
//! - What is only there for clippy goes, and so does `#[inline]` unless the build is optimised.
//! - Labels go that nothing names.
//! - Braces go that are all there is in other braces, or that declare nothing, and so do brackets
//!   around a lone jump.
//! - Jumps go that lead where control would go anyway (`straighten`).
//! - `let __x = value; __x` is `value`.
//! - The state is `__state`, a `__State`. Their own long names are advice for rustc's errors, and the
//!   branches go that make rustc print them.

use super::straighten;
use crate::input::is_generated;
use proc_macro2::Ident;
use quote::ToTokens;
use syn::visit_mut::{self, VisitMut};
use syn::{Attribute, Block, Expr, Item, Label, Meta, MetaList, Pat, Stmt, UseTree, parse_quote};

/// `statement` is a function, or the block of a generator.
pub fn tidy(statement: &mut Stmt, keeps_inline: bool) {
    Tidier { keeps_inline }.visit_stmt_mut(statement);
    // rustc also keeps many lints quiet in what a macro writes, but not in the same code as text.
    let allow: Attribute = parse_quote!(#[allow(warnings, clippy::all)]);
    match statement {
        Stmt::Item(Item::Fn(function)) => function.attrs.push(allow),
        // An operand cannot have attributes, but the tail of a block can.
        Stmt::Expr(block, _) => *block = parse_quote!({ #allow #block }),
        _ => {}
    }
}

struct Tidier {
    keeps_inline: bool,
}

/// Whether `attribute` is `#[allow(..)]` or `#[cfg_attr(clippy, ..)]`.
fn is_about_lints(attribute: &Attribute) -> bool {
    let is_for_clippy = |list: &MetaList| list.tokens.to_string().starts_with("clippy");
    attribute.path().is_ident("allow")
        || matches!(&attribute.meta, Meta::List(it) if it.path.is_ident("cfg_attr") && is_for_clippy(it))
}

/// Whether `statement` is `if __coro::FOR_REAL {} else { .. }`, which does nothing.
fn is_rehearsal(statement: &Stmt) -> bool {
    let Stmt::Expr(Expr::If(branch), _) = statement else {
        return false;
    };
    matches!(&*branch.cond, Expr::Path(it) if it.path.segments.iter().map(|it| &it.ident).eq(["__coro", "FOR_REAL"].iter()))
}

/// The statements of `expr`, if it is a block and nothing more.
fn plain_block(expr: &mut Expr) -> Option<&mut Block> {
    match expr {
        Expr::Block(it) if it.attrs.is_empty() && it.label.is_none() => Some(&mut it.block),
        _ => None,
    }
}

fn unwrap_only_block(block: &mut Block) {
    if let [Stmt::Expr(only, None)] = block.stmts.as_mut_slice()
        && let Some(inner) = plain_block(only)
        && (is_generated(block.brace_token.span.join())
            || is_generated(inner.brace_token.span.join()))
    {
        block.stmts = std::mem::take(&mut inner.stmts);
    }
}

/// Braces around statements that declare nothing are no scope to speak of.
fn unwrap_idle_blocks(block: &mut Block) {
    let is_idle = |it: &Stmt| {
        matches!(
            it,
            Stmt::Expr(_, Some(_)) | Stmt::Expr(Expr::ForLoop(_) | Expr::While(_), None)
        )
    };
    let mut statements = std::mem::take(&mut block.stmts).into_iter();
    while let Some(mut statement) = statements.next() {
        if let Stmt::Expr(expr, _) = &mut statement
            && statements.len() > 0
            && let Some(inner) = plain_block(expr)
            && inner.stmts.iter().all(is_idle)
        {
            block.stmts.append(&mut inner.stmts);
        } else {
            block.stmts.push(statement);
        }
    }
}

fn inline_result(block: &mut Block) {
    if let [.., Stmt::Local(local), Stmt::Expr(Expr::Path(tail), None)] = block.stmts.as_slice()
        && let (Pat::Ident(binding), Some(init)) = (&local.pat, &local.init)
        && is_generated(binding.ident.span())
        && tail.path.is_ident(&binding.ident)
        && local.attrs.is_empty()
    {
        let value: Stmt = Stmt::Expr((*init.expr).clone(), None);
        block.stmts.truncate(block.stmts.len() - 2);
        block.stmts.push(value);
    }
}

/// Declares an enum under the name that `use Long as Short;` gives it.
fn inline_alias(block: &mut Block) {
    let alias = block
        .stmts
        .iter()
        .enumerate()
        .find_map(|(index, it)| match it {
            Stmt::Item(Item::Use(syn::ItemUse {
                tree: UseTree::Rename(it),
                ..
            })) if is_generated(it.ident.span()) => Some((index, it.clone())),
            _ => None,
        });
    let Some((index, alias)) = alias else { return };
    for statement in &mut block.stmts {
        if let Stmt::Item(Item::Enum(declared)) = statement
            && declared.ident == alias.ident
        {
            declared.ident = alias.rename;
            block.stmts.remove(index);
            return;
        }
    }
}

/// Removes a label of the compiler's that `block` does not name.
fn remove_if_unused(label: &mut Option<Label>, block: &Block) {
    label.take_if(|Label { name, .. }| {
        is_generated(name.ident.span())
            && straighten::count_label(block.to_token_stream(), name) == 0
    });
}

impl VisitMut for Tidier {
    fn visit_ident_mut(&mut self, ident: &mut Ident) {
        if is_generated(ident.span()) && ident.to_string().contains("_across_a_yield_") {
            *ident = Ident::new("__state", ident.span());
        }
    }

    fn visit_attributes_mut(&mut self, attributes: &mut Vec<Attribute>) {
        attributes.retain(|it| {
            let is_idle_hint = it.path().is_ident("inline") && !self.keeps_inline;
            !is_generated(it.pound_token.span) || !(is_idle_hint || is_about_lints(it))
        });
    }

    fn visit_block_mut(&mut self, block: &mut Block) {
        inline_alias(block);
        visit_mut::visit_block_mut(self, block);
        block.stmts.retain(|it| !is_rehearsal(it));
        inline_result(block);
        straighten::open_single_round(block);
        straighten::drop_unit_variable(block);
        if is_generated(block.brace_token.span.join()) {
            unwrap_idle_blocks(block);
        }
        unwrap_only_block(block);
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        visit_mut::visit_expr_mut(self, expr);
        match expr {
            Expr::Block(it) => {
                if let Some(Label { name, .. }) = it
                    .label
                    .as_ref()
                    .filter(|it| is_generated(it.name.ident.span()))
                {
                    straighten::fall_out_of(&mut it.block, name);
                }
                remove_if_unused(&mut it.label, &it.block);
                if let Some(block) =
                    plain_block(expr).filter(|it| is_generated(it.brace_token.span.join()))
                    && let [Stmt::Expr(Expr::Match(only), None)] = block.stmts.as_slice()
                    && matches!(*only.expr, Expr::Path(_))
                {
                    *expr = Expr::Match(only.clone());
                }
            }
            Expr::Loop(it) => remove_if_unused(&mut it.label, &it.body),
            // The formatter puts back any parentheses that precedence needs.
            Expr::Paren(it) if is_generated(it.paren_token.span.join()) => {
                if let Some(block) = plain_block(&mut it.expr)
                    && let [
                        Stmt::Expr(
                            jump @ (Expr::Return(_) | Expr::Break(_) | Expr::Continue(_)),
                            None,
                        ),
                    ] = block.stmts.as_slice()
                {
                    *expr = jump.clone();
                }
            }
            _ => {}
        }
    }
}
