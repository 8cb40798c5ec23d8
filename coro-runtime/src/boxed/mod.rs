//! Coroutines behind a type that can be named.
//!
//! When one boxed coroutine delegates to another, it hands the child's frames to its own
//! resumer, which adds them to its `chain` and from then on resumes the innermost frame directly.
//! The parent keeps only a `ticket` for the child's result.
//!
//! ```text
//! Boxed { chain, ticket }
//!           |      '-------------------------------------------.
//!           v                                                  v
//!       innermost --parent--> frame { .. ticket } --parent--> outermost { .. ticket }
//!           ^--------------------------------'    ^-----------------------------'
//! ```

mod chain;
mod either;
mod failure;
mod frame;
mod linked;
mod pinned;
mod spare;
pub(crate) mod support;
mod ticket;

use core::fmt;
use core::iter::FusedIterator;

use crate::status::{describe, resumed_too_late};
use crate::{Coroutine, CoroutineState, Status};
use chain::Chain;
use ticket::Ticket;

/// Any coroutine that yields `Y`, is resumed with `R` and returns `T`, and whose borrows last for
/// `'a`: what the option `boxed` returns.
///
/// It is a [`Coroutine`], and a fused [`Iterator`] when `R` and `T` are `()`. It can be a field, or
/// come from a `dyn` trait's method. Boxed stackless coroutines can also recurse through `yield_from!`,
/// to any depth, and an item then costs the same however deep it comes from.
///
/// ```
/// struct Tree(u32, Vec<Tree>);
///
/// #[coro::coroutine(yield = u32, boxed)]
/// fn walk(tree: &Tree) {
///     yield_!(tree.0);
///     for child in &tree.1 {
///         yield_from!(walk(child));
///     }
/// }
///
/// let tree = Tree(1, vec![Tree(2, vec![]), Tree(3, vec![])]);
/// let items: coro::Boxed<'_, u32> = walk(&tree);
/// assert_eq!(items.collect::<Vec<_>>(), [1, 2, 3]);
/// ```
#[must_use = "a coroutine does nothing until it is resumed"]
pub struct Boxed<'a, Y, R = (), T = ()> {
    /// Empty once it has ended.
    chain: Chain<'a, Y, R>,
    /// `None` once it has completed.
    ticket: Option<Ticket<T>>,
    name: &'static str,
}

/// A [`Boxed`] that is `Send`: what the option `boxed(Send)` returns.
///
/// ```
/// #[coro::coroutine(yield = u32, boxed(Send))]
/// fn count(to: u32) {
///     for n in 0..to {
///         yield_!(n);
///     }
/// }
///
/// let numbers: coro::SendBoxed<'static, u32> = count(4);
/// assert_eq!(std::thread::spawn(|| numbers.sum::<u32>()).join().unwrap(), 6);
/// ```
#[must_use = "a coroutine does nothing until it is resumed"]
pub struct SendBoxed<'a, Y, R = (), T = ()>(Boxed<'a, Y, R, T>);

// SAFETY: its first frame is `Send`, and can hand over only the frames of another `SendBoxed`. It
// holds no `Y`, `R` or `T` between resumes, but for those that are part of a frame's body.
unsafe impl<Y, R, T> Send for SendBoxed<'_, Y, R, T> {}
// SAFETY: no frame can be reached through a shared borrow.
unsafe impl<Y, R, T> Sync for SendBoxed<'_, Y, R, T> {}

impl<Y, R, T> Boxed<'_, Y, R, T> {
    /// Whether it can be resumed, has completed or has panicked.
    pub fn status(&self) -> Status {
        match (self.chain.is_empty(), &self.ticket) {
            (false, _) => Status::Suspended,
            (true, None) => Status::Complete,
            (true, Some(_)) => Status::Panicked,
        }
    }

    /// The result, if the step that has just ended the chain gave one.
    #[cold]
    fn take_result(&mut self) -> Option<T> {
        let result = Ticket::redeem_if_ready(&mut self.ticket);
        spare::free_all();
        result
    }
}

impl<Y, R, T> Coroutine<R> for Boxed<'_, Y, R, T> {
    type Yield = Y;
    type Return = T;

    #[inline]
    #[track_caller]
    fn resume(&mut self, input: R) -> CoroutineState<Y, T> {
        match self.chain.resume(input) {
            Some(value) => CoroutineState::Yielded(value),
            None => match self.take_result() {
                Some(result) => CoroutineState::Complete(result),
                None => resumed_too_late(self.name, self.status()),
            },
        }
    }
}

impl<Y> Iterator for Boxed<'_, Y> {
    type Item = Y;

    #[inline]
    fn next(&mut self) -> Option<Y> {
        let item: Option<Y> = self.chain.resume(());
        if item.is_none() && self.take_result().is_none() && self.status() == Status::Panicked {
            resumed_too_late(self.name, Status::Panicked);
        }
        item
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.status().size_hint()
    }
}

impl<Y> FusedIterator for Boxed<'_, Y> {}

impl<Y, R, T> Unpin for Boxed<'_, Y, R, T> {}

impl<Y, R, T> fmt::Debug for Boxed<'_, Y, R, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        describe(formatter, "Boxed", self.name, self.status())
    }
}

impl<Y, R, T> SendBoxed<'_, Y, R, T> {
    /// Whether it can be resumed, has completed or has panicked.
    pub fn status(&self) -> Status {
        self.0.status()
    }
}

impl<'a, Y, R, T> From<SendBoxed<'a, Y, R, T>> for Boxed<'a, Y, R, T> {
    fn from(sendable: SendBoxed<'a, Y, R, T>) -> Self {
        sendable.0
    }
}

impl<Y, R, T> Coroutine<R> for SendBoxed<'_, Y, R, T> {
    type Yield = Y;
    type Return = T;

    #[inline]
    #[track_caller]
    fn resume(&mut self, input: R) -> CoroutineState<Y, T> {
        self.0.resume(input)
    }
}

impl<Y> Iterator for SendBoxed<'_, Y> {
    type Item = Y;

    #[inline]
    fn next(&mut self) -> Option<Y> {
        self.0.next()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.status().size_hint()
    }
}

impl<Y> FusedIterator for SendBoxed<'_, Y> {}

impl<Y, R, T> fmt::Debug for SendBoxed<'_, Y, R, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}
