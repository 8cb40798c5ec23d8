//! Decides where the items of a split block go, as several stretches of code must see them.
//!
//! An import, a constant or an alias can be repeated. Anything else must stay one item, so it moves
//! to the top of the coroutine, unless that would change what a name outside its block means.

use super::macros;
use crate::walk::visit::{self, Visit};
use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::{Block, Expr, Ident, Item, Stmt, UseTree};

/// Whether a block inside `body` declares an item.
pub(super) fn are_nested(body: &Block) -> bool {
    struct Finder(bool);

    impl Visit<'_> for Finder {
        fn visit_item(&mut self, _: &Item) {
            self.0 = true;
        }
    }

    let mut finder: Finder = Finder(false);
    for statement in body.stmts.iter().filter(|it| !matches!(it, Stmt::Item(_))) {
        visit::visit_stmt(&mut finder, statement);
    }
    finder.0
}

pub(super) fn is_macro_definition(item: &Item) -> bool {
    matches!(item, Item::Macro(it) if it.ident.is_some())
}

/// Takes out the items, which are visible in the whole block. A macro is visible from its
/// definition on, so it stays, and the items get a copy.
pub(super) fn take(block: &mut Block) -> Vec<Item> {
    let mut items: Vec<Item> = Vec::new();
    for statement in std::mem::take(&mut block.stmts) {
        match statement {
            Stmt::Item(item) if is_macro_definition(&item) => {
                items.push(item.clone());
                block.stmts.push(Stmt::Item(item));
            }
            Stmt::Item(item) => items.push(item),
            Stmt::Expr(Expr::Call(call), _) if declares_items(&call) => {
                items.extend(macros::callee(&call).map(|it| {
                    let (attributes, path, tokens) = (&call.attrs, &it.path, &it.tokens);
                    Item::Verbatim(quote!(#(#attributes)* #path! { #tokens }))
                }));
            }
            other => block.stmts.push(other),
        }
    }
    while items.last().is_some_and(is_macro_definition) {
        items.pop();
    }
    items
}

fn declares_items(call: &syn::ExprCall) -> bool {
    let name = macros::callee(call).and_then(crate::syntax::macro_name);
    name.is_some_and(|name| {
        ["thread_local", "lazy_static", "bitflags"]
            .iter()
            .any(|it| name == it)
    })
}

/// The names that `item` adds to its block. A glob import adds `*`.
pub(super) fn names(item: &Item) -> Vec<String> {
    let ident: &Ident = match item {
        Item::Const(it) => &it.ident,
        Item::Enum(it) => &it.ident,
        Item::Fn(it) => &it.sig.ident,
        Item::Mod(it) => &it.ident,
        Item::Static(it) => &it.ident,
        Item::Struct(it) => &it.ident,
        Item::Trait(it) => &it.ident,
        Item::Type(it) => &it.ident,
        Item::Union(it) => &it.ident,
        Item::Use(it) => return imported(&it.tree, None),
        _ => return Vec::new(),
    };
    vec![ident.unraw().to_string()]
}

fn imported(tree: &UseTree, parent: Option<&Ident>) -> Vec<String> {
    let name: &Ident = match tree {
        UseTree::Path(it) => return imported(&it.tree, Some(&it.ident)),
        UseTree::Group(it) => {
            return it
                .items
                .iter()
                .flat_map(|it| imported(it, parent))
                .collect();
        }
        UseTree::Glob(_) => return vec!["*".to_owned()],
        UseTree::Name(it) => parent.filter(|_| it.ident == "self").unwrap_or(&it.ident),
        UseTree::Rename(it) => &it.rename,
    };
    vec![name.unraw().to_string()]
}

pub(super) fn can_repeat(item: &Item) -> bool {
    matches!(
        item,
        Item::Use(_) | Item::Const(_) | Item::Type(_) | Item::ExternCrate(_)
    )
}

/// Whether a copy of `item` would behave the same, though it would be another function.
pub(super) fn is_stateless_function(item: &Item) -> bool {
    let has_state = |tokens: TokenStream| {
        ["static", "thread_local", "impl"]
            .iter()
            .any(|word| count(&tokens, word) > 0)
    };
    matches!(item, Item::Fn(it) if !has_state(it.block.to_token_stream()))
}

/// Refuses to move `items` out of `block` if the rest of `body` could then see a difference.
pub(super) fn check_move(items: &[Item], block: &Block, body: &Block) -> syn::Result<()> {
    let (inside, everywhere): (TokenStream, TokenStream) =
        (block.to_token_stream(), body.to_token_stream());
    for item in items {
        for name in names(item).into_iter().filter(|name| name != "_") {
            let problem: String = if name == "*" {
                "move this glob import, or the items beside it, to the top of the coroutine"
                    .to_owned()
            } else if count(&everywhere, &name) > count(&inside, &name) {
                format!("the name `{name}` is also used outside this block: rename the item")
            } else {
                continue;
            };
            let message: String = format!(
                "the items of a block that yields are visible in the whole coroutine; {problem}"
            );
            return Err(syn::Error::new_spanned(item, message));
        }
    }
    Ok(())
}

pub(super) fn count(tokens: &TokenStream, name: &str) -> usize {
    let occurrences = tokens.clone().into_iter().map(|token| match token {
        TokenTree::Group(group) => count(&group.stream(), name),
        TokenTree::Ident(ident) => usize::from(ident.unraw() == name),
        _ => 0,
    });
    occurrences.sum()
}
