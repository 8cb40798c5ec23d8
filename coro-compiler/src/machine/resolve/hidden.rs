//! Refuses a `break`, `continue` or `return` that a macro would carry out of the rewritten code.
//!
//! It sees the arguments of a call, and the rules of a `macro_rules!` of the body. Where the macro
//! may supply a loop or a closure of its own, it leaves the question to rustc.

use crate::machine::interface::{Interface, Protocol};
use crate::machine::macros::{self, MacroKind};
use crate::machine::syntax::{statement_suspends, suspends};
use crate::syntax::{is_nested_coroutine, is_punct, is_word, macro_name};
use crate::walk::visit::{self, Visit};
use proc_macro2::{Ident, TokenStream, TokenTree};
use syn::{Block, Expr, Item, Label, Macro};

/// Words in the names of macros that repeat their arguments.
const LOOP_WORDS: [&str; 10] = [
    "cfor", "each", "for", "foreach", "iter", "loop", "repeat", "times", "until", "while",
];

/// What a `break` can leave.
struct Target {
    label: Option<Ident>,
    is_loop: bool,
    is_split: bool,
}

struct Checker<'a> {
    interface: &'a Interface,
    /// From the outside in.
    targets: Vec<Target>,
    /// The body's own macros that are in scope, with their rules.
    definitions: Vec<(Ident, TokenStream)>,
    error: Option<syn::Error>,
}

pub(in crate::machine) fn check(body: &Block, interface: &Interface) -> syn::Result<()> {
    let mut checker: Checker<'_> = Checker {
        interface,
        targets: Vec::new(),
        definitions: Vec::new(),
        error: None,
    };
    if interface.has_unknown_macros {
        checker.visit_block(body);
    }
    checker.error.map_or(Ok(()), Err)
}

fn flatten(tokens: TokenStream, into: &mut Vec<TokenTree>) {
    for token in tokens {
        into.push(token.clone());
        if let TokenTree::Group(group) = token {
            flatten(group.stream(), into);
        }
    }
}

impl Checker<'_> {
    fn call(&mut self, call: &Macro) {
        let Some(name) = macro_name(call).filter(|it| !is_nested_coroutine(it)) else {
            return;
        };
        let mut tokens: Vec<TokenTree> = Vec::new();
        flatten(call.tokens.clone(), &mut tokens);
        if let Some((_, rules)) = self.definitions.iter().rfind(|(it, _)| it == name) {
            // A rule is a matcher, `=>` and a body. Of several, this call may not use the one that jumps.
            if rules.clone().into_iter().count() > 5 {
                return;
            }
            flatten(rules.clone(), &mut tokens);
        }
        let has =
            |words: &[&str]| (tokens.iter()).any(|it| words.iter().any(|word| is_word(it, word)));
        if has(&["fn", "async"]) || tokens.iter().any(|it| is_punct(it, '|')) {
            return;
        }
        let may_loop: bool = has(&["for", "loop", "while"])
            || (name.to_string().split('_')).any(|word| LOOP_WORDS.contains(&word));
        for (index, token) in tokens.iter().enumerate() {
            let rest: &[TokenTree] = &tokens[index + 1..];
            let (is_refused, what): (bool, &str) = if is_word(token, "return") {
                (self.refuses_return(rest), "the coroutine")
            } else if is_word(token, "break") || is_word(token, "continue") {
                (!may_loop && self.refuses_jump(rest), "a loop that yields")
            } else {
                continue;
            };
            if is_refused {
                let message: String = format!(
                    "a state machine cannot follow a `{token}` of {what} inside `{name}!`: \
                     write the `{token}` outside the macro, or add the `pinned` option"
                );
                self.error
                    .get_or_insert(syn::Error::new(token.span(), message));
            }
        }
    }

    /// `rest` follows a `return`. Only a failure, or `()`, leaves the step as it is written.
    fn refuses_return(&self, rest: &[TokenTree]) -> bool {
        let succeeds = |it: &TokenTree| is_word(it, "Ok") || is_word(it, "Some");
        match self.interface.protocol {
            Protocol::Direct => true,
            Protocol::Try => rest.first().is_some_and(succeeds),
            Protocol::UntilError | Protocol::Unit => false,
        }
    }

    /// `rest` follows a `break` or a `continue`.
    fn refuses_jump(&self, rest: &[TokenTree]) -> bool {
        let target: Option<&Target> = self.targets.iter().rfind(|target| match rest {
            [quote, TokenTree::Ident(label), ..] if is_punct(quote, '\'') => {
                target.label.as_ref() == Some(label)
            }
            _ => target.is_loop,
        });
        target.is_some_and(|it| it.is_split)
    }
}

impl Visit<'_> for Checker<'_> {
    fn visit_block(&mut self, block: &Block) {
        let outer: usize = self.definitions.len();
        visit::visit_block(self, block);
        self.definitions.truncate(outer);
    }

    fn visit_item(&mut self, item: &Item) {
        if let Item::Macro(it) = item {
            let definition = it.ident.clone().map(|name| (name, it.mac.tokens.clone()));
            self.definitions.extend(definition);
        }
    }

    fn visit_expr(&mut self, expr: &Expr) {
        let (label, is_split): (&Option<Label>, bool) = match expr {
            Expr::Closure(_) | Expr::Async(_) | Expr::Const(_) => return,
            Expr::Call(call) if macros::call_kind(call) == Some(MacroKind::Unknown) => {
                return macros::callee(call)
                    .into_iter()
                    .for_each(|it| self.call(it));
            }
            Expr::ForLoop(it) => (&it.label, it.body.stmts.iter().any(statement_suspends)),
            Expr::Loop(it) => (&it.label, suspends(expr)),
            Expr::While(it) => (&it.label, suspends(expr)),
            Expr::Block(it) if it.label.is_some() => (&it.label, suspends(expr)),
            _ => return visit::visit_expr(self, expr),
        };
        self.targets.push(Target {
            label: label.as_ref().map(|it| it.name.ident.clone()),
            is_loop: !matches!(expr, Expr::Block(_)),
            is_split,
        });
        visit::visit_expr(self, expr);
        self.targets.pop();
    }
}
