//! Finds the outer variables of which a `move` closure would capture only a part.
//!
//! `generator!(move || ..)` takes them whole, as a function takes its parameters. Only a name that
//! must be a value is listed, and only if nothing in the body may have bound it.

use crate::definition::Definition;
use crate::syntax::{arguments_as_code, takes_expressions};
use crate::walk::visit::{self, Visit};
use proc_macro2::{Ident, TokenStream, TokenTree};
use syn::{Expr, Pat, Stmt, UnOp};

pub(super) fn used_in_part(definition: &Definition) -> Vec<Ident> {
    let mut walk: Walk = Walk::default();
    for parameter in &definition.parameters {
        walk.visit_pat(&parameter.pattern);
    }
    walk.visit_block(&definition.body);
    walk.found
}

#[derive(Default)]
struct Walk {
    bound: Vec<Ident>,
    found: Vec<Ident>,
}

impl Walk {
    fn scope(&mut self, visit: impl FnOnce(&mut Self)) {
        let outer: usize = self.bound.len();
        visit(self);
        self.bound.truncate(outer);
    }

    /// `place` is projected or destructured.
    fn taken_apart(&mut self, place: &Expr) {
        if let Expr::Path(path) = place
            && let Some(name) = path.path.get_ident()
            && !name.to_string().starts_with(char::is_uppercase)
            && !self.bound.contains(name)
            && !self.found.contains(name)
        {
            self.found.push(name.clone());
        }
    }

    fn bind_all(&mut self, tokens: TokenStream) {
        for token in tokens {
            match token {
                TokenTree::Ident(name) => self.bound.push(name),
                TokenTree::Group(group) => self.bind_all(group.stream()),
                _ => {}
            }
        }
    }
}

impl Visit<'_> for Walk {
    fn visit_pat(&mut self, pattern: &Pat) {
        if let Pat::Ident(binding) = pattern {
            self.bound.push(binding.ident.clone());
        }
        visit::visit_pat(self, pattern);
    }

    fn visit_block(&mut self, block: &syn::Block) {
        self.scope(|walk| visit::visit_block(walk, block));
    }

    fn visit_stmt(&mut self, statement: &Stmt) {
        match statement {
            Stmt::Local(local) => {
                if let Some(init) = &local.init {
                    if !matches!(local.pat, Pat::Ident(_) | Pat::Type(_)) {
                        self.taken_apart(&init.expr);
                    }
                    self.visit_expr(&init.expr);
                    init.diverge.iter().for_each(|(_, it)| self.visit_expr(it));
                }
                self.visit_pat(&local.pat);
            }
            Stmt::Macro(it) if !takes_expressions(&it.mac) => self.bind_all(it.mac.tokens.clone()),
            Stmt::Item(_) => {}
            _ => visit::visit_stmt(self, statement),
        }
    }

    fn visit_expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Field(it) => self.taken_apart(&it.base),
            Expr::Match(it) => self.taken_apart(&it.expr),
            Expr::Unary(it) if matches!(it.op, UnOp::Deref(_)) => self.taken_apart(&it.expr),
            _ => {}
        }
        match expr {
            Expr::Let(it) => {
                self.taken_apart(&it.expr);
                self.visit_expr(&it.expr);
                self.visit_pat(&it.pat);
            }
            Expr::If(it) => {
                self.scope(|walk| {
                    walk.visit_expr(&it.cond);
                    walk.visit_block(&it.then_branch);
                });
                it.else_branch
                    .iter()
                    .for_each(|(_, it)| self.visit_expr(it));
            }
            Expr::ForLoop(it) => self.scope(|walk| {
                walk.visit_expr(&it.expr);
                walk.visit_pat(&it.pat);
                walk.visit_block(&it.body);
            }),
            Expr::Closure(_) | Expr::While(_) => self.scope(|walk| visit::visit_expr(walk, expr)),
            _ => visit::visit_expr(self, expr),
        }
    }

    fn visit_arm(&mut self, arm: &syn::Arm) {
        self.scope(|walk| visit::visit_arm(walk, arm));
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        if takes_expressions(call) {
            let code: Vec<Stmt> = arguments_as_code(&call.tokens).unwrap_or_default();
            self.scope(|walk| code.iter().for_each(|it| walk.visit_stmt(it)));
        }
    }
}
