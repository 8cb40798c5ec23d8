//! `?` in a linked state machine, whose error is yielded as a `Signal` like any other item.

use core::ops::ControlFlow;

use super::linked::Signal;
use crate::CoroutineState;
use crate::fallible::Fallible;
use crate::machine::support::machine::{Outcome, State, UntilError, end};

impl<Y: Fallible, R, S> Fallible for Signal<'_, Y, R, S> {
    type With<U> = Y::With<U>;

    #[inline(always)]
    fn succeed<U>(value: U) -> Y::With<U> {
        Y::succeed(value)
    }

    #[inline(always)]
    fn split<U>(outcome: Y::With<U>) -> Result<U, Self> {
        Y::split(outcome).map_err(Self::item)
    }
}

/// Makes a step's outcome of `$with`, the form of `$item` that holds the step as its success.
macro_rules! outcome {
    ([$($parameter:ident),*] $item:ty, $with:ty) => {
        impl<'a, $($parameter,)* R, S> Outcome for $with {
            type Yield = Signal<'a, $item, R, S>;
            type Return = ();

            #[inline(always)]
            fn settle(self, state: &mut impl State) -> Option<CoroutineState<Self::Yield, ()>> {
                match <Self::Yield as Fallible>::split(self) {
                    Ok(UntilError(stepped)) => stepped.settle(state),
                    Err(failure) => {
                        end(state, State::failed());
                        Some(CoroutineState::Yielded(failure))
                    }
                }
            }
        }
    };
}

type Step<'a, Y, R, S> = UntilError<Signal<'a, Y, R, S>>;

outcome!([A, E] Result<A, E>, Result<Step<'a, Result<A, E>, R, S>, E>);
outcome!([A] Option<A>, Option<Step<'a, Option<A>, R, S>>);
outcome!([B, A] ControlFlow<B, A>, ControlFlow<B, Step<'a, ControlFlow<B, A>, R, S>>);
