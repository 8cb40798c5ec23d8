//! One-shot subcontinuations: the rest of a [`spawn`], as a function that can be called once.
//!
//! ```
//! use coro::subcontinuation::spawn;
//!
//! // The subcontinuation is `|x| 10 + x`.
//! let result = spawn(|controller| 10 + controller.capture(|rest| 2 * rest.resume(5)).unwrap());
//! assert_eq!(result, 30);
//! ```
//!
//! Subcomputations nest. A controller captures everything between its use and its own root, inner
//! subcomputations and coroutines included, in one switch.

use alloc::boxed::Box;
use alloc::rc::Rc;
use core::cell::Cell;
use core::error::Error;
use core::fmt;
use core::mem::ManuallyDrop;
use core::ptr::NonNull;

use super::{Stackful, Yielder};
use crate::{Coroutine, CoroutineState};

type Subcomputation<T> = Box<dyn Coroutine<Yield = Handler<T>, Return = T>>;

/// What a subcomputation yields: the function to apply to it.
struct Handler<T>(Box<dyn FnOnce(Subcomputation<T>) -> T>);

/// The root of a subcomputation, as a link in the chain of those that the running code is inside.
#[derive(Default)]
struct Root {
    outer: Cell<Option<Rc<Root>>>,
}

std::thread_local! {
    /// The head of that chain. It has no destructor, so it also serves the thread's destructors.
    static INNERMOST: ManuallyDrop<Cell<Option<Rc<Root>>>> =
        const { ManuallyDrop::new(Cell::new(None)) };
}

/// Only code that runs inside a subcomputation links or unlinks it: at its start and end, and on
/// both sides of a capture. So a linked root's stack is always in use by the running code.
impl Root {
    /// Puts this root inside the current chain, with the links from `innermost` up to it.
    fn link(&self, innermost: Option<Rc<Root>>) {
        self.outer
            .set(INNERMOST.with(|head| head.replace(innermost)));
    }

    /// Cuts this root and those inside it off the chain, and returns the innermost.
    fn unlink(&self) -> Option<Rc<Root>> {
        INNERMOST.with(|head| head.replace(self.outer.take()))
    }

    fn is_linked(self: &Rc<Self>) -> bool {
        fn peek(link: &Cell<Option<Rc<Root>>>) -> Option<Rc<Root>> {
            let root: Option<Rc<Root>> = link.take();
            link.set(root.clone());
            root
        }

        core::iter::successors(INNERMOST.with(|head| peek(head)), |root| peek(&root.outer))
            .any(|root| Rc::ptr_eq(&root, self))
    }
}

/// Unlinks a root when its body ends, however it ends.
struct Inside(Rc<Root>);

impl Drop for Inside {
    fn drop(&mut self) {
        self.0.unlink();
    }
}

/// Links a captured root again when it is re-entered, to go on or to be unwound.
struct Captured {
    root: Rc<Root>,
    innermost: Option<Rc<Root>>,
}

impl Drop for Captured {
    fn drop(&mut self) {
        self.root.link(self.innermost.take());
    }
}

/// Runs `body` as a subcomputation, on a stack of its own. Returns what `body` returns or, if its
/// [`Controller`] is used, what the controller's handler returns.
///
/// # Panics
/// If `body` or the handler does, or if no stack can be had.
pub fn spawn<T: 'static>(body: impl FnOnce(Controller<T>) -> T + 'static) -> T {
    enter(Box::new(Stackful::new(|yielder, ()| {
        let inside: Inside = Inside(Rc::default());
        inside.0.link(Some(Rc::clone(&inside.0)));
        body(Controller {
            root: Rc::clone(&inside.0),
            yielder: NonNull::from(yielder),
        })
    })))
}

fn enter<T>(mut subcomputation: Subcomputation<T>) -> T {
    match subcomputation.resume(()) {
        CoroutineState::Yielded(Handler(handler)) => handler(subcomputation),
        CoroutineState::Complete(result) => result,
    }
}

/// Captures the rest of the subcomputation that [`spawn`] gave it to. It can be cloned, stored and
/// used any number of times, from anywhere inside that subcomputation.
pub struct Controller<T> {
    root: Rc<Root>,
    /// Valid while `root` is linked.
    yielder: NonNull<Yielder<Handler<T>>>,
}

impl<T: 'static> Controller<T> {
    /// Suspends everything from here up to the root, and passes it to `handler`, which runs in the
    /// root's place. Returns the value that the subcontinuation is resumed with.
    ///
    /// It has the limit on thread-locals of [`Yielder::suspend`], and must not be called from a
    /// thread-local's initialiser or destructor.
    ///
    /// # Errors
    /// If the calling code is not inside the subcomputation, which has ended or is captured.
    pub fn capture<A: 'static>(
        &self,
        handler: impl FnOnce(Subcontinuation<A, T>) -> T + 'static,
    ) -> Result<A, OutsideRoot> {
        let mailbox: Rc<Cell<Option<A>>> = Rc::default();
        let sender: Rc<Cell<Option<A>>> = Rc::clone(&mailbox);
        let handler: Handler<T> = Handler(Box::new(|rest: Subcomputation<T>| {
            handler(Subcontinuation {
                rest,
                mailbox: sender,
            })
        }));
        if !self.root.is_linked() {
            return Err(OutsideRoot);
        }
        let captured: Captured = Captured {
            root: Rc::clone(&self.root),
            innermost: self.root.unlink(),
        };
        // SAFETY: the root was linked, so its body is in progress on this thread and the running
        // code is inside it: the yielder is alive, and its resumer is waiting. The frames that are
        // suspended borrow nothing from outside the root, whose body is `'static`.
        unsafe { self.yielder.as_ref() }.suspend(handler);
        drop(captured);
        Ok(mailbox.take().expect("`resume` leaves a value"))
    }
}

/// The rest of a subcomputation, waiting for an `A`. Dropping it unwinds the subcomputation.
#[must_use = "dropping it abandons the subcomputation"]
pub struct Subcontinuation<A, T> {
    rest: Subcomputation<T>,
    mailbox: Rc<Cell<Option<A>>>,
}

impl<A, T> Subcontinuation<A, T> {
    /// Puts the subcomputation back, with its root here, and makes its `capture` return `value`.
    /// Returns as [`spawn`] does.
    pub fn resume(self, value: A) -> T {
        self.mailbox.set(Some(value));
        enter(self.rest)
    }
}

/// A [`Controller`] was used from outside its subcomputation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OutsideRoot;

impl fmt::Display for OutsideRoot {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a controller was used after its subcomputation ended or was captured")
    }
}

impl Error for OutsideRoot {}

impl<T> Clone for Controller<T> {
    fn clone(&self) -> Self {
        Self {
            root: Rc::clone(&self.root),
            yielder: self.yielder,
        }
    }
}

impl<T> fmt::Debug for Controller<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Controller")
            .field("usable", &self.root.is_linked())
            .finish()
    }
}

impl<A, T> fmt::Debug for Subcontinuation<A, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Subcontinuation")
            .finish_non_exhaustive()
    }
}
