//! An iterator over the yields of a coroutine that has a result.

use crate::{Coroutine, CoroutineState};
use core::fmt;
use core::iter::FusedIterator;

/// The items of a coroutine, and then its result: what [`Coroutine::yields`] returns.
#[must_use = "an iterator does nothing until it is consumed"]
pub struct Yields<C: Coroutine> {
    coroutine: C,
    result: Option<C::Return>,
}

impl<C: Coroutine> Yields<C> {
    pub(crate) fn new(coroutine: C) -> Self {
        let result = None;
        Self { coroutine, result }
    }

    /// What the coroutine has completed with, or `None` if the iterator has not reached its end.
    pub fn into_result(self) -> Option<C::Return> {
        self.result
    }
}

impl<C: Coroutine> Iterator for Yields<C> {
    type Item = C::Yield;

    #[inline]
    fn next(&mut self) -> Option<C::Yield> {
        if self.result.is_none() {
            match self.coroutine.resume(()) {
                CoroutineState::Yielded(item) => return Some(item),
                CoroutineState::Complete(result) => self.result = Some(result),
            }
        }
        None
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, self.result.as_ref().map(|_| 0))
    }
}

impl<C: Coroutine> FusedIterator for Yields<C> {}

impl<C: Coroutine<Return: Clone> + Clone> Clone for Yields<C> {
    fn clone(&self) -> Self {
        Self {
            coroutine: self.coroutine.clone(),
            result: self.result.clone(),
        }
    }
}

impl<C: Coroutine + fmt::Debug> fmt::Debug for Yields<C> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_tuple("Yields")
            .field(&self.coroutine)
            .finish()
    }
}
