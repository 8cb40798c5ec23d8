//! `?` in a linked state machine, whose error is yielded as a `Signal` like any other item.

use core::ops::ControlFlow;

use super::linked::Signal;
use crate::CoroutineState;
use crate::fallible::{Exit, Fallible};
use crate::machine::support::machine::{Outcome, State, UntilError, fail};

impl<Y: Fallible, R, S> Fallible for Signal<'_, Y, R, S> {
    type With<U> = Y::With<U>;

    #[inline(always)]
    fn succeed<U>(value: U) -> Y::With<U> {
        Y::succeed(value)
    }
}

/// Lets each type that `?` works on end a linked machine. `$with` is the form of `$item` that holds
/// a step as its success, and `$unit` the one that holds nothing.
macro_rules! outcome {
    ([$($parameter:ident),*] $item:ty, $unit:ty, $with:ty, $success:path, $failure:pat => $again:expr) => {
        impl<'a, $($parameter,)* R, S> Outcome for $with {
            type Yield = Signal<'a, $item, R, S>;
            type Return = ();

            #[inline(always)]
            fn settle(self, state: &mut impl State) -> Option<CoroutineState<Self::Yield, ()>> {
                match self {
                    $success(stepped) => stepped.settle(state),
                    $failure => fail(state, Signal::item($again)),
                }
            }
        }

        impl<'a, $($parameter,)* R, S> Exit<Signal<'a, $item, R, S>> for $unit {
            #[inline(always)]
            fn split(self) -> Result<(), Signal<'a, $item, R, S>> {
                Exit::<$item>::split(self).map_err(Signal::item)
            }
        }
    };
}

type Step<'a, Y, R, S> = UntilError<Signal<'a, Y, R, S>>;

outcome!(
    [A, E] Result<A, E>, Result<(), E>, Result<Step<'a, Result<A, E>, R, S>, E>,
    Ok, Err(error) => Err(error)
);
outcome!([A] Option<A>, Option<()>, Option<Step<'a, Option<A>, R, S>>, Some, None => None);
outcome!(
    [B, A] ControlFlow<B, A>, ControlFlow<B>, ControlFlow<B, Step<'a, ControlFlow<B, A>, R, S>>,
    ControlFlow::Continue, ControlFlow::Break(reason) => ControlFlow::Break(reason)
);
