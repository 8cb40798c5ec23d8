//! Lowers `while` and `for` to `loop`, as rustc does.
//!
//! ```text
//! for x in items { body }    =>    match into_iter(items) { mut it => loop {
//!                                      match next(&mut it) { Some(x) => body, None => break }
//!                                  } }
//! ```

use super::{Braces, Destination, Desugarer, Statement, savable};
use crate::machine::hir::{
    Expr, Kind, Loop, LoopHead, Operator, Origin, Pattern, Shape, Stmt, build,
};
use crate::machine::refusal::Result;
use proc_macro2::Span;
use quote::quote;

/// `into_iter(items)`. The call spans all of the items, so that rustc's errors about them coincide.
pub(super) fn into_iter(items: Expr, end: Span) -> Expr {
    let mut callee = build::path(
        &["", "core", "iter", "IntoIterator", "into_iter"],
        items.span,
    );
    if let Kind::Leaf(leaf) = &mut callee.kind
        && let syn::Expr::Path(path) = &mut **leaf
        && let Some(last) = path.path.segments.last_mut()
    {
        last.ident.set_span(end);
    }
    build::call(callee, vec![items], end)
}

impl Desugarer<'_> {
    pub(super) fn lower_loop(&mut self, mut each: Loop, destination: Destination) -> Result<()> {
        let (label, leave) = (each.id, build::breaking(None, each.id, None));
        let round = match std::mem::replace(&mut each.head, LoopHead::Forever) {
            LoopHead::Forever => each.body,
            LoopHead::While(condition) => build::conditional(condition, each.body, Some(leave)),
            LoopHead::For(pattern, items, end) if each.body.suspends => {
                let lowered = self.without_for(each, pattern, items, end);
                return self.branch(lowered, destination);
            }
            LoopHead::For(pattern, items, end) => {
                each.head = LoopHead::For(pattern, self.residual(items)?, end);
                let span = each.keyword;
                return self.deliver(Expr::new(Kind::Loop(Box::new(each)), span), destination);
            }
        };
        self.targets.push((label, destination));
        self.loops += 1;
        let body = self.nested(|this| this.branch(round, Destination::Unit))?;
        self.loops -= 1;
        self.targets.pop();
        self.output.push(Statement::Block {
            label,
            braces: Braces::default(),
            body: vec![Statement::Loop { label, body }],
        });
        Ok(())
    }

    fn without_for(&mut self, each: Loop, mut pattern: Pattern, items: Expr, end: Span) -> Expr {
        let span = items.span;
        let iterator = self.variables.invent("for", Origin::Iterator, span);
        let counts = matches!(items.unwrapped().operation(), Some((Operator::Range, _)));
        if counts {
            self.variables[iterator].shape = Shape::Range;
        }
        let mut body = each.body;
        let borrows_the_item = pattern.bindings.iter().any(|it| it.is_reference);
        if self.drops_on_time() && (borrows_the_item || !(counts || pattern.leaves_nothing())) {
            // What the pattern leaves of an item lasts for the round, so the item needs a name.
            let item = self.invent("item", Origin::Extended, &Expr::new(Kind::Hole(0), span));
            let whole = build::binding(&self.variables, item, None);
            let local = build::local(
                std::mem::replace(&mut pattern, whole),
                Some(self.name(item)),
            );
            let statements = vec![Stmt::Let(Box::new(local)), Stmt::Expr(body, None)];
            body = build::block(statements, Span::call_site());
        }
        let start = match self.definition.serde {
            true => savable::iterator(items, end),
            false => into_iter(items, end),
        };
        // With the span of all the items, rustc says only once that they are not an iterator.
        let borrow = build::borrow(self.name_at(iterator, end), true, span);
        let next = build::path(&["", "core", "iter", "Iterator", "next"], span);
        let mut none = build::plain_pattern(quote!(__coro::None));
        none.coverage = crate::machine::hir::Coverage::Complete;
        let mut some = build::variant(quote!(__coro::Some), pattern);
        if counts {
            some.coverage = crate::machine::hir::Coverage::Complete;
        }
        let arms = vec![
            build::arm(some, None, body),
            build::arm(none, None, build::breaking(None, each.id, None)),
        ];
        let step = build::matching(build::call(next, vec![borrow], Span::call_site()), arms);
        let rounds = build::endless(each.label, each.id, step);
        let binding = build::binding(&self.variables, iterator, None);
        build::matching(start, vec![build::arm(binding, None, rounds)])
    }
}
