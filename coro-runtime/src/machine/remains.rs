//! Asks, at compile time, whether a field was moved out of its variable or only copied.
//!
//! An inherent method wins where its bounds hold, then a trait's that takes `self`, then one that
//! takes `&self`.

use super::closure::any;
use super::destructors::{No, Yes};
use super::operands::Type;
use core::convert::Infallible;

impl<T> Type<T> {
    pub fn holding(_: T) -> Self {
        Self::INFERRED
    }
}

impl<T: Copy> Type<T> {
    pub fn __coro_is_moved(self) -> No {
        No
    }
}

pub trait Reborrowed: Sized {
    fn __coro_is_moved(self) -> No {
        No
    }
}

impl<T: ?Sized> Reborrowed for Type<&mut T> {}

pub trait Moved {
    fn __coro_is_moved(&self) -> Yes {
        Yes
    }
}

impl<T> Moved for Type<T> {}

impl<T> Type<Option<T>> {
    pub fn __coro_if_option(self) -> Self {
        self
    }
}

impl<T, E> Type<Result<T, E>> {
    pub fn __coro_if_result(self) -> Self {
        self
    }
}

/// Methods of the same names are not known to consume any other type.
pub trait NoWrapper: Sized {
    fn __coro_if_option(self) -> Type<()> {
        Type::INFERRED
    }

    fn __coro_if_result(self) -> Type<()> {
        Type::INFERRED
    }
}

impl<T> NoWrapper for Type<T> {}

// In the branch that is never taken, a value has whatever type the other branch gives.
impl Type<Yes> {
    pub fn disprove(&self) -> Infallible {
        any()
    }

    #[inline(always)]
    pub fn if_yes<T>(&self, value: T) -> T {
        value
    }

    pub fn if_no<T, U>(&self, _: T) -> U {
        any()
    }
}

impl Type<No> {
    #[inline(always)]
    pub fn disprove(&self) {}

    pub fn if_yes<T, U>(&self, _: T) -> U {
        any()
    }

    #[inline(always)]
    pub fn if_no<T>(&self, value: T) -> T {
        value
    }
}
