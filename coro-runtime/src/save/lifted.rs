//! The first-order form: a state, and a function that captures nothing and so needs no saving.

use super::layout::{Layout, live};
use super::{Refusal, Save, read, write};
#[cfg(feature = "alloc")]
use crate::machine::recursion::{Calling, Frame};
use crate::machine::support::machine::{Closure, State, Type, Verdict, any};
use crate::machine::support::{Inspect, Step};
use crate::{CoroutineState, Machine, Status};
use core::marker::PhantomData;
use serde_core::{Deserializer, Serializer};

/// A proof that one closure type captures nothing.
///
/// It is a type and not a value, because a load starts from types alone.
///
/// # Safety
/// `Function` must be a function, a function pointer or a closure that captures nothing.
pub unsafe trait Lifted {
    type Function;
}

/// Turns the marker of a closure's type into a value whose type is [`Lifted`] for that closure.
#[doc(hidden)]
#[macro_export]
macro_rules! __lifted {
    ($marker:expr) => {
        match $marker {
            __marker => {
                struct Proof<F>($crate::__private::machine::Type<F>);
                // SAFETY: no code outside these braces can name `Proof`, so the only `Proof<F>` that
                // it can refer to is the one below, and `Type` makes it invariant. That `F` can be
                // called, which rules out `!`, and it coerces to a function pointer.
                unsafe impl<F> $crate::__private::machine::save::Lifted for Proof<F> {
                    type Function = F;
                }
                let __closure = $crate::__private::machine::save::callable(&__marker);
                let _: fn(_, _) -> _ = __closure;
                Proof(__marker)
            }
        }
    };
}

pub fn callable<S, R, O, F: FnOnce(S, R) -> O>(_: &Type<F>) -> F {
    any()
}

fn function<P: Lifted>() -> P::Function {
    const { assert!(size_of::<P::Function>() == 0) };
    // SAFETY: by `Lifted` and its size, the type is that of a function or of a closure that captures
    // nothing. Such a type has exactly one value, which has no bytes and owns nothing.
    unsafe { core::mem::zeroed() }
}

/// A machine whose closure `P` vouches for, and whose state `L` describes.
pub struct Saving<S, P: Lifted, L>(Closure<S, P::Function>, PhantomData<fn() -> L>);

/// As `judged`. The closure's type also gives the proof and the layout.
#[inline(always)]
pub fn saving<S, F, V: Verdict, P: Lifted<Function = F>, L>(
    machine: Machine<Closure<S, F>>,
    _: impl FnOnce(&S, Type<F>) -> (V, P, L),
) -> Machine<V::Judged<Saving<S, P, L>>> {
    Machine(V::judge(Saving(machine.0, PhantomData)))
}

impl<S: Clone, P: Lifted<Function: Clone>, L> Clone for Saving<S, P, L> {
    #[inline]
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<S: State, P: Lifted, L> Inspect for Saving<S, P, L> {
    const NAME: &'static str = S::NAME;

    #[inline]
    fn status(&self) -> Status {
        self.0.status()
    }
}

#[diagnostic::do_not_recommend]
impl<S: State, R, P: Lifted, L> Step<R> for Saving<S, P, L>
where
    Closure<S, P::Function>: Step<R>,
{
    type Yield = <Closure<S, P::Function> as Step<R>>::Yield;
    type Return = <Closure<S, P::Function> as Step<R>>::Return;

    #[inline(always)]
    fn step(&mut self, input: R) -> Option<CoroutineState<Self::Yield, Self::Return>> {
        self.0.step(input)
    }
}

#[cfg(feature = "alloc")]
impl<S: State + Calling, P: Lifted, L> Frame for Saving<S, P, L> {
    type State = S;

    #[inline(always)]
    fn state(&mut self) -> &mut S {
        &mut self.0.state
    }

    #[inline(always)]
    fn with_state(&self, state: S) -> Self {
        let advance = function::<P>();
        Self(Closure { state, advance }, PhantomData)
    }
}

impl<S: State, P: Lifted, L: Layout<S>> Save for Saving<S, P, L> {
    #[inline]
    fn save<W: Serializer>(&self, serializer: W) -> Result<W::Ok, W::Error> {
        write::write::<S, L, W>(&self.0.state, serializer)
    }

    #[inline]
    fn load<'de, D: Deserializer<'de>>(
        deserializer: D,
        refusal: &mut Option<Refusal>,
    ) -> Result<Self, D::Error> {
        let mut state: Option<S> = None;
        read::read::<S, L, D>(deserializer, &mut state, refusal)?;
        Self::around(&mut state)
    }
}

impl<S, P: Lifted, L> Saving<S, P, L> {
    /// A frame of its own, so that its copies of the state are not on the stack while that is read.
    #[inline]
    fn around<E>(state: &mut Option<S>) -> Result<Self, E> {
        let state: S = live(state);
        let advance: P::Function = function::<P>();
        Ok(Self(Closure { state, advance }, PhantomData))
    }
}
