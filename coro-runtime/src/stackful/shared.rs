//! What the handles to one coroutine share, and how it is activated.
//!
//! A transfer never nests. The coroutine leaves the input with its target, names the target as its
//! successor and suspends; the loop in [`relay`] then activates the successor.
//!
//! ```text
//!   caller --resume--> a        a: transfer(b)        caller --resume--> b      (a is suspended)
//! ```
//!
//! Only the path from one yield to the next is inlined into the caller. It must be, since a function
//! that switches stacks saves every register, and that costs as much as the switch.

use alloc::boxed::Box;
use alloc::rc::Rc;
use core::cell::{Cell, UnsafeCell};
use core::{hint, mem, ptr};

use super::body::{Body, StackState};
use super::owned::UNNAMED;
use super::parcel::Parcel;
use super::{NotSuspended, Yielder};
use crate::lifecycle::Lifecycle;
use crate::{CoroutineState, Status};

pub(super) type Root<Y, R, T> = Box<dyn FnOnce(&Yielder<Y, R>, R) -> T>;
pub(super) type SharedBody<Y, R, T> = Body<Root<Y, R, T>, Y, R, T>;

pub(super) struct Shared<Y, R, T> {
    /// Changed only through a [`Loan`].
    body: UnsafeCell<SharedBody<Y, R, T>>,
    phase: Cell<Phase>,
    /// The input that a transfer has left for this coroutine. No user code runs while it is here.
    inbox: Cell<Option<R>>,
    /// The target of a transfer in progress.
    successor: Cell<Option<Rc<dyn Target<Y, T>>>>,
    /// Where the stack lies, once the body has started.
    stack_top: Cell<usize>,
    stack_size: usize,
}

/// Like a `RefCell`'s flag, but it tells enough that a switch needs just one test on each side.
/// It is a number, so that counting down after a yield both ends the loan and is that test.
type Phase = u8;

/// The body has frames, and can be switched to as it is.
const PARKED: Phase = 0;
/// It is on loan, and so is running or waiting.
const LENT: Phase = PARKED + 1;
/// It is on loan, and has suspended with an empty parcel.
const TRANSFERRING: Phase = LENT + 1;
/// It is on loan to be unwound, so nothing would follow a transfer.
const CLOSING: Phase = TRANSFERRING + 1;
/// It has not started, or has ended.
const FRAMELESS: Phase = Phase::MAX;

#[inline]
fn phase_at_rest(body: &impl StackState) -> Phase {
    if body.has_frames() { PARKED } else { FRAMELESS }
}

impl<Y, R, T> Shared<Y, R, T> {
    pub(super) fn new(body: SharedBody<Y, R, T>, stack_size: usize) -> Self {
        Self {
            phase: Cell::new(phase_at_rest(&body)),
            body: UnsafeCell::new(body),
            inbox: Cell::new(None),
            successor: Cell::new(None),
            stack_top: Cell::new(0),
            stack_size,
        }
    }

    #[inline]
    pub(super) fn status(&self) -> Status {
        match self.phase.get() {
            PARKED => Status::Suspended,
            // SAFETY: there is no loan, and none is made while this reference lasts.
            FRAMELESS => unsafe { &*self.body.get() }.status(),
            _ if self.is_current_stack() => Status::Running,
            _ => Status::Waiting,
        }
    }

    /// The yielder is the link at the very top of its stack.
    pub(super) fn locate_stack(&self, yielder: &Yielder<Y, R>) {
        self.stack_top.set(ptr::from_ref(yielder).addr());
    }

    /// Asking where the stack pointer is spares every switch the upkeep of a "current coroutine".
    fn is_current_stack(&self) -> bool {
        let local: u8 = 0;
        let here: usize = ptr::from_ref(hint::black_box(&local)).addr();
        self.stack_top.get().wrapping_sub(here) < self.stack_size
    }

    /// Only a suspended body is lent, so there is one loan at a time.
    #[inline]
    fn lend(&self) -> Result<Loan<'_, Y, R, T>, NotSuspended> {
        NotSuspended::check(self.status())?;
        self.phase.set(LENT);
        Ok(Loan(self))
    }
}

impl<Y: 'static, R: 'static, T: 'static> Shared<Y, R, T> {
    /// Runs the coroutine until it, or one that it transfers to, yields or completes.
    #[inline(always)]
    pub(super) fn resume(&self, input: R) -> Result<CoroutineState<Y, T>, NotSuspended> {
        if self.phase.get() != PARKED {
            self.start()?;
        }
        // It is parked now, so there is no other loan.
        self.phase.set(LENT);
        let mut loan: Loan<'_, Y, R, T> = Loan(self);
        // SAFETY: it was parked, or has just been started. This spares each switch a second test.
        unsafe { hint::assert_unchecked(loan.body().has_frames()) };
        Ok(match loan.run(input) {
            Hop::ToCaller(outcome) => outcome,
            Hop::To(target) => relay(target),
        })
    }

    /// Parks a suspended body, or panics if there is no stack for it.
    #[cold]
    #[inline(never)]
    fn start(&self) -> Result<(), NotSuspended> {
        // SAFETY: the body is `'static`.
        unsafe { self.lend()?.body().start() };
        Ok(())
    }

    pub(super) fn close(&self) -> Result<(), NotSuspended> {
        let mut loan: Loan<'_, Y, R, T> = self.lend()?;
        self.phase.set(CLOSING);
        *loan.body() = Body::complete(UNNAMED);
        Ok(())
    }

    /// Suspends this coroutine in favour of `target`.
    ///
    /// # Safety
    /// `yielder` is that of this coroutine's body. Or else this coroutine has completed, and stands
    /// in for the yielder's, which is being dropped.
    pub(super) unsafe fn transfer<A: 'static>(
        self: Rc<Self>,
        yielder: &Yielder<Y, R>,
        target: &Rc<Shared<Y, A, T>>,
        input: A,
    ) -> Result<R, NotSuspended> {
        if ptr::addr_eq(Rc::as_ptr(&self), Rc::as_ptr(target)) {
            // One inbox under two names, which shows that `A` is `R` with no cast.
            target.inbox.set(Some(input));
            return Ok(self.inbox.take().expect("it was just filled"));
        }
        NotSuspended::check(target.status())?;
        if self.phase.get() == LENT {
            target.inbox.set(Some(input));
            self.successor.set(Some(target.clone()));
            self.phase.set(TRANSFERRING);
        } else {
            // The body has caught the unwinding of a close or a drop, which now starts again.
            drop(input);
        }
        // Held across the suspension, it would keep the coroutine alive.
        drop(self);
        // SAFETY: the other side is `Loan::run`, which the phase tells that the parcel is empty, or
        // the unwinding of a close or a drop.
        Ok(unsafe { yielder.step_aside() })
    }
}

impl<Y, R, T> Drop for Shared<Y, R, T> {
    fn drop(&mut self) {
        // A `process::exit` in the body is destroying the thread-local that held the last handle.
        if !matches!(self.phase.get(), PARKED | FRAMELESS) {
            mem::forget(mem::replace(self.body.get_mut(), Body::complete(UNNAMED)));
        }
    }
}

/// The only access to a body, for as long as it lasts.
struct Loan<'a, Y, R, T>(&'a Shared<Y, R, T>);

impl<Y, R, T> Loan<'_, Y, R, T> {
    #[inline(always)]
    fn body(&mut self) -> &mut SharedBody<Y, R, T> {
        // SAFETY: there is one loan at a time, and `status` leaves a lent body alone.
        unsafe { &mut *self.0.body.get() }
    }
}

impl<Y: 'static, R: 'static, T: 'static> Loan<'_, Y, R, T> {
    #[inline(always)]
    fn run(mut self, input: R) -> Hop<Y, T> {
        // SAFETY: the body is `'static`, the parcel is opened or dropped here, and dropping a `Shared`
        // leaks a body that is on loan.
        let step = unsafe { self.body().switch_in::<false>(input) };
        let parcel: Parcel<Y> = match step.expect("only a suspended body is lent") {
            CoroutineState::Yielded(parcel) => parcel,
            CoroutineState::Complete(result) => {
                return Hop::ToCaller(CoroutineState::Complete(result));
            }
        };
        let shared: &Shared<Y, R, T> = self.0;
        mem::forget(self);
        shared.phase.set(shared.phase.get() - 1);
        if shared.phase.get() != PARKED {
            crate::cold_path();
            shared.phase.set(PARKED);
            drop(parcel);
            return Hop::To(
                shared
                    .successor
                    .take()
                    .expect("a transfer names its target"),
            );
        }
        // SAFETY: only `transfer` suspends with an empty parcel, and it sets the phase last.
        Hop::ToCaller(CoroutineState::Yielded(unsafe { parcel.open_full() }))
    }
}

impl<Y, R, T> Drop for Loan<'_, Y, R, T> {
    #[inline]
    fn drop(&mut self) {
        self.0.phase.set(phase_at_rest(self.body()));
    }
}

/// Where control goes when a coroutine stops running.
enum Hop<Y, T> {
    ToCaller(CoroutineState<Y, T>),
    To(Rc<dyn Target<Y, T>>),
}

/// Follows transfers until a coroutine yields or completes.
#[inline(never)]
fn relay<Y, T>(mut target: Rc<dyn Target<Y, T>>) -> CoroutineState<Y, T> {
    let mut previous: Option<Rc<dyn Target<Y, T>>> = None;
    loop {
        match target.take_over(previous) {
            Hop::ToCaller(outcome) => return outcome,
            Hop::To(next) => previous = Some(mem::replace(&mut target, next)),
        }
    }
}

/// A coroutine whose input waits in its inbox, so that the input's type no longer matters.
trait Target<Y, T> {
    fn take_over(&self, previous: Option<Rc<dyn Target<Y, T>>>) -> Hop<Y, T>;
}

impl<Y: 'static, R: 'static, T: 'static> Target<Y, T> for Shared<Y, R, T> {
    fn take_over(&self, previous: Option<Rc<dyn Target<Y, T>>>) -> Hop<Y, T> {
        let input: R = self.inbox.take().expect("a transfer leaves an input");
        let loan: Loan<'_, Y, R, T> = self.lend().expect("it was seen to be suspended");
        // This may be its last reference. Its destructors must already find `self` taken.
        drop(previous);
        loan.run(input)
    }
}
