//! Lets a held value that `clone` or `serde` cannot copy fail the build once, at its variable.
//!
//! Method resolution gives each held type a verdict, in a closure that is never called. After a
//! refusal the machine becomes a [`Rejected`], which has every trait, so that no second error follows.

use super::Machine;
use super::closure::{Closure, any, never};
use super::marker::{Released, Type};
use super::support::{Inspect, Step};
use crate::{CoroutineState, Status};
use core::marker::PhantomData;

#[derive(Clone, Copy)]
pub struct Accepted;

#[derive(Clone, Copy)]
pub struct Refused;

impl Accepted {
    /// The verdict on everything so far, and the one to report for `next`.
    pub fn then<V: Copy>(self, next: V) -> (V, V) {
        (next, next)
    }
}

impl Refused {
    /// One value often passes through several variables, so only the first refusal is reported.
    pub fn then<V>(self, _: V) -> (Self, Accepted) {
        (self, Accepted)
    }
}

pub trait Verdict {
    type Judged<S>;

    fn judge<S>(machine: S) -> Self::Judged<S>;
}

impl Verdict for Accepted {
    type Judged<S> = S;

    #[inline(always)]
    fn judge<S>(machine: S) -> S {
        machine
    }
}

impl Verdict for Refused {
    type Judged<S> = Rejected<S>;

    fn judge<S>(_: S) -> Rejected<S> {
        never()
    }
}

/// `machine`, if the closure's type says that its state was accepted.
#[inline(always)]
pub fn judged<S, F, V: Verdict>(
    machine: Machine<Closure<S, F>>,
    _: impl FnOnce(&S) -> V,
) -> Machine<V::Judged<Closure<S, F>>> {
    Machine(V::judge(machine.0))
}

/// The machine of a build that fails.
pub struct Rejected<S>(S);

impl<S> Clone for Rejected<S> {
    fn clone(&self) -> Self {
        never()
    }
}

impl<S: Inspect> Inspect for Rejected<S> {
    const NAME: &'static str = S::NAME;

    fn status(&self) -> Status {
        self.0.status()
    }
}

#[diagnostic::do_not_recommend]
impl<R, S: Step<R>> Step<R> for Rejected<S> {
    type Yield = S::Yield;
    type Return = S::Return;

    fn step(&mut self, input: R) -> Option<CoroutineState<S::Yield, S::Return>> {
        self.0.step(input)
    }
}

/// Where a variable that is not used again waits for the end of its scope.
pub trait Slot: Default {
    type Value;

    fn get(&self) -> Option<&Self::Value>;
    fn filled(value: Self::Value) -> Self;
}

impl<T> Slot for Option<T> {
    type Value = T;

    fn get(&self) -> Option<&T> {
        self.as_ref()
    }

    fn filled(value: T) -> Self {
        Some(value)
    }
}

/// What a [`Released`] holds.
#[derive(Clone)]
pub enum Nothing {}

impl Slot for Released {
    type Value = Nothing;

    fn get(&self) -> Option<&Nothing> {
        None
    }

    fn filled(value: Nothing) -> Self {
        match value {}
    }
}

pub struct Cloning<T>(PhantomData<T>);

impl<T> Type<T> {
    pub fn cloning(&self) -> Cloning<T> {
        any()
    }
}

impl<T: Clone> Cloning<T> {
    pub fn __coro_verdict(self) -> Accepted {
        Accepted
    }
}

/// The verdict where the method above does not apply.
pub trait NotClone: Sized {
    fn __coro_verdict(self) -> Refused {
        Refused
    }
}

impl<T> NotClone for Cloning<T> {}
