//! Symmetric coroutines: peers that pass control and a `V` to one another, with no caller.
//!
//! The code that starts them is the *main* coroutine, and stays on its own stack. The end of any
//! other coroutine is a transfer to main.
//!
//! ```
//! use coro::symmetric::{Current, Peer};
//!
//! let double = Peer::new(|_, n: u32| n * 2);
//! let increment = Peer::new(move |current, n: u32| current.transfer(&double, n + 1).unwrap());
//! assert_eq!(Current::main().transfer(&increment, 20), Ok(42));
//! ```

use core::fmt;

use super::{Handle, NotSuspended};
use crate::CoroutineState;

/// A cloneable reference to a symmetric coroutine. Two are equal if they refer to the same one.
pub struct Peer<V>(Option<Handle<V, V, V>>);

impl<V: 'static> Peer<V> {
    /// Makes a coroutine of a closure, which receives its [`Current`] and the first value
    /// transferred to it. What it returns is transferred to main.
    pub fn new(body: impl FnOnce(&Current<'_, V>, V) -> V + 'static) -> Self {
        Self(Some(Handle::new(|current, value: V| {
            body(&Current(Some(current)), value)
        })))
    }

    /// The main coroutine: the one whose transfer set the running peers going.
    pub fn main() -> Self {
        Self(None)
    }

    /// Unwinds a suspended peer now, as [`Handle::close`] does. Peers that refer to one another are
    /// not dropped otherwise. Closing main does nothing.
    ///
    /// # Errors
    /// If the peer is running or has ended.
    pub fn close(&self) -> Result<(), NotSuspended> {
        self.0.as_ref().map_or(Ok(()), Handle::close)
    }
}

/// What the running symmetric coroutine can do.
pub struct Current<'a, V>(Option<&'a super::Current<'a, V, V, V>>);

impl<V: 'static> Current<'_, V> {
    /// Lets the calling code act as the main coroutine.
    pub fn main() -> Self {
        Self(None)
    }

    /// A reference to the running coroutine.
    pub fn peer(&self) -> Peer<V> {
        Peer(self.0.map(super::Current::handle))
    }

    /// Suspends the running coroutine and passes `value` to `target`. Returns the value that is
    /// next transferred to this one; a transfer to oneself returns `value` at once.
    ///
    /// # Errors
    /// If `target` has ended.
    ///
    /// # Panics
    /// In main, if any peer panics.
    pub fn transfer(&self, target: &Peer<V>, value: V) -> Result<V, NotSuspended> {
        match (self.0, &target.0) {
            (None, None) => Ok(value),
            (None, Some(peer)) => match peer.try_resume(value)? {
                CoroutineState::Yielded(value) | CoroutineState::Complete(value) => Ok(value),
            },
            (Some(current), None) => Ok(current.suspend(value)),
            (Some(current), Some(peer)) => current.transfer(peer, value),
        }
    }
}

impl<V> Clone for Peer<V> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<V> PartialEq for Peer<V> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<V> Eq for Peer<V> {}

impl<V> fmt::Debug for Peer<V> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some(handle) => formatter
                .debug_tuple("Peer")
                .field(&handle.status())
                .finish(),
            None => formatter.write_str("Peer(main)"),
        }
    }
}

impl<V> fmt::Debug for Current<'_, V> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Current").finish_non_exhaustive()
    }
}
