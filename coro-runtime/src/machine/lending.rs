//! Gives the generated closure a signature that takes a fresh borrow at each call.

use super::Machine;
use super::closure::Closure;

/// Names a step's input and output for each choice of the loan's lifetimes. Only a `dyn` type.
pub trait Loan<'a, 'b, 'c, 'd> {
    type Input;
    type Output;
}

/// A closure that takes a loan of these lifetimes. rustc infers a closure's signature from this.
pub trait Borrower<'a, 'b, 'c, 'd, S, L: Loan<'a, 'b, 'c, 'd> + ?Sized>:
    FnMut(&mut S, L::Input) -> L::Output
{
}

impl<'a, 'b, 'c, 'd, S, L, F> Borrower<'a, 'b, 'c, 'd, S, L> for F
where
    L: Loan<'a, 'b, 'c, 'd> + ?Sized,
    F: FnMut(&mut S, L::Input) -> L::Output,
{
}

#[inline(always)]
pub fn lending<L, S, F>(state: S, advance: F) -> Machine<Closure<S, F>>
where
    L: for<'a, 'b, 'c, 'd> Loan<'a, 'b, 'c, 'd> + ?Sized,
    F: for<'a, 'b, 'c, 'd> Borrower<'a, 'b, 'c, 'd, S, L>,
{
    Machine(Closure { state, advance })
}
