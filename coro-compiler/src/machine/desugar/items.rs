//! Decides where the items of a split block go, as several stretches of code must see them.
//!
//! An import, a constant or an alias can be repeated in each. Anything else must stay one item, so
//! it moves to the top of the coroutine, unless that would change what some other name means.
//!
//! ```text
//! { struct S; a(S); yield_!(); b(S) }    =>    struct S;  and then  { a(S); yield; b(S) }
//! ```

use super::Desugarer;
use crate::machine::hir::{Block, Kind, Stmt, is_among};
use crate::machine::refusal::{Result, refuse};
use crate::machine::resolve::item_names;
use crate::syntax::{count_word, first_span, macro_name};
use quote::{ToTokens, quote};
use syn::Item;

fn is_macro_definition(item: &Item) -> bool {
    matches!(item, Item::Macro(it) if it.ident.is_some())
}

/// Takes out the items, which are visible in the whole block. A macro is visible from its
/// definition on, so it stays, and the items get a copy.
pub(super) fn take(block: &mut Block) -> Vec<Item> {
    let mut items = Vec::new();
    for statement in std::mem::take(&mut block.statements) {
        match statement {
            Stmt::Item(item) if is_macro_definition(&item) => {
                items.push((*item).clone());
                block.statements.push(Stmt::Item(item));
            }
            Stmt::Item(item) => items.push(*item),
            other => match declared_by_a_macro(&other) {
                Some(item) => items.push(item),
                None => block.statements.push(other),
            },
        }
    }
    while items.last().is_some_and(is_macro_definition) {
        items.pop();
    }
    items
}

/// `statement` as an item, if it calls a macro that is known to declare items.
fn declared_by_a_macro(statement: &Stmt) -> Option<Item> {
    let Stmt::Expr(expr, _) = statement else {
        return None;
    };
    let Kind::Opaque(it) = &expr.kind else {
        return None;
    };
    let name = macro_name(&it.call)?.to_string();
    let (attributes, path, tokens) = (&expr.attributes, &it.call.path, &it.call.tokens);
    is_among(&name, "thread_local lazy_static bitflags")
        .then(|| Item::Verbatim(quote!(#(#attributes)* #path! { #tokens })))
}

fn can_repeat(item: &Item) -> bool {
    use Item::{Const, ExternCrate, Type, Use};
    matches!(item, Use(_) | Const(_) | Type(_) | ExternCrate(_)) || is_macro_definition(item)
}

/// Whether a copy of `item` would behave the same, though it would be another function.
fn is_stateless_function(item: &Item) -> bool {
    let Item::Fn(function) = item else {
        return false;
    };
    let tokens = function.block.to_token_stream();
    (["static", "thread_local", "impl"].iter()).all(|word| count_word(&tokens, word) == 0)
}

impl Desugarer<'_> {
    /// Takes the items out of an inner block, and returns those that each piece of it repeats.
    pub(super) fn place_items(&mut self, block: &mut Block) -> Result<Vec<Item>> {
        let items = take(block);
        if items.iter().all(can_repeat) {
            return Ok(items);
        }
        match self.check_move(&items, block) {
            Ok(()) => {
                self.items.extend(items);
                Ok(Vec::new())
            }
            Err(_)
                if items
                    .iter()
                    .all(|it| can_repeat(it) || is_stateless_function(it)) =>
            {
                Ok(items)
            }
            Err(refusal) => Err(refusal),
        }
    }

    /// Refuses to move `items` out of `block` if the rest of the body could then see a difference.
    fn check_move(&self, items: &[Item], block: &Block) -> Result<()> {
        let (everywhere, inside) = (self.source(), block.source.clone().unwrap_or_default());
        for item in items {
            for name in item_names(item).into_iter().filter(|name| name != "_") {
                let fix = if name == "*" {
                    "move this glob import, or the items beside it, to the top of the coroutine"
                        .to_owned()
                } else if count_word(&everywhere, &name) > count_word(&inside, &name) {
                    format!("rename `{name}`, as that name is also used outside this block")
                } else {
                    continue;
                };
                let problem = "the items of a block that yields are visible in the whole coroutine";
                return refuse(first_span(item), problem, &fix);
            }
        }
        Ok(())
    }
}
