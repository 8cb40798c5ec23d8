//! The life cycle of a stackful coroutine: a closure, then a fiber, then only how it ended.
//!
//! A stack is held from the first resume to the end, and no longer.

use core::{hint, mem};

use corosensei::CoroutineResult;

use super::Yielder;
use super::fiber::Fiber;
use super::stack::{self, Stack};
use super::support::StackBody;
use crate::{CoroutineState, Status};

/// What can be asked of a stackful body without naming its resume type.
///
/// It cannot be named outside this crate, so [`Body`] is its only implementor.
pub trait StackState {
    fn name(&self) -> &'static str;
    fn status(&self) -> Status;
    /// Whether it has started and not ended, so that frames are waiting on its stack.
    fn has_frames(&self) -> bool;
}

/// The hidden parameter of a `Stackful`. It names every type that the stack can hold a borrow
/// through, so that `Body: 'static` rules all of those out.
pub struct Body<F, Y, R, T> {
    name: &'static str,
    state: State<F, Y, R, T>,
}

enum State<F, Y, R, T> {
    /// The body in it has neither returned nor panicked.
    Started(Fiber<Y, R, T>),
    Unstarted(F, StackSource),
    Complete,
    Panicked,
}

enum StackSource {
    Pool { size: usize },
    Reserved(Stack),
}

impl<F, Y, R, T> Body<F, Y, R, T>
where
    F: FnOnce(&Yielder<Y, R>, R) -> T,
{
    #[inline]
    pub(super) fn lazy(name: &'static str, stack_size: Option<usize>, body: F) -> Self {
        let size: usize = stack_size.unwrap_or(stack::DEFAULT_SIZE);
        let state: State<F, Y, R, T> = State::Unstarted(body, StackSource::Pool { size });
        Self { name, state }
    }

    pub(super) fn on_stack(name: &'static str, stack: Stack, body: F) -> Self {
        let state: State<F, Y, R, T> = State::Unstarted(body, StackSource::Reserved(stack));
        Self { name, state }
    }

    pub(super) fn complete(name: &'static str) -> Self {
        let state: State<F, Y, R, T> = State::Complete;
        Self { name, state }
    }

    /// Like [`StackBody::step`], but the body may also suspend with no value.
    ///
    /// # Safety
    /// As for [`StackBody::step`].
    #[inline(always)]
    pub(super) unsafe fn switch_in(&mut self, input: R) -> Option<CoroutineState<Option<Y>, T>> {
        if !matches!(self.state, State::Started(_)) {
            hint::cold_path();
            // SAFETY: the caller's promise is passed on.
            unsafe { self.start() };
        }
        let guard: PanicRecorder<'_, F, Y, R, T> = PanicRecorder(&mut self.state);
        let State::Started(fiber) = guard.0 else {
            mem::forget(guard);
            return None;
        };
        // SAFETY: the state leaves `Started` as soon as the body returns or panics.
        let outcome: CoroutineResult<Option<Y>, T> = unsafe { fiber.resume(input) };
        mem::forget(guard);
        Some(match outcome {
            CoroutineResult::Yield(value) => CoroutineState::Yielded(value),
            CoroutineResult::Return(result) => {
                hint::cold_path();
                self.state = State::Complete;
                CoroutineState::Complete(result)
            }
        })
    }

    /// Puts an unstarted body on a stack. Any other state is left as it is.
    ///
    /// # Safety
    /// As for [`StackBody::step`].
    #[inline(never)]
    unsafe fn start(&mut self) {
        if !matches!(self.state, State::Unstarted(..)) {
            return;
        }
        if let State::Unstarted(body, source) = mem::replace(&mut self.state, State::Panicked) {
            let stack: Stack = match source {
                StackSource::Reserved(stack) => stack,
                StackSource::Pool { size } => Stack::obtain(size).unwrap_or_else(|error| {
                    panic!("coroutine `{}` cannot start: {error}", self.name)
                }),
            };
            // SAFETY: `Self` names `F`, `Y`, `R` and `T`, so the caller's promise covers them.
            self.state = State::Started(unsafe { Fiber::new(stack, body) });
        }
    }
}

/// Dropped only when a panic crosses `resume`.
struct PanicRecorder<'a, F, Y, R, T>(&'a mut State<F, Y, R, T>);

impl<F, Y, R, T> Drop for PanicRecorder<'_, F, Y, R, T> {
    fn drop(&mut self) {
        *self.0 = State::Panicked;
    }
}

impl<F, Y, R, T> StackState for Body<F, Y, R, T> {
    fn name(&self) -> &'static str {
        self.name
    }

    #[inline]
    fn status(&self) -> Status {
        match self.state {
            State::Unstarted(..) | State::Started(_) => Status::Suspended,
            State::Complete => Status::Complete,
            State::Panicked => Status::Panicked,
        }
    }

    fn has_frames(&self) -> bool {
        matches!(self.state, State::Started(_))
    }
}

impl<F, Y, R, T> StackBody<R> for Body<F, Y, R, T>
where
    F: FnOnce(&Yielder<Y, R>, R) -> T,
{
    type Yield = Y;
    type Return = T;

    #[inline(always)]
    unsafe fn step(&mut self, input: R) -> Option<CoroutineState<Y, T>> {
        // SAFETY: the caller's promise is passed on.
        Some(match unsafe { self.switch_in(input) }? {
            CoroutineState::Yielded(value) => {
                // SAFETY: only a handle's `Current` suspends with no value. It does so on its own
                // body, which is private to the handle and driven through `switch_in` alone.
                CoroutineState::Yielded(unsafe { value.unwrap_unchecked() })
            }
            CoroutineState::Complete(result) => CoroutineState::Complete(result),
        })
    }
}
