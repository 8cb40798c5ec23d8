//! Keeps the statements after one that diverges, so that rustc still checks them and infers from them.
//!
//! They become plain code again, in which a yield is only type-checked, and go before that statement:
//!
//! ```text
//! loop { yield 1 } x.push(2);    =>    if false { never(); x.push(2); } loop { yield 1 }
//! ```

use super::{BlockId, Builder, EntryId, Statement};
use crate::machine::desugar::Statement as Core;
use crate::machine::hir::{Expr, Kind, Operator, Stmt, Yield, build};
use proc_macro2::Span;

impl Builder<'_> {
    /// Puts `dead` into `block` at `index`, where `scope` is what is in scope.
    pub(super) fn keep_dead_code(
        &mut self,
        mut dead: Vec<Core>,
        block: BlockId,
        scope: EntryId,
        index: usize,
    ) {
        // The passes add these themselves, and they have nothing to check.
        dead.retain(|it| !matches!(it, Core::Break(_) | Core::Continue(_) | Core::Return(None)));
        if dead.is_empty() {
            return;
        }
        let mut code = build::statement(plain_block(dead));
        let cursor = &mut self.listener;
        let place = (
            std::mem::replace(&mut cursor.block, block),
            std::mem::replace(&mut cursor.scope, scope),
        );
        self.statement(&mut code);
        let cursor = &mut self.listener;
        (cursor.block, cursor.scope) = place;
        cursor.graph[block]
            .statements
            .insert(index, Statement::Dead(code));
    }
}

fn plain_block(statements: Vec<Core>) -> Expr {
    build::block(
        statements.into_iter().map(plain).collect(),
        Span::call_site(),
    )
}

/// A block with no tail has any type if it diverges, but here it is cut off from the cause.
fn diverge(value: &mut Expr) {
    if let Kind::Block(block) = &mut value.kind
        && block.tail().is_none()
    {
        block.statements.push(Stmt::Expr(build::never(), None));
    }
}

fn plain(mut statement: Core) -> Stmt {
    let span = Span::call_site();
    match &mut statement {
        Core::Return(Some(value)) => diverge(value),
        Core::Code(Stmt::Expr(
            Expr {
                kind: Kind::Operation(it),
                ..
            },
            _,
        )) if matches!(it.operator, Operator::Assign) => {
            diverge(&mut it.operands[1]);
        }
        _ => {}
    }
    build::statement(match statement {
        Core::Code(code) | Core::Dead(code) => return code,
        Core::Let(local) | Core::Item(local) => return Stmt::Let(Box::new(local)),
        Core::Macro(definition) => return Stmt::Item(Box::new(syn::Item::Macro(*definition))),
        Core::LetElse {
            mut local,
            mut otherwise,
        } => {
            otherwise.push(Core::Return(None));
            local.otherwise = Some(plain_block(otherwise));
            return Stmt::Let(Box::new(local));
        }
        Core::Yield(item, site) => {
            let value = Some(item);
            Expr::new(Kind::Yield(Box::new(Yield { value, site })), span)
        }
        Core::Block { braces, body, .. } => {
            let mut expr = plain_block(body);
            if let Kind::Block(block) = &mut expr.kind {
                block.unsafety = braces.unsafety;
                let items = braces.items.into_iter().map(|it| Stmt::Item(Box::new(it)));
                block.statements.splice(0..0, items);
            }
            expr.attributes = braces.attributes;
            expr
        }
        Core::Loop { body, .. } => plain_block(body),
        Core::If {
            condition,
            then,
            otherwise,
        } => build::conditional(condition, plain_block(then), Some(plain_block(otherwise))),
        Core::Match { scrutinee, arms } => {
            let arms = arms
                .into_iter()
                .map(|(head, body)| (head, plain_block(body)));
            build::matching(scrutinee, arms.collect())
        }
        Core::Return(Some(value)) => Expr::new(Kind::Return(Some(Box::new(value))), span),
        Core::Break(_) | Core::Continue(_) | Core::Return(None) => build::never(),
    })
}
