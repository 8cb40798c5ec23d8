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
use crate::machine::hir::{Expr, Kind, Lifespan, Origin, Shape, Site, Yield, build};
use crate::machine::refusal::Result;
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
            let local = build::local(
                build::binding(&self.variables, id, self.definition.written_yield_type()),
                Some(value),
            );
            self.output.push(Statement::Item(local));
            self.scoped(Braces::default(), |_, _| Ok(()))?;
        }
        self.output.push(Statement::Yield(item, site));
        Ok(())
    }

    /// A `yield_!`, whose value is then in the variable that this returns.
    pub(super) fn resumed(&mut self, suspension: Yield) -> Result<Expr> {
        let input = Expr::new(Kind::Input, suspension.site.span);
        self.suspend(suspension)?;
        let id = self.invent("input", Origin::Operand, &input);
        self.declare(id, None, Some(input))?;
        Ok(self.name(id))
    }

    pub(super) fn delegate(
        &mut self,
        delegation: Yield,
        first: Option<Expr>,
        destination: Destination,
    ) -> Result<()> {
        let Yield { value, site } = delegation;
        let span = site.span;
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
        let resume = build::path(&["", "coro", "Coroutine", "resume"], span);
        let borrow = build::borrow(self.name_at(delegate, span), true, span);
        let step = build::call(resume, vec![borrow, self.name(input)], span);
        let value = Some(self.name(item));
        let pass_on = Expr::new(Kind::Yield(Box::new(Yield { value, site })), span);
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
            let child = build::parenthesised(build::braced(child, span), span);
            this.declare(
                delegate,
                None,
                Some(build::method(child, "__coro_delegate", span)),
            )?;
            let mut first = this.residual(first.unwrap_or_else(unit))?;
            this.watch_value(&mut first, Lifespan::Statement)?;
            this.declare(input, None, Some(first))?;
            this.lower(rounds, destination)
        })
    }
}
