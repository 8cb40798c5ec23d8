//! What generated code needs to put a body on a stack.

use super::body::{Body, StackState};
use super::parcel::Parcel;
use super::{Stackful, Yielder};
use crate::CoroutineState;
use crate::counted::Counted;

pub use super::operators::{Child, RunChild, succeed, yielded, yielding_failure};
pub use crate::__coro_with_stacks as with_stacks;

/// Passes its input through. Where stacks are unavailable it is an error that says why.
#[doc(hidden)]
#[macro_export]
macro_rules! __coro_with_stacks {
    ($($code:tt)*) => { $($code)* };
}

/// Describes a stackful body in a rewritten signature.
pub trait StackBody<R>: StackState {
    /// What it hands out when it suspends.
    type Yield;
    /// What it completes with.
    type Return;

    /// Runs to the next yield or the end. `None` if the body has already completed or panicked.
    ///
    /// # Safety
    /// Unless `Self: 'static`, the caller must see to it that the body is dropped, not leaked,
    /// before anything that it borrows ends. The parcel, which is full, must be opened or dropped at once.
    unsafe fn step(
        &mut self,
        input: R,
    ) -> Option<CoroutineState<Parcel<Self::Yield>, Self::Return>>;
}

impl<B: StackState, const CHECKED: bool> StackState for Counted<B, CHECKED> {
    fn has_frames(&self) -> bool {
        self.body.has_frames()
    }
}

#[diagnostic::do_not_recommend]
impl<R, B: StackBody<R>, const CHECKED: bool> StackBody<R> for Counted<B, CHECKED> {
    type Yield = B::Yield;
    type Return = B::Return;

    #[inline(always)]
    unsafe fn step(&mut self, input: R) -> Option<CoroutineState<Parcel<B::Yield>, B::Return>> {
        // SAFETY: the caller's promise is passed on. If the count panics, the parcel is dropped at once.
        let step = unsafe { self.body.step(input) };
        Self::count(&mut self.left, &step, self.body.name());
        step
    }
}

/// A coroutine that takes a stack at its first resume, and runs `body` on it.
#[inline]
pub fn stackful<Y, R, T, F>(
    name: &'static str,
    stack_size: Option<usize>,
    body: F,
) -> Stackful<Body<F, Y, R, T>>
where
    F: FnOnce(&Yielder<Y, R>, R) -> T,
{
    Stackful(Body::lazy(name, stack_size, body))
}
