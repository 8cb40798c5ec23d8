//! The life cycle of a stackful coroutine: a closure, then a fiber, then only how it ended.
//!
//! A stack is held from the first resume to the end, and no longer.

use core::mem::{self, ManuallyDrop};

use corosensei::CoroutineResult;

use super::Yielder;
use super::fiber::Fiber;
use super::parcel::Parcel;
use super::stack::{self, Stack};
use super::support::StackBody;
use crate::lifecycle::{Lifecycle, item, outcome};
use crate::{CoroutineState, Status};

/// A body on a stack. It is a [`Body`], or wraps one.
pub trait StackState: Lifecycle {
    /// Whether it has started and not ended, so that frames are waiting on its stack.
    fn has_frames(&self) -> bool;
}

/// The hidden parameter of a `Stackful`. It names every type that the stack can hold a borrow
/// through, so that `Body: 'static` rules all of those out.
pub struct Body<F, Y, R, T> {
    name: &'static str,
    /// Present from the first resume until the body returns or panics.
    fiber: Option<Fiber<Y, R, T>>,
    /// The state whenever there is no fiber. While there is one it is `Panicked`, in advance.
    idle: Idle<F>,
}

enum Idle<F> {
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
    fn new(name: &'static str, idle: Idle<F>) -> Self {
        let fiber: Option<Fiber<Y, R, T>> = None;
        Self { name, fiber, idle }
    }

    #[inline]
    pub(super) fn lazy(name: &'static str, stack_size: Option<usize>, body: F) -> Self {
        let size: usize = stack_size.unwrap_or(stack::DEFAULT_SIZE);
        Self::new(name, Idle::Unstarted(body, StackSource::Pool { size }))
    }

    pub(super) fn on_stack(name: &'static str, stack: Stack, body: F) -> Self {
        Self::new(name, Idle::Unstarted(body, StackSource::Reserved(stack)))
    }

    pub(super) fn complete(name: &'static str) -> Self {
        Self::new(name, Idle::Complete)
    }

    /// Like [`StackBody::step`], but the body may also suspend with an empty parcel.
    ///
    /// # Safety
    /// As for [`StackBody::step`], and the parcel must be opened or dropped at once. Unless `MARK`,
    /// an owner that is dropped during the call must leak the body: see [`Fiber::resume_marked`].
    #[inline(always)]
    pub(super) unsafe fn switch_in<const MARK: bool>(
        &mut self,
        input: R,
    ) -> Option<CoroutineState<Parcel<Y>, T>> {
        if self.fiber.is_none() {
            crate::cold_path();
            // SAFETY: the caller's promise is passed on.
            unsafe { self.start() };
        }
        // A body that has ended drops the input here.
        self.fiber.as_ref()?;
        let mut input = ManuallyDrop::new(input);
        let guard: DiscardOnPanic<'_, Y, R, T> = DiscardOnPanic(&mut self.fiber);
        // SAFETY: there is a fiber, which is removed as soon as its body returns or panics. Without
        // the mark, the caller promises that it is not dropped while it runs.
        let outcome = unsafe {
            let fiber = guard.0.as_mut().unwrap_unchecked();
            if MARK {
                fiber.resume_marked(&mut input)
            } else {
                fiber.resume(&mut input)
            }
        };
        mem::forget(guard);
        match outcome {
            CoroutineResult::Yield(parcel) => Some(CoroutineState::Yielded(parcel)),
            CoroutineResult::Return(result) => {
                crate::cold_path();
                self.finish();
                Some(CoroutineState::Complete(result.open()))
            }
        }
    }

    /// Gives an unstarted body its fiber. Out of line, so that the switch itself is inlined.
    ///
    /// # Safety
    /// As for [`StackBody::step`].
    #[inline(never)]
    pub(super) unsafe fn start(&mut self) {
        if let Idle::Unstarted(..) = self.idle
            && let Idle::Unstarted(body, source) = mem::replace(&mut self.idle, Idle::Panicked)
        {
            let stack: Stack = match source {
                StackSource::Reserved(stack) => stack,
                StackSource::Pool { size } => Stack::obtain(size).unwrap_or_else(|error| {
                    panic!("coroutine `{}` cannot start: {error}", self.name)
                }),
            };
            stack.set_name(self.name);
            // SAFETY: `Self` names `F`, `Y`, `R` and `T`, so the caller's promise covers them.
            self.fiber = Some(unsafe { Fiber::new(stack, body) });
        }
    }

    #[inline(never)]
    fn finish(&mut self) {
        self.idle = Idle::Complete;
        self.fiber = None;
    }
}

struct DiscardOnPanic<'a, Y, R, T>(&'a mut Option<Fiber<Y, R, T>>);

impl<Y, R, T> Drop for DiscardOnPanic<'_, Y, R, T> {
    fn drop(&mut self) {
        *self.0 = None;
    }
}

impl<F, Y, R, T> Lifecycle for Body<F, Y, R, T> {
    fn name(&self) -> &'static str {
        self.name
    }

    #[inline]
    fn status(&self) -> Status {
        match (&self.fiber, &self.idle) {
            (Some(_), _) | (None, Idle::Unstarted(..)) => Status::Suspended,
            (None, Idle::Complete) => Status::Complete,
            (None, Idle::Panicked) => Status::Panicked,
        }
    }
}

impl<F, Y, R, T> StackState for Body<F, Y, R, T> {
    fn has_frames(&self) -> bool {
        self.fiber.is_some()
    }
}

impl<F, Y, R, T> StackBody<R> for Body<F, Y, R, T>
where
    F: FnOnce(&Yielder<Y, R>, R) -> T,
{
    type Yield = Y;
    type Return = T;

    #[inline(always)]
    unsafe fn step(&mut self, input: R) -> Option<CoroutineState<Parcel<Y>, T>> {
        // SAFETY: the caller's promise is passed on. Only a handle's `Current` suspends with no
        // value. It does so on its own body, which is driven through `switch_in` alone.
        unsafe { self.switch_in::<true>(input) }
    }
}

/// `Coroutine::resume`, for any owner of a body.
///
/// # Safety
/// As for [`StackBody::step`].
#[inline(always)]
#[track_caller]
pub(super) unsafe fn resume<R, B: StackBody<R>>(
    body: &mut B,
    input: R,
) -> CoroutineState<B::Yield, B::Return> {
    // SAFETY: the caller's promise is passed on, and the parcel of a step is full.
    unsafe {
        match outcome(body.step(input), body) {
            CoroutineState::Yielded(parcel) => CoroutineState::Yielded(parcel.open_full()),
            CoroutineState::Complete(result) => CoroutineState::Complete(result),
        }
    }
}

/// `Iterator::next`, for any owner of a body.
///
/// # Safety
/// As for [`StackBody::step`].
#[inline(always)]
pub(super) unsafe fn next<B: StackBody<(), Return = ()>>(body: &mut B) -> Option<B::Yield> {
    // SAFETY: the caller's promise is passed on, and the parcel of a step is full.
    unsafe { Some(item(body.step(()), body)?.open_full()) }
}
