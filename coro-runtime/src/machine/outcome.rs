//! What the generated closure returns.
//!
//! A body that uses `?` returns its [`Stepped`] inside the `Result`, `Option` or `ControlFlow` that
//! the function declares, so that `?` and a macro's hidden `return Err(..)` run as written.

use super::closure::{State, end};
use crate::CoroutineState;
use crate::fallible::Fallible;
use core::ops::ControlFlow;

pub enum Stepped<Y, T> {
    Yielded(Y),
    Complete(T),
    /// It had completed or panicked before.
    Over,
}

/// The [`Stepped`] of a generator that yields its first error and ends.
pub struct UntilError<Y>(pub Stepped<Y, ()>);

pub trait Outcome {
    type Yield;
    type Return;

    /// Ends `state` if the step has ended the coroutine.
    fn settle(self, state: &mut impl State) -> Option<CoroutineState<Self::Yield, Self::Return>>;
}

impl<Y, T> Outcome for Stepped<Y, T> {
    type Yield = Y;
    type Return = T;

    #[inline(always)]
    fn settle(self, state: &mut impl State) -> Option<CoroutineState<Y, T>> {
        match self {
            Self::Yielded(item) => Some(CoroutineState::Yielded(item)),
            Self::Complete(result) => {
                end(state, State::COMPLETE);
                Some(CoroutineState::Complete(result))
            }
            Self::Over => None,
        }
    }
}

impl<Y> Outcome for UntilError<Y> {
    type Yield = Y;
    type Return = ();

    #[inline(always)]
    fn settle(self, state: &mut impl State) -> Option<CoroutineState<Y, ()>> {
        match self.0 {
            Stepped::Over if state.has_failed() => Stepped::Complete(()).settle(state),
            stepped => stepped.settle(state),
        }
    }
}

/// Ends a step with the error of a `?`, which is the last item.
#[inline(always)]
pub(crate) fn fail<Y>(state: &mut impl State, error: Y) -> Option<CoroutineState<Y, ()>> {
    end(state, State::FAILED);
    Some(CoroutineState::Yielded(error))
}

/// `stepped` as a success, in the fallible type that it completes with.
#[inline(always)]
pub fn trying<Y, T: Fallible>(stepped: Stepped<Y, T>) -> T::With<Stepped<Y, T>> {
    T::succeed(stepped)
}

/// `stepped` as a success, in the fallible type that it yields.
#[inline(always)]
pub fn until_error<Y: Fallible>(stepped: Stepped<Y, ()>) -> Y::With<UntilError<Y>> {
    Y::succeed(UntilError(stepped))
}

/// A type that `?` works on, whose success is an `S`.
pub trait Success<S> {
    fn success(value: S) -> Self;
}

impl Success<()> for () {
    #[inline(always)]
    fn success((): ()) {}
}

/// Implements [`Outcome`] for one type that `?` works on, holding either kind of step.
macro_rules! outcome {
    ($ty:ident [$($before:ident)?] [$($after:ident)?], $success:path, $failure:pat => $again:expr) => {
        impl<$($before,)? S $(,$after)?> Success<S> for $ty<$($before,)? S $(,$after)?> {
            #[inline(always)]
            fn success(value: S) -> Self {
                $success(value)
            }
        }

        impl<$($before,)? Y, A $(,$after)?> Outcome
            for $ty<$($before,)? Stepped<Y, $ty<$($before,)? A $(,$after)?>> $(,$after)?>
        {
            type Yield = Y;
            type Return = $ty<$($before,)? A $(,$after)?>;

            #[inline(always)]
            fn settle(self, state: &mut impl State) -> Option<CoroutineState<Y, Self::Return>> {
                match self {
                    $success(stepped) => stepped.settle(state),
                    $failure => Stepped::Complete($again).settle(state),
                }
            }
        }

        impl<$($before,)? A $(,$after)?> Outcome
            for $ty<$($before,)? UntilError<$ty<$($before,)? A $(,$after)?>> $(,$after)?>
        {
            type Yield = $ty<$($before,)? A $(,$after)?>;
            type Return = ();

            #[inline(always)]
            fn settle(self, state: &mut impl State) -> Option<CoroutineState<Self::Yield, ()>> {
                match self {
                    $success(stepped) => stepped.settle(state),
                    $failure => fail(state, $again),
                }
            }
        }
    };
}

outcome!(Result [] [E], Ok, Err(error) => Err(error));
outcome!(Option [] [], Some, None => None);
outcome!(ControlFlow [B] [], ControlFlow::Continue, ControlFlow::Break(reason) => ControlFlow::Break(reason));
