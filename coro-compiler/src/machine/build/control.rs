//! Splits the branches, loops and jumps that contain a yield.

use super::statements::lint_levels;
use super::trace;
use super::{Builder, Destination, Target, TargetKind};
use crate::machine::graph::{Action, BlockId, Evidence, JumpId, PointId, Statement, Terminator};
use crate::machine::macros::{self, MacroKind};
use crate::machine::marks;
use crate::machine::scopes::{Braces, Entry};
use crate::machine::shape::Shape;
use crate::machine::syntax::{self, suspends};
use crate::machine::variables::{Origin, VariableId};
use proc_macro2::Span;
use quote::{quote, quote_spanned};
use syn::{Arm, Attribute, BinOp, Block, Expr, ExprForLoop, ExprIf, ExprMatch, Label, Stmt};

/// Whether `expr`, if it yields, takes its value from one of several places.
pub(super) fn is_construct(expr: &Expr) -> bool {
    match syntax::unwrapped(expr) {
        Expr::Block(_)
        | Expr::Unsafe(_)
        | Expr::Loop(_)
        | Expr::While(_)
        | Expr::If(_)
        | Expr::Match(_) => true,
        Expr::ForLoop(_) | Expr::Return(_) | Expr::Break(_) => true,
        Expr::Binary(it) => syntax::is_lazy(&it.op) && suspends(&it.right),
        other => super::calls::is_construct(other),
    }
}

/// Whether some branch of a construct may end in a value that has a destructor.
pub(super) fn may_discard_a_value(expr: &Expr) -> bool {
    fn is_plain(expr: &Expr) -> bool {
        let tail = |block: &Block| match block.stmts.last() {
            Some(Stmt::Expr(tail, None)) => is_plain(tail),
            _ => true,
        };
        match syntax::unwrapped(expr) {
            Expr::Block(it) => it.label.is_none() && tail(&it.block),
            Expr::Unsafe(it) => tail(&it.block),
            Expr::If(it) => it
                .else_branch
                .as_ref()
                .is_none_or(|(_, other)| tail(&it.then_branch) && is_plain(other)),
            Expr::Match(it) => it.arms.iter().all(|arm| is_plain(&arm.body)),
            Expr::Tuple(it) => it.elems.is_empty(),
            Expr::Lit(_) | Expr::Assign(_) | Expr::While(_) | Expr::ForLoop(_) => true,
            Expr::Return(_) | Expr::Break(_) | Expr::Continue(_) => true,
            Expr::Binary(it) => syntax::is_lazy(&it.op),
            other => matches!(
                macros::kind(other),
                Some(MacroKind::Assert | MacroKind::AssertCompare | MacroKind::Panic)
            ),
        }
    }
    is_construct(expr) && macros::kind(expr).is_none() && !is_plain(expr)
}

/// The `&&` links of a condition.
fn links(condition: Expr, into: &mut Vec<Expr>) {
    match condition {
        Expr::Binary(it) if matches!(it.op, BinOp::And(_)) => {
            links(*it.left, into);
            links(*it.right, into);
        }
        other => into.push(other),
    }
}

/// The `else` of `branch`, or what stands for a missing one.
fn take_else(branch: &mut ExprIf, destination: Destination) -> Expr {
    let has_value: bool =
        matches!(branch.then_branch.stmts.last(), Some(Stmt::Expr(tail, None)) if !suspends(tail));
    match (branch.else_branch.take(), destination) {
        (Some((_, otherwise)), _) => *otherwise,
        // This is `()` too, but of it rustc says that an `else` is missing.
        (None, Destination::Assign(_) | Destination::Return) if has_value => {
            Expr::Verbatim(quote_spanned!(branch.if_token.span=> if false { __coro::any() }))
        }
        (None, _) => syntax::unit(),
    }
}

impl Builder<'_> {
    /// Evaluates `expr`, and hands its value to `destination`.
    pub(super) fn lower(&mut self, mut expr: Expr, destination: Destination) -> syn::Result<()> {
        if !suspends(&expr) {
            self.deliver(expr, destination);
            return Ok(());
        }
        let attributes: Vec<Attribute> = syntax::attributes(&mut expr)
            .map(std::mem::take)
            .unwrap_or_default();
        let attributes: Vec<Attribute> = lint_levels(&attributes);
        if !attributes.is_empty() {
            let braces: Braces = Braces {
                attributes,
                ..Braces::default()
            };
            return self.scoped(braces, |this, _| this.lower(expr, destination));
        }
        match expr {
            Expr::Paren(it) => self.lower(*it.expr, destination),
            Expr::Group(it) => self.lower(*it.expr, destination),
            Expr::Block(it) => self.block(it.block, Braces::default(), |this, block, follow| {
                let kind: TargetKind = TargetKind::Split {
                    follow,
                    head: None,
                    destination,
                };
                this.targeted(it.label, false, kind, |this| {
                    this.statements(block, destination)
                })
            }),
            Expr::Unsafe(it) => {
                let braces: Braces = Braces {
                    unsafety: Some(it.unsafe_token),
                    ..Braces::default()
                };
                self.block(it.block, braces, |this, block, _| {
                    this.in_unsafe(|this| this.statements(block, destination))
                })
            }
            Expr::If(it) => self.lower_if(it, destination),
            Expr::Match(it) => self.lower_match(it, destination),
            Expr::Loop(it) => self.lower_loop(it.label, it.body, destination),
            Expr::While(it) => {
                let mut round: Expr =
                    syntax::conditional(*it.cond, Vec::new(), Some(syntax::breaking(None, None)));
                if let Expr::If(round) = &mut round {
                    round.then_branch = it.body;
                }
                self.lower(syntax::endless(it.label, round), destination)
            }
            Expr::ForLoop(it) => self.lower_for(it, destination),
            Expr::Binary(it) if syntax::is_lazy(&it.op) && suspends(&it.right) => {
                let (then, otherwise): (Expr, Expr) = match it.op {
                    BinOp::And(_) => (*it.right, syntax::boolean(false)),
                    _ => (syntax::boolean(true), *it.right),
                };
                let then: Vec<Stmt> = vec![Stmt::Expr(then, None)];
                self.lower(
                    syntax::conditional(*it.left, then, Some(otherwise)),
                    destination,
                )
            }
            Expr::Return(syn::ExprReturn {
                expr: Some(mut value),
                ..
            }) => {
                // Only the innermost of `return return x` returns, and recursion is costly here.
                while let Expr::Return(syn::ExprReturn {
                    expr: Some(inner), ..
                }) = *value
                {
                    value = inner;
                }
                self.lower(*value, Destination::Return)
            }
            Expr::Break(syn::ExprBreak {
                expr: Some(value),
                label,
                break_token,
                ..
            }) => {
                match self
                    .target(label.as_ref())
                    .map(|index| &self.targets[index].kind)
                {
                    Some(&TargetKind::Split {
                        follow,
                        destination,
                        ..
                    }) => {
                        self.lower(*value, destination)?;
                        self.goto(follow);
                        Ok(())
                    }
                    _ => Err(syn::Error::new(
                        break_token.span,
                        "this `break` is outside the loop or block that it would leave",
                    )),
                }
            }
            Expr::Call(call) if macros::call_kind(&call).is_some() => {
                self.lower_macro(call, destination)
            }
            other => {
                let value: Expr = self.residual(other)?;
                self.deliver(value, destination);
                Ok(())
            }
        }
    }

    /// Hands the value of a yield-free expression to `destination`.
    pub(super) fn deliver(&mut self, mut value: Expr, destination: Destination) {
        let is_unit: bool = match &mut value {
            Expr::Tuple(it) => it.elems.is_empty(),
            Expr::Block(it) if it.label.is_none() && it.attrs.is_empty() => match it
                .block
                .stmts
                .as_mut_slice()
            {
                [Stmt::Expr(jump @ (Expr::Break(_) | Expr::Continue(_) | Expr::Return(_)), _)] => {
                    return self.deliver(syntax::take(jump), destination);
                }
                statements => statements.is_empty(),
            },
            _ => false,
        };
        match (value, destination) {
            (_, Destination::Unit | Destination::Discard) if is_unit => {}
            (Expr::Return(it), _) => match it.expr {
                Some(value) => self.deliver(*value, Destination::Return),
                None => self.terminate(Terminator::Return(None)),
            },
            (jump, _) if self.lower_plain_jump(&jump) => {}
            (mut value, Destination::Return) => {
                self.trace_value(&mut value, Evidence::Some);
                self.terminate(Terminator::Return(Some(value)));
            }
            (value, _) => self.push(self.delivery(value, destination)),
        }
    }

    /// Ends the block if `expr` is a `break` or `continue`, with no value, of a split construct.
    fn lower_plain_jump(&mut self, expr: &Expr) -> bool {
        let label = match expr {
            Expr::Break(it) if it.expr.is_none() => it.label.as_ref(),
            Expr::Continue(it) => it.label.as_ref(),
            _ => return false,
        };
        match (
            expr,
            self.target(label).map(|index| &self.targets[index].kind),
        ) {
            (
                Expr::Continue(_),
                Some(&TargetKind::Split {
                    head: Some(head), ..
                }),
            ) => self.goto(head),
            (
                Expr::Break(_),
                Some(&TargetKind::Split {
                    follow,
                    destination,
                    ..
                }),
            ) => {
                self.deliver(syntax::unit(), destination);
                self.goto(follow);
            }
            _ => return false,
        }
        true
    }

    fn targeted(
        &mut self,
        label: Option<Label>,
        is_loop: bool,
        kind: TargetKind,
        inside: impl FnOnce(&mut Self) -> syn::Result<()>,
    ) -> syn::Result<()> {
        let label = label.map(|it| it.name);
        self.targets.push(Target {
            label,
            is_loop,
            kind,
        });
        inside(self)?;
        self.targets.pop();
        Ok(())
    }

    fn lower_loop(
        &mut self,
        label: Option<Label>,
        body: Block,
        destination: Destination,
    ) -> syn::Result<()> {
        self.scoped(Braces::default(), |this, follow| {
            let head: BlockId = this.new_block();
            this.graph[head].scope = this.graph.scopes.add(this.scope, Entry::Loop { head });
            let jump: JumpId = this.jump(head);
            this.terminate(Terminator::Loop(jump));
            this.start(head);
            let kind: TargetKind = TargetKind::Split {
                follow,
                head: Some(head),
                destination,
            };
            this.targeted(label, true, kind, |this| {
                this.lower(syntax::block_expr(body), Destination::Unit)
            })?;
            this.goto(head);
            Ok(())
        })
    }

    fn lower_for(&mut self, mut each: ExprForLoop, destination: Destination) -> syn::Result<()> {
        if !each.body.stmts.iter().any(syntax::statement_suspends) {
            *each.expr = self.residual(syntax::take(&mut each.expr))?;
            self.deliver(Expr::ForLoop(each), destination);
            return Ok(());
        }
        let span: Span = syntax::first_span(&each.expr);
        let iterator: VariableId = self.invent("for", Origin::Driven, span);
        if matches!(syntax::unwrapped(&each.expr), Expr::Range(_)) {
            self.graph.variables[iterator].shape = Shape::Range;
        }
        // With the span of all the items, rustc says only once that they are not an iterator.
        let end: Span = syntax::last_span(&each.expr);
        let start: Expr = self.interface.iterate(*each.expr, span);
        let borrow: Expr = self.graph.variables.expr_at(iterator, end);
        let borrow: Expr = syntax::reference(borrow, true, span);
        let next: Expr = syntax::call(
            quote_spanned!(span=> ::core::iter::Iterator::next),
            [borrow],
        );
        let arms: Vec<Arm> = vec![
            syntax::arm(
                syntax::variant(quote!(__coro::Some), *each.pat),
                None,
                syntax::block_expr(each.body),
            ),
            syntax::arm(
                syn::Pat::Verbatim(quote!(__coro::None)),
                None,
                syntax::breaking(None, None),
            ),
        ];
        let rounds: Expr = syntax::endless(each.label, syntax::matching(next, arms));
        let arm: Arm = syntax::arm(self.graph.variables.pattern(iterator), None, rounds);
        self.lower(syntax::matching(start, vec![arm]), destination)
    }

    fn lower_if(&mut self, mut branch: ExprIf, destination: Destination) -> syn::Result<()> {
        let then_destination: Destination = match (&branch.else_branch, destination) {
            (None, Destination::Discard) => Destination::Unit,
            _ => destination,
        };
        let otherwise: Expr = take_else(&mut branch, destination);
        let then: Expr = syntax::block_expr(branch.then_branch);
        let condition: Expr = *branch.cond;
        // The later links of a chain may move or hide the variables of the earlier ones.
        let is_chain: bool = matches!(&condition, Expr::Binary(it) if syntax::has_let(&it.left));
        let is_split: bool = is_chain || suspends(&condition);
        let mut tests: Vec<Expr> = Vec::new();
        match is_split {
            true => links(condition, &mut tests),
            false => tests.push(condition),
        }
        self.scoped(Braces::default(), |this, follow| {
            if let [test] = tests.as_mut_slice() {
                let failed: BlockId = this.test(syntax::take(test))?;
                this.lower(then, then_destination)?;
                this.goto(follow);
                this.start(failed);
            } else {
                this.scoped(Braces::default(), |this, before_otherwise| {
                    let mut failures: Vec<BlockId> = Vec::new();
                    for test in tests {
                        failures.push(this.test(test)?);
                    }
                    this.lower(then, then_destination)?;
                    this.goto(follow);
                    for failed in failures.into_iter().rev() {
                        this.start(failed);
                        this.goto(before_otherwise);
                    }
                    Ok(())
                })?;
            }
            this.lower(otherwise, destination)
        })
    }

    /// Goes on where `condition` holds, and returns the block for where it does not.
    fn test(&mut self, condition: Expr) -> syn::Result<BlockId> {
        let mut condition: Expr = match condition {
            Expr::Let(mut test) => {
                *test.expr = self.residual(syntax::take(&mut test.expr))?;
                self.make_rvalue(&mut test.expr);
                Expr::Let(test)
            }
            other => self.residual(other)?,
        };
        self.trace_through(|this| this.trace_value(&mut condition, Evidence::None));
        let variables: Vec<VariableId> = syntax::let_tests(&condition)
            .into_iter()
            .flat_map(|test| marks::bindings(&test.pat))
            .collect();
        let (then, otherwise): (BlockId, BlockId) = (self.branch(), self.branch());
        let tested: Option<Expr> = (!variables.is_empty()).then(|| condition.clone());
        self.terminate(Terminator::If {
            condition,
            then,
            otherwise,
        });
        self.start(then);
        tested.iter().for_each(|it| self.lose_to_condition(it));
        self.bind(variables);
        Ok(otherwise)
    }

    fn lower_match(&mut self, choice: ExprMatch, destination: Destination) -> syn::Result<()> {
        self.scoped(Braces::default(), |this, follow| {
            let ExprMatch { expr, arms, .. } = choice;
            let mut scrutinee: Expr = this.residual(*expr)?;
            if arms.iter().any(super::guards::has_yielding_guard) {
                let chain: Expr = this.without_guards(scrutinee, arms)?;
                return this.lower(chain, destination);
            }
            this.make_rvalue(&mut scrutinee);
            let access = trace::arms_access(&arms);
            this.trace_through(|this| this.trace_place(&mut scrutinee, access));

            caption!(this.show_match(&scrutinee));
            let (block, scope) = (this.block, this.scope);
            let mut unmatched: Option<PointId> = this.point;
            let mut heads: Vec<(Arm, BlockId)> = Vec::new();
            for mut arm in arms {
                (this.block, this.scope) = (block, scope);
                let body: BlockId = this.new_block();
                let variables: Vec<VariableId> = marks::bindings(&arm.pat);
                caption!(this.show_arm(unmatched, &arm));
                this.point = this.join([unmatched]);
                this.declare(&variables, Action::Bind);
                if let Some((_, guard)) = &mut arm.guard {
                    this.trace_guard(guard, &variables);
                    caption!(this.show_guard(guard));
                    unmatched = this.join([unmatched, this.point]);
                }
                if let Some(point) = this.point {
                    this.graph.flow.add_edge(point, this.graph[body].entry, ());
                }
                this.graph[body].scope = this.scope;
                this.start(body);
                this.lose_to(trace::Field::of(&scrutinee), &arm.pat);
                if !variables.is_empty() {
                    this.graph[body]
                        .statements
                        .push(Statement::Bound(variables));
                }
                let mut value: Expr = syntax::take(&mut arm.body);
                arm.attrs = lint_levels(&arm.attrs);
                if !arm.attrs.is_empty() && suspends(&value) {
                    value = syntax::block(vec![Stmt::Expr(value, None)], Span::call_site());
                    syntax::attributes(&mut value)
                        .into_iter()
                        .for_each(|it| it.extend(arm.attrs.clone()));
                }
                this.lower(value, destination)?;
                this.goto(follow);
                heads.push((arm, body));
            }
            (this.block, this.scope) = (block, scope);
            this.terminate(Terminator::Match {
                scrutinee,
                arms: heads,
            });
            Ok(())
        })
    }
}
