//! One-shot continuations: the rest of a [`run`], as a value that can be entered once.
//!
//! ```
//! use coro::continuation::run;
//!
//! let product = run(|control| {
//!     control.call1cc(|control, exit| {
//!         let mut product = 1;
//!         for factor in [4, 0, 7] {
//!             if factor == 0 {
//!                 control.throw(exit, 0);
//!             }
//!             product *= factor;
//!         }
//!         product
//!     })
//! });
//! assert_eq!(product, 0);
//! ```
//!
//! Capturing copies nothing. The stack in use becomes the continuation, and the function that
//! receives it starts on a new one.

use alloc::boxed::Box;
use alloc::rc::Rc;
use core::any::Any;
use core::cell::Cell;
use core::fmt;
use core::panic::AssertUnwindSafe;
use std::panic;

use super::{Stackful, Yielder};
use crate::{Coroutine, CoroutineState};

/// What a segment is entered with: the panic of the function that it called, if any.
type Entry = Option<Box<dyn Any + Send>>;
/// Holds a captured segment until its one shot.
type Chamber<T> = Rc<Cell<Option<Segment<T>>>>;

/// One stack's worth of the computation.
struct Segment<T> {
    /// Where a panic goes. It is dropped first, which leaves the last reference on `stack`: a long
    /// chain of segments then unwinds from the inside out, each on its own stack.
    caller: Option<Chamber<T>>,
    stack: Box<dyn Coroutine<Entry, Yield = Request<T>, Return = Ending<T>>>,
}

/// What a running segment asks of the loop in [`run`].
enum Request<T> {
    /// Pass me to this function, and enter the segment that it makes.
    Capture(Box<dyn FnOnce(Segment<T>) -> Segment<T>>),
    /// Discard me, and enter this one.
    Throw(Segment<T>),
}

enum Ending<T> {
    Answer(T),
    ReturnTo(Segment<T>),
}

impl<T: 'static> Segment<T> {
    fn new(
        caller: Option<Chamber<T>>,
        body: impl FnOnce(&Control<'_, T>) -> Ending<T> + 'static,
    ) -> Self {
        let stack = Box::new(Stackful::new(|yielder, _: Entry| body(&Control(yielder))));
        Self { caller, stack }
    }
}

/// Runs `body` as a whole program, whose continuations reach up to here, and returns its answer.
///
/// # Panics
/// If `body` does, or if no stack can be had.
pub fn run<T: 'static>(body: impl FnOnce(&Control<'_, T>) -> T + 'static) -> T {
    let mut segment: Segment<T> = Segment::new(None, |control| Ending::Answer(body(control)));
    let mut entry: Entry = None;
    loop {
        let step = panic::catch_unwind(AssertUnwindSafe(|| segment.stack.resume(entry.take())));
        segment = match step {
            Ok(CoroutineState::Yielded(Request::Capture(call))) => call(segment),
            Ok(CoroutineState::Yielded(Request::Throw(target))) => target,
            Ok(CoroutineState::Complete(Ending::ReturnTo(caller))) => caller,
            Ok(CoroutineState::Complete(Ending::Answer(answer))) => return answer,
            Err(payload) => match segment.caller.as_deref().and_then(Cell::take) {
                Some(caller) => {
                    entry = Some(payload);
                    caller
                }
                None => panic::resume_unwind(payload),
            },
        };
    }
}

/// Captures and enters continuations, within a [`run`] whose answer is a `T`.
pub struct Control<'a, T>(&'a Yielder<Request<T>, Entry>);

impl<T: 'static> Control<'_, T> {
    /// Calls `receiver` with the continuation of this call. Returns what is thrown to that
    /// continuation or what `receiver` returns, whichever comes first: either is its one shot.
    ///
    /// # Panics
    /// If `receiver` does. A `receiver` that returns after the shot panics, out of [`run`].
    pub fn call1cc<A: 'static>(
        &self,
        receiver: impl FnOnce(&Control<'_, T>, Continuation<A, T>) -> A + 'static,
    ) -> A {
        let mailbox: Rc<Cell<Option<A>>> = Rc::default();
        let sender: Rc<Cell<Option<A>>> = Rc::clone(&mailbox);
        let call = move |caller: Segment<T>| {
            let chamber: Chamber<T> = Rc::new(Cell::new(Some(caller)));
            let continuation = || Continuation {
                chamber: Rc::clone(&chamber),
                mailbox: Rc::clone(&sender),
            };
            let (explicit, implicit) = (continuation(), continuation());
            Segment::new(Some(chamber), move |control| {
                let value: A = receiver(control, explicit);
                Ending::ReturnTo(implicit.shoot(value))
            })
        };
        if let Some(payload) = self.0.suspend(Request::Capture(Box::new(call))) {
            panic::resume_unwind(payload);
        }
        mailbox.take().expect("a shot leaves a value")
    }

    /// Abandons the running computation, and makes the [`call1cc`](Self::call1cc) that captured
    /// `continuation` return `value`. What is abandoned is unwound first, as far as no other
    /// continuation holds it.
    ///
    /// # Panics
    /// If that `call1cc` has already returned.
    #[track_caller]
    pub fn throw<A>(&self, continuation: Continuation<A, T>, value: A) -> ! {
        self.0.suspend(Request::Throw(continuation.shoot(value)));
        unreachable!("a segment that throws is discarded")
    }
}

/// The rest of a [`run`] whose answer is a `T`, waiting for an `A`. [`Control::throw`] consumes it.
pub struct Continuation<A, T> {
    chamber: Chamber<T>,
    mailbox: Rc<Cell<Option<A>>>,
}

impl<A, T> Continuation<A, T> {
    /// Whether its `call1cc` has returned, so that throwing to it would panic.
    pub fn is_spent(&self) -> bool {
        let segment: Option<Segment<T>> = self.chamber.take();
        let spent: bool = segment.is_none();
        self.chamber.set(segment);
        spent
    }

    #[track_caller]
    fn shoot(self, value: A) -> Segment<T> {
        let Some(segment) = self.chamber.take() else {
            panic!("a one-shot continuation was entered twice: its `call1cc` has already returned");
        };
        self.mailbox.set(Some(value));
        segment
    }
}

impl<A, T> fmt::Debug for Continuation<A, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Continuation")
            .field("spent", &self.is_spent())
            .finish()
    }
}

impl<T> fmt::Debug for Control<'_, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Control").finish_non_exhaustive()
    }
}
