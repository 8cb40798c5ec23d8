//! Lets `?` run as written inside a body whose surrounding closure returns something else.

use core::ops::ControlFlow;

/// A type that `?` can return early, whose success type can be exchanged for another.
#[diagnostic::on_unimplemented(
    message = "`?` needs a coroutine that returns or yields a `Result` or an `Option`, not `{Self}`",
    note = "declare such a return type, or declare none and write `yield = Result<..>`",
    note = "a coroutine whose `?` yields the error must yield its other items as `Ok(..)`"
)]
pub trait Fallible: Sized {
    /// The same failure with another success type.
    type With<S>;

    fn succeed<S>(value: S) -> Self::With<S>;
}

impl<T, E> Fallible for Result<T, E> {
    type With<S> = Result<S, E>;

    #[inline(always)]
    fn succeed<S>(value: S) -> Result<S, E> {
        Ok(value)
    }
}

impl<T> Fallible for Option<T> {
    type With<S> = Option<S>;

    #[inline(always)]
    fn succeed<S>(value: S) -> Option<S> {
        Some(value)
    }
}

impl<B, C> Fallible for ControlFlow<B, C> {
    type With<S> = ControlFlow<B, S>;

    #[inline(always)]
    fn succeed<S>(value: S) -> ControlFlow<B, S> {
        ControlFlow::Continue(value)
    }
}

/// What a body with no result of its own can return, if it yields `Y`.
#[diagnostic::on_unimplemented(
    message = "this coroutine has no result, so it cannot return a `{Self}`",
    note = "declare a return type, or write `yield = Result<..>` to have an error yielded"
)]
pub trait Exit<Y> {
    /// The error to yield, if there is one.
    fn split(self) -> Result<(), Y>;
}

impl<Y> Exit<Y> for () {
    #[inline(always)]
    fn split(self) -> Result<(), Y> {
        Ok(())
    }
}

impl<T, E> Exit<Result<T, E>> for Result<(), E> {
    #[inline(always)]
    fn split(self) -> Result<(), Result<T, E>> {
        self.map_err(Err)
    }
}

impl<T> Exit<Option<T>> for Option<()> {
    #[inline(always)]
    fn split(self) -> Result<(), Option<T>> {
        self.ok_or(None)
    }
}

impl<B, C> Exit<ControlFlow<B, C>> for ControlFlow<B> {
    #[inline(always)]
    fn split(self) -> Result<(), ControlFlow<B, C>> {
        match self {
            Self::Continue(()) => Ok(()),
            Self::Break(failure) => Err(ControlFlow::Break(failure)),
        }
    }
}
