//! Takes the guards that yield out of a `match`.
//!
//! A guard may not move what its pattern binds, so nothing is bound while one is suspended: each use
//! of a binding matches the scrutinee again. The arms up to the last such guard become a chain of
//! `if`s. The `match` that ends it has every pattern, so rustc still checks that they cover all cases.
//!
//! ```text
//! match v {                            if matches(v, Some(n)) && yield_!(n of v) {
//!     Some(n) if yield_!(n) => A,          match v { Some(n) => A, _ => never() }
//!     _ => B,                     =>   } else {
//! }                                        match v { Some(n) if false => never(), _ => B }
//!                                      }
//! ```

mod alternatives;
mod rematch;

use super::Desugarer;
use crate::machine::hir::{ArmHead, Expr, Kind, Operator, Origin, build};
use crate::machine::refusal::Result;
use rematch::Rematch;

pub(super) fn suspends(head: &ArmHead) -> bool {
    head.guard.as_ref().is_some_and(|it| it.suspends)
}

/// An arm of our own, about which the user is not to be warned.
fn quiet(mut arm: (ArmHead, Expr)) -> (ArmHead, Expr) {
    let allow = syn::parse_quote!(#[allow(unused_variables, unreachable_patterns, clippy::all)]);
    arm.0.attributes.push(allow);
    arm
}

impl Desugarer<'_> {
    /// What means the same as a `match`, and has no yield in a guard.
    pub(super) fn without_guards(
        &mut self,
        mut scrutinee: Expr,
        mut arms: Vec<(ArmHead, Expr)>,
    ) -> Result<Expr> {
        self.make_repeatable(&mut scrutinee)?;
        if let Some(id) = scrutinee
            .variable()
            .filter(|_| self.drops_on_time() && self.is_operand(&scrutinee))
        {
            // It lasts to the end of the `match`, as what the patterns leave of it must.
            self.variables[id].origin = Origin::Extended;
            self.check_kept(id, scrutinee.span);
        }
        let mut value = scrutinee.clone();
        self.make_rvalue(&mut value);
        let last_to_yield = arms.iter().rposition(|(head, _)| suspends(head));
        let mut last = arms.split_off(last_to_yield.map_or(0, |it| it + 1));
        let mut links = Vec::new();
        for (index, (mut head, body)) in arms.into_iter().enumerate() {
            let guard = head.guard.take();
            let mut rematch = Rematch::new(self, &scrutinee, &head.pattern);
            let never_holds = guard.as_ref().map(|_| build::boolean(false));
            last.insert(
                index,
                quiet(build::arm(rematch.copy(), never_holds, build::never())),
            );
            if guard.is_some() {
                // Its bindings may have been used in the guard alone.
                head.attributes
                    .push(syn::parse_quote!(#[allow(unused_variables)]));
            }
            let other = quiet(build::arm(build::wildcard(), None, build::never()));
            links.push((
                rematch.test(guard)?,
                build::matching(value.clone(), vec![(head, body), other]),
            ));
        }
        let link = |otherwise, (test, then)| build::conditional(test, then, Some(otherwise));
        Ok(links
            .into_iter()
            .rev()
            .fold(build::matching(value, last), link))
    }

    /// Makes `place` something that can be evaluated many times.
    pub(super) fn make_repeatable(&mut self, place: &mut Expr) -> Result<()> {
        match &mut place.kind {
            Kind::Variable(_) => Ok(()),
            Kind::Leaf(leaf) if matches!(**leaf, syn::Expr::Path(_)) => Ok(()),
            Kind::Operation(it) => match it.operator {
                Operator::Pure => Ok(()),
                Operator::Paren | Operator::Field(_) | Operator::Deref => {
                    self.make_repeatable(&mut it.operands[0])
                }
                _ => self.spill(place, "scrutinee"),
            },
            _ => self.spill(place, "scrutinee"),
        }
    }
}
