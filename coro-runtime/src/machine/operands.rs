//! Stands in for an operand or a variable that the rewriting has moved.

/// Evaluates to `value`, after evaluating the second argument.
#[inline(always)]
pub fn first<T>(value: T, (): ()) -> T {
    value
}

pub fn same_type<T>(_: &T, _: &T) {}

/// A variable declared without `mut`, reached through the `&mut` to its place in the state.
///
/// `__coro_get` gives what the plain variable would allow: `&mut` if it is itself a `&mut`, else `&`.
pub struct Immutable<'a, T>(pub &'a mut T);

impl<'a, 'b, T: ?Sized> Immutable<'a, &'b mut T> {
    #[inline(always)]
    pub fn __coro_get(self) -> &'a mut &'b mut T {
        self.0
    }
}

pub trait Shared<'a, T> {
    fn __coro_get(self) -> &'a T;
}

impl<'a, T> Shared<'a, T> for Immutable<'a, T> {
    #[inline(always)]
    fn __coro_get(self) -> &'a T {
        self.0
    }
}
