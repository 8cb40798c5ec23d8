//! What a future's output means: a result, or the error of a `?` that is still to be yielded.

use crate::fallible::Exit;

/// How a body that yields `Y` ends, when its future gives an `Output`.
pub trait Ending<Y, Output> {
    type Return;

    /// The result, or a last value to yield.
    fn split(output: Output) -> Result<Self::Return, Y>;
    /// The result after such a last value.
    fn after_failure() -> Option<Self::Return>;
}

/// The output is the coroutine's result.
pub enum Returns {}

/// The output is `()`, or an error that `?` has returned and that is still to be yielded.
pub enum Fails {}

impl<Y, T> Ending<Y, T> for Returns {
    type Return = T;

    #[inline(always)]
    fn split(output: T) -> Result<T, Y> {
        Ok(output)
    }

    fn after_failure() -> Option<T> {
        None
    }
}

impl<Y, Output: Exit<Y>> Ending<Y, Output> for Fails {
    type Return = ();

    #[inline(always)]
    fn split(output: Output) -> Result<(), Y> {
        output.split()
    }

    fn after_failure() -> Option<()> {
        Some(())
    }
}
