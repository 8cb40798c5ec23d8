//! Joins a generated state type and a generated closure into a [`Step`].

use super::Machine;
use super::outcome::Outcome;
use super::support::{Inspect, Step};
use crate::{CoroutineState, Status};
use core::mem;

/// The generated enum: the instruction pointer, with what each position holds.
pub trait Named {
    /// That of the coroutine.
    const NAME: &'static str;
}

/// A position in the body, or one of the ways in which it can have ended.
#[derive(Clone)]
pub enum Life<P> {
    At(P),
    /// A fallible generator has yielded its error, and completes at the next resume.
    Failed,
    Complete,
    Panicked,
}

/// A [`Life`], for code that need not know the positions.
pub trait State: Sized {
    const NAME: &'static str;
    const FAILED: Self;
    const COMPLETE: Self;
    const PANICKED: Self;

    fn has_failed(&self) -> bool;
    fn status(&self) -> Status;
}

impl<P: Named> State for Life<P> {
    const NAME: &'static str = P::NAME;
    const FAILED: Self = Self::Failed;
    const COMPLETE: Self = Self::Complete;
    const PANICKED: Self = Self::Panicked;

    #[inline(always)]
    fn has_failed(&self) -> bool {
        matches!(self, Self::Failed)
    }

    #[inline]
    fn status(&self) -> Status {
        match self {
            Self::At(_) | Self::Failed => Status::Suspended,
            Self::Complete => Status::Complete,
            Self::Panicked => Status::Panicked,
        }
    }
}

/// The paper's closure, with its environment kept where it can be inspected, cloned and saved.
#[derive(Clone)]
pub struct Closure<S, F> {
    pub(crate) state: S,
    pub(crate) advance: F,
}

#[inline(always)]
pub fn new<P, R, O, F>(start: P, advance: F) -> Machine<Closure<Life<P>, F>>
where
    F: FnMut(&mut Life<P>, R) -> O,
{
    let state = Life::At(start);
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
