//! Lets `?` run as written inside a body whose surrounding closure returns something else.

use core::ops::ControlFlow;

/// A type that `?` can return early, whose success type can be exchanged for another.
#[diagnostic::on_unimplemented(
    message = "`?` needs a coroutine that returns or yields a `Result` or an `Option`, not `{Self}`",
    note = "declare such a return type, or declare none and write `yield = Result<..>`"
)]
pub trait Fallible: Sized {
    /// The same failure with another success type.
    type With<S>;

    fn succeed<S>(value: S) -> Self::With<S>;
    /// The success, or the failure as a `Self`.
    fn split<S>(outcome: Self::With<S>) -> Result<S, Self>;
}

impl<T, E> Fallible for Result<T, E> {
    type With<S> = Result<S, E>;

    #[inline(always)]
    fn succeed<S>(value: S) -> Result<S, E> {
        Ok(value)
    }

    #[inline(always)]
    fn split<S>(outcome: Result<S, E>) -> Result<S, Self> {
        outcome.map_err(Err)
    }
}

impl<T> Fallible for Option<T> {
    type With<S> = Option<S>;

    #[inline(always)]
    fn succeed<S>(value: S) -> Option<S> {
        Some(value)
    }

    #[inline(always)]
    fn split<S>(outcome: Option<S>) -> Result<S, Self> {
        outcome.ok_or(None)
    }
}

impl<B, C> Fallible for ControlFlow<B, C> {
    type With<S> = ControlFlow<B, S>;

    #[inline(always)]
    fn succeed<S>(value: S) -> ControlFlow<B, S> {
        ControlFlow::Continue(value)
    }

    #[inline(always)]
    fn split<S>(outcome: ControlFlow<B, S>) -> Result<S, Self> {
        match outcome {
            ControlFlow::Continue(value) => Ok(value),
            ControlFlow::Break(failure) => Err(ControlFlow::Break(failure)),
        }
    }
}
