//! Shared, typed coroutines with `resume` and `transfer`, as in *Typing Coroutines*.
//!
//! A transfer never nests. The coroutine leaves the input with its target, names the target as its
//! successor and suspends; the loop in [`Handle::try_resume`] then activates the successor.
//!
//! ```text
//!   caller --resume--> a        a: transfer(b)        caller --resume--> b      (a is suspended)
//! ```

use alloc::boxed::Box;
use alloc::rc::{Rc, Weak};
use core::cell::{Cell, RefCell, RefMut};
use core::ops::Deref;
use core::panic::AssertUnwindSafe;
use core::{fmt, hint, ptr};
use std::panic;

use super::body::Body;
use super::owned::UNNAMED;
use super::stack::{self, Stack};
use super::{NotSuspended, ResumeError, StackError, Yielder};
use crate::lifecycle::Lifecycle;
use crate::status::resumed_too_late;
use crate::{Coroutine, CoroutineState, Status};

type Root<Y, R, T> = Box<dyn FnOnce(&Yielder<Y, R>, R) -> T>;
type SharedBody<Y, R, T> = Body<Root<Y, R, T>, Y, R, T>;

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

struct Shared<Y, R, T> {
    /// Borrowed for as long as the coroutine is running or waiting.
    body: RefCell<SharedBody<Y, R, T>>,
    /// The input of the next activation.
    inbox: Cell<Option<R>>,
    /// The target of a transfer in progress.
    successor: Cell<Option<Rc<dyn Target<Y, T>>>>,
    /// Where the stack lies, once the body has started.
    stack_top: Cell<usize>,
    stack_size: usize,
}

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
        Self(Rc::new_cyclic(|this| Shared {
            body: RefCell::new(body(this.clone())),
            inbox: Cell::new(None),
            successor: Cell::new(None),
            stack_top: Cell::new(0),
            stack_size,
        }))
    }

    /// Runs the coroutine until it, or one that it transfers to, yields or completes.
    ///
    /// # Errors
    /// If it is not suspended.
    ///
    /// # Panics
    /// If the coroutine that is running panics.
    pub fn try_resume(&self, input: R) -> Result<CoroutineState<Y, T>, NotSuspended> {
        NotSuspended::check(self.status())?;
        let mut hop: Hop<Y, T> = self.0.run(input, None);
        let mut previous: Option<Rc<dyn Target<Y, T>>> = None;
        loop {
            match hop {
                Hop::ToCaller(outcome) => return Ok(outcome),
                Hop::To(target) => {
                    hop = target.take_over(previous);
                    previous = Some(target);
                }
            }
        }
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
        NotSuspended::check(self.status())?;
        *self.0.body.borrow_mut() = Body::complete(UNNAMED);
        // A body that catches the unwinding may have begun a transfer, which does not take place.
        self.0.successor.set(None);
        Ok(())
    }
}

impl<Y, R, T> Handle<Y, R, T> {
    /// Where the coroutine is in its life. It is [`Waiting`](Status::Waiting) while a stackful
    /// coroutine that it resumed is active; a state machine runs as a part of its resumer.
    pub fn status(&self) -> Status {
        match self.0.body.try_borrow() {
            Ok(body) => body.status(),
            Err(_) if self.0.is_current_stack() => Status::Running,
            Err(_) => Status::Waiting,
        }
    }
}

fn root<Y: 'static, R: 'static, T: 'static>(
    this: Weak<Shared<Y, R, T>>,
    body: impl FnOnce(&Current<'_, Y, R, T>, R) -> T + 'static,
) -> Root<Y, R, T> {
    Box::new(move |yielder: &Yielder<Y, R>, input: R| {
        if let Some(shared) = this.upgrade() {
            // The yielder is the link at the very top of its stack.
            shared.stack_top.set(ptr::from_ref(yielder).addr());
        }
        body(&Current { yielder, this }, input)
    })
}

/// Where control goes when a coroutine stops running.
enum Hop<Y, T> {
    ToCaller(CoroutineState<Y, T>),
    To(Rc<dyn Target<Y, T>>),
}

/// A coroutine whose input waits in its inbox, so that the input's type no longer matters.
trait Target<Y, T> {
    fn take_over(&self, previous: Option<Rc<dyn Target<Y, T>>>) -> Hop<Y, T>;
}

impl<Y: 'static, R: 'static, T: 'static> Target<Y, T> for Shared<Y, R, T> {
    fn take_over(&self, previous: Option<Rc<dyn Target<Y, T>>>) -> Hop<Y, T> {
        self.run(
            self.inbox.take().expect("a transfer leaves an input"),
            previous,
        )
    }
}

impl<Y: 'static, R: 'static, T: 'static> Shared<Y, R, T> {
    fn run(&self, input: R, previous: Option<Rc<dyn Target<Y, T>>>) -> Hop<Y, T> {
        let mut body: RefMut<'_, SharedBody<Y, R, T>> = self.body.borrow_mut();
        // This may be its last reference. Its destructors must already find `self` taken.
        drop(previous);
        // SAFETY: the body is `'static`, and the parcel is opened here.
        match unsafe { body.switch_in(input) }.expect("it was seen to be suspended") {
            CoroutineState::Yielded(parcel) => match parcel.open() {
                Some(value) => Hop::ToCaller(CoroutineState::Yielded(value)),
                None => Hop::To(self.successor.take().expect("a transfer names its target")),
            },
            CoroutineState::Complete(result) => Hop::ToCaller(CoroutineState::Complete(result)),
        }
    }
}

impl<Y, R, T> Shared<Y, R, T> {
    /// Asking where the stack pointer is spares every switch the upkeep of a "current coroutine".
    fn is_current_stack(&self) -> bool {
        let local: u8 = 0;
        let here: usize = ptr::from_ref(hint::black_box(&local)).addr();
        self.stack_top.get().wrapping_sub(here) < self.stack_size
    }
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
        let this: Handle<Y, R, T> = self.handle();
        if ptr::addr_eq(Rc::as_ptr(&this.0), Rc::as_ptr(&target.0)) {
            // One inbox under two names, which shows that `A` is `R` with no cast.
            target.0.inbox.set(Some(input));
            return Ok(this.0.inbox.take().expect("it was just filled"));
        }
        NotSuspended::check(target.status())?;
        target.0.inbox.set(Some(input));
        this.0.successor.set(Some(target.0.clone()));
        // Held across the suspension, it would keep the coroutine alive.
        drop(this);
        // SAFETY: a `Current` is made only for the body of a `Shared`, which `run` alone drives.
        Ok(unsafe { self.yielder.step_aside() })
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

    #[track_caller]
    fn resume(&mut self, input: R) -> CoroutineState<Y, T> {
        match self.try_resume(input) {
            Ok(outcome) => outcome,
            Err(error) => match error.status() {
                Status::Running | Status::Waiting => panic!("{error}"),
                ended => resumed_too_late(UNNAMED, ended),
            },
        }
    }
}

/// It is not fused: when the target of a transfer completes, this coroutine is still suspended.
impl<Y: 'static> Iterator for Handle<Y> {
    type Item = Y;

    fn next(&mut self) -> Option<Y> {
        if self.status() == Status::Complete {
            return None;
        }
        match self.resume(()) {
            CoroutineState::Yielded(value) => Some(value),
            CoroutineState::Complete(()) => None,
        }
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
