//! Shared, typed coroutines with `resume` and `transfer`, as in *Typing Coroutines*.

use alloc::boxed::Box;
use alloc::rc::{Rc, Weak};
use core::fmt;
use core::ops::Deref;
use core::panic::AssertUnwindSafe;
use std::panic;

use super::body::Body;
use super::owned::UNNAMED;
use super::shared::{Root, Shared, SharedBody};
use super::stack::{self, Stack};
use super::{NotSuspended, ResumeError, StackError, Yielder};
use crate::status::resumed_too_late;
use crate::{Coroutine, CoroutineState, Status};

/// A cloneable reference to a stackful coroutine that yields `Y`, is resumed with `R` and
/// completes with `T`. Two handles are equal if they refer to the same coroutine.
///
/// The coroutine is dropped with its last handle, and never while it runs. As with [`Rc`],
/// suspended coroutines that hold handles to themselves or to one another keep each other alive:
/// [`close`](Self::close) ends them.
///
/// ```
/// use coro::{CoroutineState::{Complete, Yielded}, Handle, Status};
///
/// let co = Handle::new(|current, first: u32| {
///     assert_eq!(current.handle().status(), Status::Running);
///     first + current.suspend("more")
/// });
/// assert_eq!(co.try_resume(1), Ok(Yielded("more")));
/// assert_eq!(co.clone().try_resume(2), Ok(Complete(3)));
/// assert_eq!(co.try_resume(3).unwrap_err().status(), Status::Complete);
/// ```
pub struct Handle<Y, R = (), T = ()>(Rc<Shared<Y, R, T>>);

impl<Y: 'static, R: 'static, T: 'static> Handle<Y, R, T> {
    /// Makes a suspended coroutine of a closure, which receives its [`Current`] and the first input.
    ///
    /// The first activation takes a stack of 256 KiB, and panics if there is none to be had.
    pub fn new(body: impl FnOnce(&Current<'_, Y, R, T>, R) -> T + 'static) -> Self {
        Self::share(stack::DEFAULT_SIZE, |this| {
            Body::lazy(UNNAMED, None, root(this, body))
        })
    }

    /// Like [`new`](Self::new), but takes a stack of at least `size` bytes now.
    ///
    /// # Errors
    /// If the size is absurd, or the system refuses the memory.
    pub fn with_stack_size(
        size: usize,
        body: impl FnOnce(&Current<'_, Y, R, T>, R) -> T + 'static,
    ) -> Result<Self, StackError> {
        let stack: Stack = Stack::obtain(size)?;
        Ok(Self::share(stack.size(), |this| {
            Body::on_stack(UNNAMED, stack, root(this, body))
        }))
    }

    fn share(
        stack_size: usize,
        body: impl FnOnce(Weak<Shared<Y, R, T>>) -> SharedBody<Y, R, T>,
    ) -> Self {
        Self(Rc::new_cyclic(|this| {
            Shared::new(body(this.clone()), stack_size)
        }))
    }

    /// Runs the coroutine until it, or one that it transfers to, yields or completes.
    ///
    /// # Errors
    /// If it is not suspended.
    ///
    /// # Panics
    /// If the coroutine that is running panics.
    #[inline(always)]
    pub fn try_resume(&self, input: R) -> Result<CoroutineState<Y, T>, NotSuspended> {
        self.0.resume(input)
    }

    /// A protected resume: like [`try_resume`](Self::try_resume), but a panic is an `Err` too.
    ///
    /// # Errors
    /// If it is not suspended, or if the coroutine that is running panics.
    pub fn catch_resume(&self, input: R) -> Result<CoroutineState<Y, T>, ResumeError> {
        match panic::catch_unwind(AssertUnwindSafe(|| self.try_resume(input))) {
            Ok(outcome) => Ok(outcome?),
            Err(payload) => Err(ResumeError::Panicked(payload)),
        }
    }

    /// Unwinds a suspended coroutine now, as dropping its last handle would. It is then complete.
    ///
    /// # Errors
    /// If it is not suspended.
    pub fn close(&self) -> Result<(), NotSuspended> {
        self.0.close()
    }
}

impl<Y, R, T> Handle<Y, R, T> {
    /// Where the coroutine is in its life. It is [`Waiting`](Status::Waiting) while a stackful
    /// coroutine that it resumed is active; a state machine runs as a part of its resumer.
    pub fn status(&self) -> Status {
        self.0.status()
    }
}

fn root<Y: 'static, R: 'static, T: 'static>(
    this: Weak<Shared<Y, R, T>>,
    body: impl FnOnce(&Current<'_, Y, R, T>, R) -> T + 'static,
) -> Root<Y, R, T> {
    Box::new(move |yielder: &Yielder<Y, R>, input: R| {
        if let Some(shared) = this.upgrade() {
            shared.locate_stack(yielder);
        }
        body(&Current { yielder, this }, input)
    })
}

/// What the body of a [`Handle`] can do as the running coroutine. It dereferences to its
/// [`Yielder`], so it has `suspend`, and can be passed to functions that only yield.
pub struct Current<'a, Y, R = (), T = ()> {
    yielder: &'a Yielder<Y, R>,
    this: Weak<Shared<Y, R, T>>,
}

impl<Y: 'static, R: 'static, T: 'static> Current<'_, Y, R, T> {
    /// A handle to this coroutine. Once its last handle is gone and it is unwinding, that is a
    /// handle to a completed one.
    pub fn handle(&self) -> Handle<Y, R, T> {
        match self.this.upgrade() {
            Some(shared) => Handle(shared),
            None => Handle::share(0, |_| Body::complete(UNNAMED)),
        }
    }

    /// Suspends this coroutine and runs `target` in its place, for the same caller. Returns the
    /// input of this coroutine's next activation; a transfer to oneself returns `input` at once.
    ///
    /// The caller gets what `target` yields or completes with, so those types must agree. The
    /// input types need not.
    ///
    /// ```
    /// use coro::{CoroutineState::Yielded, Handle};
    ///
    /// let measure = Handle::new(|current, text: String| {
    ///     current.suspend(text.len());
    /// });
    /// let render = Handle::new(move |current, number: u32| {
    ///     current.transfer(&measure, number.to_string()).unwrap();
    /// });
    /// assert_eq!(render.try_resume(1234), Ok(Yielded(4)));
    /// ```
    ///
    /// # Errors
    /// If `target` is another coroutine, and is not suspended.
    pub fn transfer<A: 'static>(
        &self,
        target: &Handle<Y, A, T>,
        input: A,
    ) -> Result<R, NotSuspended> {
        // SAFETY: `root` pairs the yielder with its own coroutine, which `handle` gives unless it
        // is being dropped.
        unsafe { self.handle().0.transfer(self.yielder, &target.0, input) }
    }
}

impl<Y, R, T> Deref for Current<'_, Y, R, T> {
    type Target = Yielder<Y, R>;

    fn deref(&self) -> &Yielder<Y, R> {
        self.yielder
    }
}

/// `resume` is [`Handle::try_resume`], with a panic in place of the error.
impl<Y: 'static, R: 'static, T: 'static> Coroutine<R> for Handle<Y, R, T> {
    type Yield = Y;
    type Return = T;

    #[inline(always)]
    #[track_caller]
    fn resume(&mut self, input: R) -> CoroutineState<Y, T> {
        match self.try_resume(input) {
            Ok(outcome) => outcome,
            Err(error) => refuse(error),
        }
    }
}

/// It is not fused: when the target of a transfer completes, this coroutine is still suspended.
impl<Y: 'static> Iterator for Handle<Y> {
    type Item = Y;

    #[inline(always)]
    fn next(&mut self) -> Option<Y> {
        match self.try_resume(()) {
            Ok(CoroutineState::Yielded(value)) => Some(value),
            Ok(CoroutineState::Complete(())) => None,
            Err(error) if error.status() == Status::Complete => None,
            Err(error) => refuse(error),
        }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.status().size_hint()
    }
}

#[cold]
#[track_caller]
fn refuse(error: NotSuspended) -> ! {
    match error.status() {
        Status::Running | Status::Waiting => panic!("{error}"),
        ended => resumed_too_late(UNNAMED, ended),
    }
}

impl<Y, R, T> Clone for Handle<Y, R, T> {
    fn clone(&self) -> Self {
        Self(Rc::clone(&self.0))
    }
}

impl<Y, R, T> PartialEq for Handle<Y, R, T> {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl<Y, R, T> Eq for Handle<Y, R, T> {}

impl<Y, R, T> fmt::Debug for Handle<Y, R, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_tuple("Handle")
            .field(&self.status())
            .finish()
    }
}

impl<Y, R, T> fmt::Debug for Current<'_, Y, R, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Current").finish_non_exhaustive()
    }
}
