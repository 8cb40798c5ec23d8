//! A state machine that can also run from its start to its end in one call.

use super::Machine;
use super::closure::{Closure, State};
use super::outcome::{Outcome, Stepped};
use super::support::{Inspect, Step};
use crate::{CoroutineState, Status};

/// Does nothing, in a way that only LLVM sees through. So rustc leaves a loop the one back edge that
/// a plain loop has. Given several, LLVM splits it in two, and then neither unrolls nor vectorises it.
pub const END_ROUND: extern "C" fn() = nothing;

#[inline(always)]
extern "C" fn nothing() {}

pub struct Draining<S, F, D> {
    closure: Closure<S, F>,
    /// Does nothing, and says [`Stepped::Over`], unless the state is the start.
    drain: D,
}

#[inline(always)]
pub fn draining<S, F, D, Y>(machine: Machine<Closure<S, F>>, drain: D) -> Machine<Draining<S, F, D>>
where
    F: FnMut(&mut S, ()) -> Stepped<Y, ()>,
    D: FnMut(&mut S, &mut dyn FnMut(Y)) -> Stepped<Y, ()>,
{
    Machine(Draining {
        closure: machine.0,
        drain,
    })
}

impl<S: State, F, D> Inspect for Draining<S, F, D> {
    const NAME: &'static str = S::NAME;

    #[inline]
    fn status(&self) -> Status {
        self.closure.status()
    }
}

#[diagnostic::do_not_recommend]
impl<S: State, F, D, Y> Step<()> for Draining<S, F, D>
where
    F: FnMut(&mut S, ()) -> Stepped<Y, ()>,
    D: FnMut(&mut S, &mut dyn FnMut(Y)) -> Stepped<Y, ()>,
{
    type Yield = Y;
    type Return = ();

    #[inline(always)]
    fn step(&mut self, (): ()) -> Option<CoroutineState<Y, ()>> {
        self.closure.step(())
    }

    #[inline(always)]
    fn drain(&mut self, mut sink: impl FnMut(Y)) {
        let state: &mut S = &mut self.closure.state;
        (self.drain)(state, &mut sink).settle(state);
    }
}
