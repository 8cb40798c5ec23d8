//! Runs a state machine that delegates to itself, with its frames on one growing stack.
//!
//! A frame does not hold its callee. It leaves the callee's first state in a [`Link`] and suspends
//! with no item. [`Recursive`] then pushes it, runs the callee in its place, and resumes it with the
//! callee's result. `own_calls` decides which calls these are.

use super::Machine;
use super::closure::{Closure, State, never};
use super::marker::{Type, Unset};
use super::outcome::{Outcome, Stepped};
use super::support::{Inspect, Step};
use super::verdict::Rejected;
use crate::{Coroutine, CoroutineState, Status};
use alloc::vec::Vec;
use core::marker::PhantomData;
use core::mem;

/// What a frame is resumed with.
pub enum Input<R, T> {
    /// The resumer's value.
    Resume(R),
    /// The result of the frame's callee.
    Return(T),
}

impl<R, T> Input<R, T> {
    /// The value of a `yield_!`.
    #[inline(always)]
    pub fn resumed(self) -> R {
        match self {
            Self::Resume(input) => input,
            Self::Return(_) => mismatched(),
        }
    }
}

/// Only a save whose frames were rearranged can lead here.
#[cold]
fn mismatched() -> ! {
    panic!("the frames of this recursive coroutine do not fit together")
}

/// Why a frame has suspended.
pub enum Signal<Y, S, R, D> {
    Item(Y),
    /// It calls the frame that starts in this state, with this first input.
    Call(S, R, Type<D>),
}

/// Where a step leaves its call. `D` is the machine's [`Depth`].
pub struct Link<S, R, D> {
    pub(super) start: Option<S>,
    first: Option<R>,
    pub depth: Type<D>,
}

/// Stands in a frame for its callee, whose arguments were an `A`.
pub struct Callee<A>(pub(crate) PhantomData<fn() -> A>);

impl<A> Clone for Callee<A> {
    fn clone(&self) -> Self {
        Self(PhantomData)
    }
}

/// A [`Callee`], or a delegate that has turned out to be another coroutine. `Way` keeps the two apart.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a coroutine that is resumed with `{R}`")]
pub trait Relay<R, T, Y, Way> {
    type Return;

    fn relay<S, D>(
        &mut self,
        link: &mut Link<S, R, D>,
        input: Input<R, T>,
    ) -> CoroutineState<Option<Y>, Self::Return>;
}

impl<A, R, T, Y> Relay<R, T, Y, Deep> for Callee<A> {
    type Return = T;

    #[inline(always)]
    fn relay<S, D>(
        &mut self,
        link: &mut Link<S, R, D>,
        input: Input<R, T>,
    ) -> CoroutineState<Option<Y>, T> {
        match input {
            Input::Resume(_) if link.start.is_none() => mismatched(),
            Input::Resume(first) => {
                link.first = Some(first);
                CoroutineState::Yielded(None)
            }
            Input::Return(result) => CoroutineState::Complete(result),
        }
    }
}

impl<C: Coroutine<R>, R, T> Relay<R, T, C::Yield, ()> for C {
    type Return = C::Return;

    #[inline(always)]
    fn relay<S, D>(
        &mut self,
        _: &mut Link<S, R, D>,
        input: Input<R, T>,
    ) -> CoroutineState<Option<C::Yield>, C::Return> {
        match self.resume(input.resumed()) {
            CoroutineState::Yielded(item) => CoroutineState::Yielded(Some(item)),
            CoroutineState::Complete(result) => CoroutineState::Complete(result),
        }
    }
}

/// Steps the delegate of a `yield_from!` that may be a call of the function itself.
#[inline(always)]
pub fn resume<C: Relay<R, T, Y, Way>, S, R, D, T, Y, Way>(
    delegate: &mut C,
    link: &mut Link<S, R, D>,
    input: Input<R, T>,
) -> CoroutineState<Option<Y>, C::Return> {
    delegate.relay(link, input)
}

/// Ends a step at a `yield_from!`. With no item, the step has made a call.
#[inline(always)]
pub fn relayed<Y, T>(item: Option<Y>) -> Stepped<Y, T> {
    match item {
        Some(item) => Stepped::Yielded(item),
        None => Stepped::Over,
    }
}

/// What the closure of a recursive machine returns.
pub struct Linked<O, S, R, D>(O, Link<S, R, D>);

/// Runs the code of a step with an empty link.
#[inline(always)]
pub fn linked<O, S, R, T, D>(
    state: &mut S,
    input: Input<R, T>,
    step: impl FnOnce(&mut S, Input<R, T>, &mut Link<S, R, D>) -> O,
) -> Linked<O, S, R, D> {
    let mut link = Link {
        start: None,
        first: None,
        depth: Type::INFERRED,
    };
    Linked(step(state, input, &mut link), link)
}

impl<O: Outcome, S, R, D> Outcome for Linked<O, S, R, D> {
    type Yield = Signal<O::Yield, S, R, D>;
    type Return = O::Return;

    #[inline(always)]
    fn settle(self, state: &mut impl State) -> Option<CoroutineState<Self::Yield, O::Return>> {
        let Self(outcome, link) = self;
        Some(match outcome.settle(state) {
            Some(CoroutineState::Yielded(item)) => CoroutineState::Yielded(Signal::Item(item)),
            Some(CoroutineState::Complete(result)) => CoroutineState::Complete(result),
            None => CoroutineState::Yielded(Signal::Call(link.start?, link.first?, link.depth)),
        })
    }
}

/// The state of a recursive machine.
pub trait Calling {
    /// Whether it will only pass its callee's result on, and has nothing to drop.
    fn is_at_a_tail_call(&self) -> bool;
}

/// Whether nothing happens when `value` is dropped.
#[inline(always)]
pub fn is_inert<T>(_value: &T) -> bool {
    !mem::needs_drop::<T>()
}

/// One activation of the function: a state, with the code that steps it.
pub trait Frame: Inspect {
    type State: State + Calling;

    fn state(&mut self) -> &mut Self::State;
    /// A frame of the same code.
    fn with_state(&self, state: Self::State) -> Self;
}

impl<S: State + Calling, F: Copy> Frame for Closure<S, F> {
    type State = S;

    #[inline(always)]
    fn state(&mut self) -> &mut S {
        &mut self.state
    }

    #[inline(always)]
    fn with_state(&self, state: S) -> Self {
        let advance = self.advance;
        Self { state, advance }
    }
}

impl<F: Frame> Frame for Rejected<F> {
    type State = F::State;

    fn state(&mut self) -> &mut F::State {
        never()
    }

    fn with_state(&self, _: F::State) -> Self {
        never()
    }
}

/// [`Deep`] if some call is of the function itself. Otherwise the machine needs no stack.
pub trait Depth {
    type Callers<F>: Callers<F>;
}

pub enum Deep {}

impl Depth for Deep {
    type Callers<F> = Stack<F>;
}

impl Depth for Unset {
    type Callers<F> = NoCallers;
}

/// The frames that wait for a callee.
pub trait Callers<F>: Default {
    const CAN_GROW: bool;

    fn push(&mut self, frame: F);
    fn pop(&mut self) -> Option<F>;
}

#[derive(Clone, Default)]
pub struct NoCallers;

impl<F> Callers<F> for NoCallers {
    const CAN_GROW: bool = false;

    fn push(&mut self, _: F) {
        never()
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<F> {
        None
    }
}

/// The outermost is first.
#[derive(Clone)]
pub struct Stack<F>(pub(crate) Vec<F>);

impl<F> Default for Stack<F> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<F> Callers<F> for Stack<F> {
    const CAN_GROW: bool = true;

    #[inline(always)]
    fn push(&mut self, frame: F) {
        // The vector grows by value, so that the machine's address does not escape and keep its
        // innermost frame out of registers.
        if self.0.len() == self.0.capacity() {
            self.0 = grown(mem::take(&mut self.0));
        }
        // SAFETY: a vector's length is at most its capacity, and `grown` leaves room for one more.
        unsafe { core::hint::assert_unchecked(self.0.len() < self.0.capacity()) };
        self.0.push(frame);
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<F> {
        self.0.pop()
    }
}

#[cold]
#[inline(never)]
fn grown<F>(mut frames: Vec<F>) -> Vec<F> {
    frames.reserve(1);
    frames
}

impl<F> Drop for Stack<F> {
    #[inline]
    fn drop(&mut self) {
        // A `Vec` drops its first item first, and goes on after a destructor panics.
        if mem::needs_drop::<F>() {
            self.0.reverse();
        }
    }
}

/// A machine whose frames are `F`s that complete with a `T`.
pub struct Recursive<F, C, T> {
    /// It comes first, to be dropped first.
    pub(crate) innermost: F,
    pub(crate) callers: C,
    result: PhantomData<fn() -> T>,
}

impl<F, C, T> Recursive<F, C, T> {
    #[inline(always)]
    pub(crate) fn new(innermost: F, callers: C) -> Self {
        Self {
            innermost,
            callers,
            result: PhantomData,
        }
    }
}

#[inline(always)]
pub fn recursive<F, R, Y, S, D: Depth, T>(
    Machine(innermost): Machine<F>,
) -> Machine<Recursive<F, D::Callers<F>, T>>
where
    F: Step<Input<R, T>, Yield = Signal<Y, S, R, D>>,
{
    Machine(Recursive::new(innermost, Default::default()))
}

impl<F: Clone, C: Clone, T> Clone for Recursive<F, C, T> {
    fn clone(&self) -> Self {
        Self::new(self.innermost.clone(), self.callers.clone())
    }
}

impl<F: Inspect, C, T> Inspect for Recursive<F, C, T> {
    const NAME: &'static str = F::NAME;

    #[inline]
    fn status(&self) -> Status {
        self.innermost.status()
    }
}

/// A panic in one frame unwinds its callers too.
struct Unwind<'a, C: Default>(&'a mut C);

impl<C: Default> Drop for Unwind<'_, C> {
    #[inline(always)]
    fn drop(&mut self) {
        *self.0 = C::default();
    }
}

#[diagnostic::do_not_recommend]
impl<F, C, R, Y, T, D> Step<R> for Recursive<F, C, T>
where
    F: Frame + Step<Input<R, T>, Yield = Signal<Y, <F as Frame>::State, R, D>, Return = T>,
    C: Callers<F>,
{
    type Yield = Y;
    type Return = T;
    const INSISTS_ON_INLINING: bool = C::CAN_GROW;

    #[inline(always)]
    fn step(&mut self, input: R) -> Option<CoroutineState<Y, T>> {
        let (frame, callers) = (&mut self.innermost, Unwind(&mut self.callers));
        let mut input = Input::Resume(input);
        let outcome = loop {
            input = match frame.step(input) {
                None => break None,
                Some(CoroutineState::Yielded(Signal::Item(item))) => {
                    break Some(CoroutineState::Yielded(item));
                }
                Some(CoroutineState::Yielded(Signal::Call(start, first, _))) => {
                    let is_jump = frame.state().is_at_a_tail_call();
                    let caller = mem::replace(frame, frame.with_state(start));
                    match is_jump {
                        true => mem::forget(caller),
                        false => callers.0.push(caller),
                    }
                    Input::Resume(first)
                }
                Some(CoroutineState::Complete(result)) => match callers.0.pop() {
                    // A frame that has completed holds nothing.
                    Some(caller) => {
                        mem::forget(mem::replace(frame, caller));
                        Input::Return(result)
                    }
                    None => break Some(CoroutineState::Complete(result)),
                },
            };
        };
        mem::forget(callers);
        outcome
    }
}
