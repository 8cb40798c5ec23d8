//! Lowers `yield_!`, and `yield_from!` to a loop around one.
//!
//! ```text
//! yield_from!(child, first)    =>    let mut co = child; let mut input = first; loop {
//!                                        match resume(&mut co, input) {
//!                                            Yielded(item) => input = yield_!(item),
//!                                            Complete(result) => break result,
//!                                    } }
//! ```

use super::{Braces, Destination, Desugarer, Statement};
use crate::front::types::is_unit;
use crate::machine::hir::{Expr, Kind, Lifespan, Origin, Recursion, Shape, Site, Yield, build};
use crate::machine::refusal::Result;
use proc_macro2::Span;
use quote::{quote, quote_spanned};

impl Desugarer<'_> {
    pub(super) fn resumes_unit(&self) -> bool {
        is_unit(&self.definition.resume_type)
    }

    /// Yields, and goes on at the resume point, where the input is unread.
    pub(super) fn suspend(&mut self, suspension: Yield) -> Result<()> {
        let Yield { value, site } = suspension;
        let nothing = || build::tokens(quote_spanned!(site.span=> ()), site.span);
        let item = self.whole_residual(
            value.unwrap_or_else(nothing),
            self.definition.written_yield_type(),
        )?;
        self.hand_out(item, site)
    }

    // Not inlined, so that nested yields do not pay for this large frame at each level.
    #[inline(never)]
    fn hand_out(&mut self, mut item: Expr, site: Site) -> Result<()> {
        self.link_jumps(&mut item)?;
        if self.definition.serde && self.loops > 0 {
            // A jump between the operand and its yield lets `loops::tails` leave the loop there.
            let id = self.variables.invent("item", Origin::Operand, site.span);
            self.variables[id].shape = Shape::of_type(&self.definition.yield_type);
            let value = std::mem::replace(&mut item, self.name(id));
            item.recursion = site.own_call.map(|_| Recursion::Item);
            let ty = (self.definition.written_yield_type()).filter(|_| site.own_call.is_none());
            let local = build::local(build::binding(&self.variables, id, ty), Some(value));
            self.output.push(Statement::Item(local));
            self.scoped(Braces::default(), |_, _| Ok(()))?;
        }
        self.output.push(Statement::Yield(item, site));
        Ok(())
    }

    /// A `yield_!`, whose value is then in the variable that this returns.
    pub(super) fn resumed(&mut self, suspension: Yield) -> Result<Expr> {
        let mut input = Expr::new(Kind::Input, suspension.site.span);
        input.recursion = suspension.site.own_call.map(|_| Recursion::Input);
        self.suspend(suspension)?;
        let id = self.invent("input", Origin::Operand, &input);
        self.declare(id, None, Some(input))?;
        Ok(self.name(id))
    }

    /// `operand` as something that a state can hold and resume. Its type decides what each call does.
    fn delegate_of(&self, operand: Expr, has_first_input: bool, span: Span) -> Expr {
        let input = self.definition.input_of_a_delegate(has_first_input);
        let held = build::method(operand, "__coro_delegate", span);
        let turbofish = Some(syn::parse_quote!(::<#input, _>));
        let asked = build::method_with(held, "__coro_resumed_with", turbofish, None, span);
        let steps = [
            "__coro_can_resume",
            "__coro_iterable",
            "__coro_source",
            "__coro_savable",
            "__coro_converted",
        ];
        let count = if self.definition.serde {
            steps.len()
        } else {
            2
        };
        (steps[..count].iter()).fold(asked, |value, step| build::method(value, step, span))
    }

    pub(super) fn delegate(
        &mut self,
        delegation: Yield,
        first: Option<Expr>,
        destination: Destination,
    ) -> Result<()> {
        let Yield { value, site } = delegation;
        let (span, may_be_own) = (site.span, site.own_call.is_some());
        let unit = || build::tokens(quote_spanned!(span=> ()), span);
        let child = value.unwrap_or_else(unit);
        let delegate = self
            .variables
            .invent("yield_from", Origin::Delegate, child.span);
        let [input, item, result] = ["input", "item", "result"]
            .map(|role| self.variables.invent(role, Origin::Operand, span));
        if self.resumes_unit() {
            self.variables[input].shape = self.variables.input_shape;
        }

        // With one span for all of it, rustc says only once that the operand is not a coroutine.
        let borrow = build::borrow(self.name_at(delegate, span), true, span);
        let (resume, operands): (&[&str], _) = match may_be_own {
            true => (
                &["__coro", "recursion", "resume"],
                vec![
                    borrow,
                    build::tokens(quote!(__link), span),
                    self.name(input),
                ],
            ),
            false => (
                &["", "coro", "Coroutine", "resume"],
                vec![borrow, self.name(input)],
            ),
        };
        let step = build::call(build::path(resume, span), operands, span);
        let mut value = self.name(item);
        value.recursion = may_be_own.then_some(Recursion::Item);
        let value = Some(value);
        let mut pass_on = Expr::new(Kind::Yield(Box::new(Yield { value, site })), span);
        let has_first_input = first.is_some();
        if !has_first_input && self.definition.may_drop_inputs() {
            pass_on = build::method_with(
                self.name(delegate),
                "__coro_pass",
                None,
                Some(pass_on),
                span,
            );
        }
        let label = self.new_label();
        let [item_pattern, result_pattern] =
            [item, result].map(|id| build::binding(&self.variables, id, None));
        let arms = vec![
            build::arm(
                build::variant(quote!(__coro::CoroutineState::Yielded), item_pattern),
                None,
                build::assign(self.name(input), pass_on),
            ),
            build::arm(
                build::variant(quote!(__coro::CoroutineState::Complete), result_pattern),
                None,
                build::breaking(None, label, Some(self.name(result))),
            ),
        ];
        let rounds = build::endless(None, label, build::matching(step, arms));

        self.scoped(Braces::default(), |this, _| {
            let mut child = this.residual(child)?;
            this.watch_value(&mut child, Lifespan::Statement)?;
            this.note_receiver(&child);
            if !may_be_own {
                let operand = build::parenthesised(build::braced(child, span), span);
                child = this.delegate_of(operand, has_first_input, span);
            }
            this.declare(delegate, None, Some(child))?;
            let mut first = this.residual(first.unwrap_or_else(unit))?;
            this.watch_value(&mut first, Lifespan::Statement)?;
            if may_be_own {
                let variant = build::path(&["__coro", "recursion", "Input", "Resume"], span);
                first = build::call(variant, vec![first], span);
            }
            this.declare(input, None, Some(first))?;
            this.lower(rounds, destination)
        })
    }
}
