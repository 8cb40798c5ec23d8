//! Joins a generated state type and a generated closure into a [`Step`].

use super::Machine;
use super::outcome::Outcome;
use super::support::{Inspect, Step};
use crate::{CoroutineState, Status};
use core::mem;

/// The generated enum: the instruction pointer, with what each position holds.
pub trait State: Sized {
    /// That of the coroutine.
    const NAME: &'static str;
    const COMPLETE: Self;
    const PANICKED: Self;
    /// A fallible generator has yielded its error, and completes at the next resume.
    const FAILED: Self = Self::COMPLETE;

    fn status(&self) -> Status;

    #[inline(always)]
    fn has_failed(&self) -> bool {
        false
    }
}

/// Implements [`State`] for an enum that has the variants `Complete` and `Panicked`.
#[doc(hidden)]
#[macro_export]
macro_rules! __state {
    ($state:ident($($field:ident),*), $name:literal $(, $failed:ident)?) => {
        impl<$($field),*> $crate::__private::machine::State for $state<$($field),*> {
            const NAME: &'static str = $name;
            const COMPLETE: Self = Self::Complete;
            const PANICKED: Self = Self::Panicked;

            #[inline]
            fn status(&self) -> $crate::Status {
                match self {
                    Self::Complete => $crate::Status::Complete,
                    Self::Panicked => $crate::Status::Panicked,
                    _ => $crate::Status::Suspended,
                }
            }

            $(
                const FAILED: Self = Self::$failed;

                #[inline(always)]
                fn has_failed(&self) -> bool {
                    ::core::matches!(self, Self::$failed)
                }
            )?
        }
    };
}

/// The paper's closure, with its environment kept where it can be inspected, cloned and saved.
#[derive(Clone)]
pub struct Closure<S, F> {
    pub(crate) state: S,
    pub(crate) advance: F,
}

#[inline(always)]
pub fn new<S, R, O, F: FnMut(&mut S, R) -> O>(state: S, advance: F) -> Machine<Closure<S, F>> {
    Machine(Closure { state, advance })
}

impl<S: State, F> Inspect for Closure<S, F> {
    const NAME: &'static str = S::NAME;

    #[inline]
    fn status(&self) -> Status {
        self.state.status()
    }
}

#[diagnostic::do_not_recommend]
impl<S: State, R, O: Outcome, F: FnMut(&mut S, R) -> O> Step<R> for Closure<S, F> {
    type Yield = O::Yield;
    type Return = O::Return;

    #[inline(always)]
    fn step(&mut self, input: R) -> Option<CoroutineState<O::Yield, O::Return>> {
        let guard: PoisonOnUnwind<'_, S> = PoisonOnUnwind(&mut self.state);
        let outcome: O = (self.advance)(guard.0, input);
        mem::forget(guard);
        outcome.settle(&mut self.state)
    }
}

/// Drops what a loop keeps in the state after the step's own locals, which are younger.
struct PoisonOnUnwind<'a, S: State>(&'a mut S);

impl<S: State> Drop for PoisonOnUnwind<'_, S> {
    #[inline(always)]
    fn drop(&mut self) {
        *self.0 = S::PANICKED;
    }
}

/// Drops what is left in `state`. If a destructor panics, the coroutine has panicked.
#[inline(always)]
pub(crate) fn end<S: State>(state: &mut S, last: S) {
    if mem::needs_drop::<S>() {
        let guard: PoisonOnUnwind<'_, S> = PoisonOnUnwind(state);
        *guard.0 = S::PANICKED;
        mem::forget(guard);
    }
    put(state, last);
}

/// Overwrites a variant that holds nothing, without the call to drop it.
#[inline(always)]
pub fn put<S>(state: &mut S, next: S) {
    mem::forget(mem::replace(state, next));
}

/// As `mem::forget`, for a variant that holds nothing. Lints would remark on the original.
#[inline(always)]
pub fn forget<S>(empty: S) {
    mem::forget(empty);
}

/// As `mem::drop`, for the same reason.
#[inline(always)]
pub fn drop<T>(_: T) {}

/// The field of a variant that is never made, and that leaves its enum no subtypes. rustc would
/// otherwise relate each of the enum's parameters to a new type wherever a variant is stored.
pub type Invariant<T> = (
    core::convert::Infallible,
    core::marker::PhantomData<fn(T) -> T>,
);

/// How control comes into a loop that contains yields.
pub enum Enter<H, R> {
    /// At its head, with the variables that are not kept in the state.
    Head(H),
    /// At the yield that the state names, with the resume value.
    Resume(R),
}

/// The left side of an assignment, which comes first in the text and runs last.
#[inline(always)]
pub fn afterwards<'a>(rest: crate::never::Never) -> &'a mut () {
    rest
}

/// Stands where generated code cannot arrive. It cannot unwind, so a step needs no landing pad for it.
#[cold]
#[inline(never)]
pub extern "C" fn never() -> ! {
    unreachable!("a coroutine's state does not match its position")
}

/// A value of any type, for code that is only there to be type-checked.
pub fn any<T>() -> T {
    never()
}

/// What a `yield_from!` in such code would evaluate to.
pub fn result_of<R, C: crate::Coroutine<R>>(_: C, _: R) -> C::Return {
    never()
}

/// A value of the same type as another, in such code.
pub fn like<T>(_: &T) -> T {
    never()
}

/// Its `else` holds code that is only there to make the borrow checker's errors carry advice.
pub const FOR_REAL: bool = true;
