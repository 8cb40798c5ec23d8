//! Checks that an operand can wait until after a yield without changing what the code means.

use super::destructors::{No, Yes};
use core::marker::PhantomData;

/// Evaluates to `value`, after evaluating the second argument.
#[inline(always)]
pub fn first<T>(value: T, (): ()) -> T {
    value
}

pub fn same_type<T>(_: &T, _: &T) {}

/// Stands for the inferred type of one variable, so that separate stretches of code agree on it.
pub struct Type<T>(PhantomData<fn(T) -> T>);

impl<T> Type<T> {
    pub const INFERRED: Self = Self(PhantomData);

    pub fn is_type_of(&self, _: &T) {}

    #[inline(always)]
    pub fn coerce(&self, value: T) -> T {
        value
    }

    pub fn any(&self) -> T {
        super::closure::any()
    }
}

/// A type whose compound assignments evaluate their right side first.
#[diagnostic::on_unimplemented(
    message = "the order of this assignment and its yield depends on the type `{Self}`",
    label = "only built-in numbers and `bool` can be assigned here",
    note = "put the yield in a `let` of its own before this statement"
)]
pub trait Primitive {}

macro_rules! primitive {
    ($($ty:ty)*) => { $(impl Primitive for $ty {})* };
}

primitive!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize f32 f64 bool);

#[inline(always)]
pub fn primitive<T: Primitive>(value: T) -> T {
    value
}

#[inline(always)]
pub fn primitive_place<T: Primitive>(place: &mut T) -> &mut T {
    place
}

/// A container whose indexing has no effect but a panic, so that it can be indexed twice.
#[diagnostic::on_unimplemented(
    message = "this element of a `{Self}` would be borrowed across a yield",
    note = "put the yield in a `let` of its own before this statement, or add the `pinned` option"
)]
pub trait PureIndex {}

impl<T> PureIndex for [T] {}
impl<T, const N: usize> PureIndex for [T; N] {}
impl PureIndex for str {}
impl<C: PureIndex + ?Sized> PureIndex for &C {}
impl<C: PureIndex + ?Sized> PureIndex for &mut C {}

#[cfg(feature = "alloc")]
mod containers {
    use super::PureIndex;
    use alloc::collections::{BTreeMap, VecDeque};

    impl<T> PureIndex for alloc::vec::Vec<T> {}
    impl<T> PureIndex for VecDeque<T> {}
    impl<K, V> PureIndex for BTreeMap<K, V> {}
    impl PureIndex for alloc::string::String {}
    impl<C: PureIndex + ?Sized> PureIndex for alloc::boxed::Box<C> {}
    impl<C: PureIndex + ?Sized> PureIndex for alloc::rc::Rc<C> {}
    #[cfg(feature = "std")]
    impl<C: PureIndex + ?Sized> PureIndex for alloc::sync::Arc<C> {}
    #[cfg(feature = "std")]
    impl<K, V, H> PureIndex for std::collections::HashMap<K, V, H> {}
}

#[inline(always)]
pub fn pure_index<C: PureIndex + ?Sized>(container: &C) -> &C {
    container
}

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

/// Asks whether field accesses on a `T` may go through a pointer.
pub trait Pointer {
    fn __coro_is_pointer(&self) -> Yes {
        Yes
    }
}

impl<T: core::ops::Deref> Pointer for Type<T> {}

pub trait Direct {
    fn __coro_is_pointer(&self) -> No {
        No
    }
}

impl<T> Direct for &Type<T> {}
