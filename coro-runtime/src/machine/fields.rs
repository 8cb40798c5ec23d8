//! Divides a variable whose fields the body takes one by one, according to their types.

use super::destructors::{No, Yes};
use super::operands::Type;

impl<T> Type<T> {
    #[inline(always)]
    pub fn of(_: &T) -> Self {
        Self::INFERRED
    }
}

// An inherent method wins where its bounds hold. Elsewhere `Otherwise` answers.
impl<T: Copy> Type<T> {
    #[inline(always)]
    pub fn __coro_is_copy(&self) -> Yes {
        Yes
    }
}

/// Implemented for `&T` and `&mut T`.
pub trait Reference {}

impl<T: ?Sized> Reference for &T {}
impl<T: ?Sized> Reference for &mut T {}

impl<T: Reference> Type<T> {
    #[inline(always)]
    pub fn __coro_is_owner(&self) -> No {
        No
    }
}

pub trait Otherwise {
    #[inline(always)]
    fn __coro_is_copy(&self) -> No {
        No
    }

    #[inline(always)]
    fn __coro_is_owner(&self) -> Yes {
        Yes
    }
}

impl<T> Otherwise for Type<T> {}

impl Yes {
    pub fn and<V>(self, other: V) -> V {
        other
    }
}

impl No {
    pub fn and<V>(self, _: V) -> No {
        self
    }
}
