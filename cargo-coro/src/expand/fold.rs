//! Folds away the type probes: the code that is only there for rustc to infer or test a type.
//!
//! The compiler has been given the answers, so each marker that running code depends on is tied to a
//! constant. What is left of the probes goes here:
//!
//! ```text
//! let a = Type::INFERRED;  if a.holds() { a.prove(); slot = a.if_yes(Some(x)); }    =>    slot = Some(x);
//! if false { never(); a.is_type_of(&Yes); }
//! ```

use super::straighten::count;
use crate::input::is_generated;
use proc_macro2::{Ident, TokenStream};
use quote::ToTokens;
use std::collections::{HashMap, HashSet};
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, ExprMethodCall, Pat, Stmt};

/// A marker that the code would still need keeps its probes, so that the code still builds.
pub fn fold(statement: &mut Stmt) {
    let mut folder = Folder::default();
    loop {
        let mut folded = statement.clone();
        folder.visit_stmt_mut(&mut folded);
        let (code, known) = (folded.to_token_stream(), folder.kept.len());
        let markers = folder.markers.drain().map(|(name, _)| name);
        (folder.kept).extend(markers.filter(|name| count(code.clone(), &|it| it == name) > 0));
        if folder.kept.len() == known {
            *statement = folded;
            return;
        }
    }
}

#[derive(Default)]
struct Folder {
    /// Each marker that is being folded away, with its answer if it is tied to one.
    markers: HashMap<String, Option<bool>>,
    /// The markers that stay.
    kept: HashSet<String>,
}

/// Whether `expr` is this item of the runtime's.
fn is_runtime_item(expr: &Expr, item: &[&str]) -> bool {
    let Expr::Path(it) = expr else { return false };
    let names = it.path.segments.iter().map(|it| &it.ident);
    names.eq(["__coro"].iter().chain(item))
}

fn is_never(statement: &Stmt) -> bool {
    matches!(statement, Stmt::Expr(Expr::Call(it), _) if is_runtime_item(&it.func, &["never"]))
}

fn without_borrow(expr: &Expr) -> &Expr {
    match expr {
        Expr::Reference(it) => &it.expr,
        other => other,
    }
}

/// The name that `statement` declares, and the value that it gives it.
fn declaration(statement: &Stmt) -> Option<(&Ident, &Expr)> {
    match statement {
        Stmt::Local(syn::Local {
            pat: Pat::Ident(name),
            init: Some(init),
            ..
        }) => Some((&name.ident, &init.expr)),
        _ => None,
    }
}

fn marker_declared_by(statement: &Stmt) -> Option<&Ident> {
    let (name, value) = declaration(statement)?;
    is_runtime_item(without_borrow(value), &["Type", "INFERRED"]).then_some(name)
}

/// Whether `marker` carries types between two copies of some code, of which one has no other way to
/// learn them: those of a loop in an optimised build, or those of a call of the function itself.
fn joins_copies(marker: &Ident, block: &Block) -> bool {
    let name = marker.to_string();
    let is_an_argument =
        (name.strip_prefix("__parameter")).is_some_and(|it| it.parse::<usize>().is_ok());
    // One mention declares it, and each of the others is a copy's.
    (is_an_argument || name.starts_with("__round"))
        && count(block.to_token_stream(), &|it| it == marker) > 2
}

/// The statements of an `if false` that begins or ends with `never()`.
fn unreachable(statement: &Stmt) -> Option<&[Stmt]> {
    let Stmt::Expr(Expr::If(branch), _) = statement else {
        return None;
    };
    let inside = &branch.then_branch.stmts;
    let is_ours = is_generated(branch.if_token.span)
        && branch.else_branch.is_none()
        && branch.cond.to_token_stream().to_string() == "false";
    (is_ours && (is_never(inside.first()?) || is_never(inside.last()?))).then_some(inside)
}

fn receiver(call: &ExprMethodCall) -> Option<String> {
    match &*call.receiver {
        Expr::Path(it) => it.path.get_ident().map(Ident::to_string),
        _ => None,
    }
}

impl Folder {
    fn names_a_marker(&self, tokens: TokenStream) -> bool {
        count(tokens, &|it| self.markers.contains_key(&it.to_string())) > 0
    }

    /// Whether `probe` serves a marker that stays, or gives a default to a type that is still open.
    fn is_needed(&self, probe: &Stmt) -> bool {
        let needs = |name: &Ident| {
            name == "__link" || name == "__coro_or_unit" || self.kept.contains(&name.to_string())
        };
        count(probe.to_token_stream(), &needs) > 0
    }

    /// Takes the ties of the other markers out of a probe that stays.
    fn thin(&self, probe: &mut Stmt) {
        if unreachable(probe).is_some()
            && let Stmt::Expr(Expr::If(branch), _) = probe
        {
            let is_tie = |it: &Stmt| matches!(it, Stmt::Expr(it, _) if self.call(it, &["is_type_of"]).is_some());
            branch.then_branch.stmts.retain(|it| !is_tie(it));
        }
    }

    /// The call that `expr` is, if that is one of `methods` on a marker.
    fn call<'a>(&self, expr: &'a Expr, methods: &[&str]) -> Option<&'a ExprMethodCall> {
        let Expr::MethodCall(call) = expr else {
            return None;
        };
        // The marker of hidden jumps is only declared while there is a question about them.
        let name = receiver(call)?;
        let is_marker = self.markers.contains_key(&name) || name == "__hidden_break";
        (is_marker && methods.iter().any(|it| call.method == it)).then_some(call)
    }

    fn learn(&mut self, tie: &Stmt) -> Option<()> {
        let Stmt::Expr(expr, _) = tie else {
            return None;
        };
        let call = self.call(expr, &["is_type_of"])?;
        let constant = without_borrow(call.args.first()?);
        let holds = is_runtime_item(constant, &["Yes"]);
        if holds || is_runtime_item(constant, &["No"]) {
            self.markers.insert(receiver(call)?, Some(holds));
        }
        Some(())
    }

    fn is_probe(&self, statement: &Stmt) -> bool {
        match (unreachable(statement), statement) {
            (Some(_), _) if self.is_needed(statement) => false,
            // Without a marker or a check in it, it is the user's own dead code.
            (Some(inside), _) => {
                inside.last().is_some_and(is_never)
                    || self.names_a_marker(statement.to_token_stream())
            }
            (_, Stmt::Expr(expr, Some(_))) => self.call(expr, &["prove", "disprove"]).is_some(),
            _ => marker_declared_by(statement)
                .is_some_and(|it| self.markers.contains_key(&it.to_string())),
        }
    }

    /// What `expr` comes to, if it only passes a value through a marker or chooses by one.
    fn folded(&self, expr: &Expr) -> Option<Expr> {
        match expr {
            Expr::Call(it) if is_runtime_item(&it.func, &["seen"]) => it.args.last().cloned(),
            Expr::Call(it) if is_runtime_item(&it.func, &["empty"]) => {
                Some(syn::parse_quote!(__coro::None))
            }
            Expr::If(it) => {
                let holds = self
                    .markers
                    .get(&receiver(self.call(&it.cond, &["holds"])?)?)?;
                let then = &it.then_branch;
                match (*holds)? {
                    true => Some(Expr::Block(syn::ExprBlock {
                        attrs: Vec::new(),
                        label: None,
                        block: then.clone(),
                    })),
                    false => it.else_branch.as_ref().map(|it| (*it.1).clone()),
                }
            }
            _ => (self
                .call(expr, &["coerce", "if_yes", "if_no"])?
                .args
                .first())
            .cloned(),
        }
    }
}

/// The variable that `statement` declares with no value, or as an empty slot.
fn empty_variable(statement: &Stmt) -> Option<&Ident> {
    match statement {
        Stmt::Local(syn::Local {
            pat: Pat::Ident(name),
            init: None,
            ..
        }) => Some(&name.ident),
        _ => declaration(statement)
            .filter(|it| is_runtime_item(it.1, &["None"]))
            .map(|it| it.0),
    }
}

/// Removes each empty variable that nothing after it names. Only a probe gave it a type.
fn remove_idle_variables(block: &mut Block) {
    for index in (0..block.stmts.len()).rev() {
        let mut later = block.stmts[index + 1..].iter();
        if let Some(name) = empty_variable(&block.stmts[index])
            && later.all(|it| count(it.to_token_stream(), &|it| it == name) == 0)
        {
            block.stmts.remove(index);
        }
    }
}

impl VisitMut for Folder {
    fn visit_block_mut(&mut self, block: &mut Block) {
        for statement in &block.stmts {
            if let Some(marker) = marker_declared_by(statement)
                && !joins_copies(marker, block)
                && !self.kept.contains(&marker.to_string())
            {
                self.markers.insert(marker.to_string(), None);
            }
            for tie in unreachable(statement).unwrap_or_default() {
                self.learn(tie);
            }
        }
        // The questions come after the code of a step, with a `never()` of their own after them.
        if let [.., Stmt::Expr(Expr::Block(_), _), questions, last] = &block.stmts[..]
            && unreachable(questions).is_some()
            && !self.is_needed(questions)
            && is_never(last)
        {
            block.stmts.truncate(block.stmts.len() - 2);
            if let Some(Stmt::Expr(_, semicolon)) = block.stmts.last_mut() {
                *semicolon = None;
            }
        }
        visit_mut::visit_block_mut(self, block);
        block.stmts.retain(|it| !self.is_probe(it));
        block.stmts.iter_mut().for_each(|it| self.thin(it));
        remove_idle_variables(block);
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        while let Some(folded) = self.folded(expr) {
            *expr = folded;
        }
        visit_mut::visit_expr_mut(self, expr);
    }
}
