//! Lowers the blocks, branches and jumps that contain a yield.
//!
//! Each branch hands its value to a [`Destination`]:
//!
//! ```text
//! x = if c { yield_!() } else { 0 };    =>    let r; if c { yield; r = input } else { r = 0 } x = r;
//! ```

use super::statements::lint_levels;
use super::{Braces, Destination, Desugarer, Statement};
use crate::machine::hir::{Expr, If, Jump, Kind, LoopHead, Match, Operator, build};
use crate::machine::questions::Condition;
use crate::machine::refusal::Result;
use crate::std_macros::StdMacro;
use proc_macro2::Span;
use quote::quote_spanned;

/// Whether `expr`, if it yields, is split as a whole and not operand by operand.
pub(super) fn is_construct(expr: &Expr) -> bool {
    match &expr.unwrapped().kind {
        Kind::Block(_) | Kind::Loop(_) | Kind::If(_) | Kind::Match(_) | Kind::Delegate(_) => true,
        Kind::Return(_) | Kind::Jump(_) => true,
        Kind::Operation(it) => match (&it.operator, &it.operands[..]) {
            (Operator::And | Operator::Or, [_, right]) => right.suspends,
            _ => super::assertions::hides_a_branch(it),
        },
        _ => false,
    }
}

/// Whether some branch of a construct may end in a value that has a destructor.
pub(super) fn may_discard_a_value(expr: &Expr) -> bool {
    fn is_plain(expr: &Expr) -> bool {
        match &expr.unwrapped().kind {
            Kind::Block(it) => it.label.is_none() && it.tail().is_none_or(is_plain),
            Kind::If(it) => {
                (it.otherwise.as_ref()).is_none_or(|other| is_plain(&it.then) && is_plain(other))
            }
            Kind::Match(it) => it.arms.iter().all(|(_, body)| is_plain(body)),
            Kind::Loop(it) => !matches!(it.head, LoopHead::Forever),
            Kind::Return(_) | Kind::Jump(_) => true,
            Kind::Leaf(it) => matches!(**it, syn::Expr::Lit(_)),
            Kind::Operation(it) => match it.operator.std_macro() {
                Some(kind) => matches!(
                    kind,
                    StdMacro::Assert | StdMacro::AssertCompare | StdMacro::Panic
                ),
                None if matches!(it.operator, Operator::Tuple) => it.operands.is_empty(),
                None => matches!(it.operator, Operator::Assign | Operator::And | Operator::Or),
            },
            _ => false,
        }
    }
    is_construct(expr) && !matches!(expr.kind, Kind::Delegate(_)) && !is_plain(expr)
}

/// The `&&` links of a condition.
fn links(condition: Expr, into: &mut Vec<Expr>) {
    match condition.kind {
        Kind::Operation(it) if matches!(it.operator, Operator::And) => {
            it.operands.into_iter().for_each(|it| links(it, into));
        }
        _ => into.push(condition),
    }
}

/// The `else` of `branch`, or what stands for a missing one.
fn take_else(branch: &mut If, destination: Destination, keyword: Span) -> Expr {
    let has_value =
        matches!(&branch.then.kind, Kind::Block(it) if it.tail().is_some_and(|it| !it.suspends));
    match branch.otherwise.take() {
        Some(otherwise) => otherwise,
        // This is `()` too, but of it rustc says that an `else` is missing.
        None if has_value && !destination.is_ignored() => build::tokens(
            quote_spanned!(keyword=> if false { __coro::any() }),
            keyword,
        ),
        None => build::unit(Span::call_site()),
    }
}

impl Desugarer<'_> {
    /// Evaluates `expr`, and hands its value to `destination`.
    pub(super) fn lower(&mut self, mut expr: Expr, destination: Destination) -> Result<()> {
        if !expr.suspends {
            return self.deliver(expr, destination);
        }
        let attributes = lint_levels(&std::mem::take(&mut expr.attributes));
        if !attributes.is_empty() {
            let braces = Braces {
                attributes,
                ..Braces::default()
            };
            return self.scoped(braces, |this, _| this.lower(expr, destination));
        }
        let (span, is_construct) = (expr.span, is_construct(&expr));
        match expr.kind {
            Kind::Block(it) => self.block(*it, destination),
            Kind::If(it) => self.lower_if(*it, destination, span),
            Kind::Match(it) => self.lower_match(*it, destination),
            Kind::Loop(it) => self.lower_loop(*it, destination),
            Kind::Return(Some(mut value)) => {
                // Only the innermost of `return return x` returns, and recursion is costly here.
                while let Kind::Return(Some(inner)) = value.kind {
                    value = inner;
                }
                self.branch(*value, Destination::Return)
            }
            Kind::Jump(it) => self.lower_break(*it, span),
            Kind::Delegate(it) => self.delegate(it.0, it.1, destination),
            Kind::Yield(it) if destination.is_ignored() && self.resumes_unit() => self.suspend(*it),
            Kind::Operation(mut it) if matches!(it.operator, Operator::Paren) => {
                self.lower(it.operands.remove(0), destination)
            }
            Kind::Operation(mut it) if is_construct => match (&it.operator, &mut it.operands[..]) {
                (Operator::And, [left, right]) => {
                    let branch =
                        build::conditional(left.take(), right.take(), Some(build::boolean(false)));
                    self.lower(branch, destination)
                }
                (Operator::Or, [left, right]) => {
                    let branch =
                        build::conditional(left.take(), build::boolean(true), Some(right.take()));
                    self.lower(branch, destination)
                }
                _ => self.lower_assertion(it, span, destination),
            },
            _ => {
                let value = self.residual(expr)?;
                self.deliver(value, destination)
            }
        }
    }

    /// As [`Self::lower`], for the body of a branch or a loop, which ends its own temporaries.
    pub(super) fn branch(&mut self, body: Expr, destination: Destination) -> Result<()> {
        self.outlasting_if(Condition::No, |this| this.lower(body, destination))
    }

    /// Hands the value of a yield-free expression to `destination`.
    pub(super) fn deliver(&mut self, mut value: Expr, destination: Destination) -> Result<()> {
        use crate::machine::hir::Stmt;
        let is_unit = match &mut value.kind {
            Kind::Operation(it) => matches!(it.operator, Operator::Tuple) && it.operands.is_empty(),
            Kind::Block(it)
                if it.label.is_none() && it.unsafety.is_none() && value.attributes.is_empty() =>
            {
                match &mut it.statements[..] {
                    [Stmt::Expr(jump, _)]
                        if matches!(jump.kind, Kind::Jump(_) | Kind::Return(_)) =>
                    {
                        return self.deliver(jump.take(), destination);
                    }
                    statements => statements.is_empty(),
                }
            }
            _ => false,
        };
        match value.kind {
            _ if is_unit && destination.is_ignored() => {}
            Kind::Return(Some(value)) => self.deliver(*value, Destination::Return)?,
            Kind::Return(None) => self.output.push(Statement::Return(None)),
            Kind::Jump(jump)
                if jump.value.is_none() && self.destination_of(jump.target).is_some() =>
            {
                self.lower_break(*jump, value.span)?;
            }
            _ if destination == Destination::Return => {
                self.link_jumps(&mut value)?;
                self.output.push(Statement::Return(Some(value)));
            }
            _ => self.push(self.delivery(value, destination))?,
        }
        Ok(())
    }

    /// A `break` or a `continue` of a construct that yields.
    fn lower_break(&mut self, jump: Jump, span: Span) -> Result<()> {
        let (Some(label), Some(destination)) = (jump.target, self.destination_of(jump.target))
        else {
            let message = "this `break` is outside the loop or block that it would leave";
            return Err(syn::Error::new(span, message).into());
        };
        if jump.is_continue {
            self.output.push(Statement::Continue(label));
            return Ok(());
        }
        let value = jump.value.unwrap_or_else(|| build::unit(Span::call_site()));
        self.branch(value, destination)?;
        self.output.push(Statement::Break(label));
        Ok(())
    }

    fn lower_if(&mut self, mut branch: If, destination: Destination, keyword: Span) -> Result<()> {
        let then_destination = match (&branch.otherwise, destination) {
            (None, Destination::Discard) => Destination::Unit,
            _ => destination,
        };
        let otherwise = take_else(&mut branch, destination, keyword);
        let If {
            condition, then, ..
        } = branch;
        // The later links of a chain may move or hide the variables of the earlier ones.
        let is_chain =
            matches!(condition.operation(), Some((Operator::And, [left, _])) if left.has_let());
        let mut tests = Vec::new();
        match is_chain || condition.suspends {
            true => links(condition, &mut tests),
            false => tests.push(condition),
        }
        self.scoped(Braces::default(), |this, end| {
            if let [test] = &mut tests[..] {
                let (condition, first) = (test.take(), this.variables.len());
                let only_else_yields = !then.suspends && !condition.suspends;
                let condition = this.condition(condition)?;
                // From edition 2024 on, its temporaries end before the `else`.
                for id in this
                    .variables
                    .ids()
                    .skip(first)
                    .filter(|_| only_else_yields)
                {
                    this.variables[id].ends_before_else = true;
                }
                let then = this.nested(|this| this.branch(then, then_destination))?;
                let otherwise = this.nested(|this| this.branch(otherwise, destination))?;
                this.output.push(Statement::If {
                    condition,
                    then,
                    otherwise,
                });
                return Ok(());
            }
            // Each link that fails falls out of this inner block, to the `else`.
            tests.reverse();
            this.scoped(Braces::default(), |this, _| {
                this.chain(&mut tests, &mut |this| {
                    this.branch(then.clone(), then_destination)?;
                    this.output.push(Statement::Break(end));
                    Ok(())
                })
            })?;
            this.branch(otherwise, destination)
        })
    }

    /// Runs `success` if all of `tests` hold. They are tried from the last to the first.
    fn chain(
        &mut self,
        tests: &mut Vec<Expr>,
        success: &mut dyn FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let Some(test) = tests.pop() else {
            return success(self);
        };
        let condition = self.condition(test)?;
        let then = self.nested(|this| this.chain(tests, success))?;
        self.output.push(Statement::If {
            condition,
            then,
            otherwise: Vec::new(),
        });
        Ok(())
    }

    /// What is left of a condition once its yields have been taken out.
    fn condition(&mut self, mut condition: Expr) -> Result<Expr> {
        match &mut condition.kind {
            Kind::Let(test) => {
                test.1 = self.residual(test.1.take())?;
                self.make_rvalue(&mut test.1);
                condition.refresh();
            }
            _ => condition = self.whole_residual(condition, None)?,
        }
        // From edition 2024 on, an `if let` ends its own temporaries.
        let outlasts = self.outlasts.clone().and(Condition::OldEdition);
        self.outlasting_if(outlasts, |this| this.watch_condition(&mut condition))?;
        self.link_jumps(&mut condition)?;
        Ok(condition)
    }

    fn lower_match(&mut self, choice: Match, destination: Destination) -> Result<()> {
        self.scoped(Braces::default(), |this, _| {
            let mut scrutinee = this.residual(choice.scrutinee)?;
            if choice
                .arms
                .iter()
                .any(|(head, _)| super::guards::suspends(head))
            {
                let chain = this.without_guards(scrutinee, choice.arms)?;
                return this.lower(chain, destination);
            }
            if this.must_keep(&scrutinee, &choice.arms) {
                let kept = this.keep(scrutinee, choice.arms);
                return this.lower(kept, destination);
            }
            this.make_rvalue(&mut scrutinee);
            this.watch_scrutinee(&mut scrutinee, &choice.arms)?;
            this.link_jumps(&mut scrutinee)?;
            let mut arms = Vec::new();
            for (mut head, mut body) in choice.arms {
                if let Some(guard) = &mut head.guard {
                    this.outlasting_if(Condition::No, |this| this.watch_condition(guard))?;
                    this.link_jumps(guard)?;
                }
                head.attributes = lint_levels(&head.attributes);
                if body.suspends {
                    body.attributes.extend(head.attributes.iter().cloned());
                }
                arms.push((head, this.nested(|this| this.branch(body, destination))?));
            }
            this.output.push(Statement::Match { scrutinee, arms });
            Ok(())
        })
    }
}
