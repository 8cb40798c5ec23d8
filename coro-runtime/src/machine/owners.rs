//! Asks, at compile time, whether a borrow or a move is sure to be refused.
//!
//! The answer is [`No`], or a value of the type at fault, which the error then names. An inherent
//! method wins where its bounds hold, and [`NoOwner`] answers for every other type.

use super::closure::any;
use super::destructors::No;
use core::marker::PhantomData;
use core::ops::Deref;

/// Its `else` holds code that is only there to make the borrow checker's errors carry advice.
pub const FOR_REAL: bool = true;

/// A question about `T`, as a member of the family `F`.
pub struct Asked<F, T: ?Sized>(PhantomData<F>, PhantomData<T>);

pub fn asked<F, T: ?Sized>(_: &T) -> Asked<F, T> {
    any()
}

/// One of std's types that is not `Copy`, and owns what the methods of the family `F` lend.
pub trait Owner<F> {}

/// Types that have the same borrowing methods.
pub mod family {
    pub struct Any;
    pub struct Collection;
    pub struct Lock;
    pub struct Map;
    pub struct Sequence;
    pub struct Text;
    pub struct TextOrSequence;
}

impl<F, T: Owner<F>> Asked<F, T> {
    pub fn __coro_is_owner(self) -> T {
        any()
    }
}

impl<'a, F, T: ?Sized> Asked<F, &'a mut T> {
    pub fn __coro_is_exclusive(self) -> &'a mut T {
        any()
    }
}

impl<F, T: Copy> Asked<F, T> {
    pub fn __coro_unless_copy<A>(self, _: A) -> No {
        No
    }
}

impl<F, T: Deref + ?Sized> Asked<F, T> {
    pub fn __coro_unless_pointer<A>(self, _: A) -> No {
        No
    }

    /// A reference to a pointer may coerce to one that does not borrow it.
    pub fn __coro_is_plain_or<A>(self, answer: A) -> A {
        answer
    }
}

pub trait Plain<T> {
    fn __coro_is_plain_or<A>(self, _: A) -> T;
}

impl<F, T> Plain<T> for Asked<F, T> {
    fn __coro_is_plain_or<A>(self, _: A) -> T {
        any()
    }
}

/// The answer for a type of no size, which cannot be named by a value.
impl<F, T: ?Sized> Plain<No> for &Asked<F, T> {
    fn __coro_is_plain_or<A>(self, _: A) -> No {
        No
    }
}

pub trait NoOwner: Sized {
    fn __coro_is_owner(self) -> No {
        No
    }

    fn __coro_is_exclusive(self) -> No {
        No
    }

    fn __coro_unless_copy<A>(self, answer: A) -> A {
        answer
    }

    fn __coro_unless_pointer<A>(self, answer: A) -> A {
        answer
    }
}

impl<F, T: ?Sized> NoOwner for Asked<F, T> {}

#[cfg(feature = "alloc")]
macro_rules! owners {
    ($($generics:tt $ty:ty: $($family:ident)*;)*) => {
        $(owner!($generics $ty, Any); $(owner!($generics $ty, $family);)*)*
    };
}

#[cfg(feature = "alloc")]
macro_rules! owner {
    ([$($generics:ident),*] $ty:ty, $family:ident) => {
        impl<$($generics),*> Owner<family::$family> for $ty {}
    };
}

#[cfg(feature = "alloc")]
owners! {
    [] alloc::string::String: Text TextOrSequence;
    [T] alloc::vec::Vec<T>: Collection Sequence TextOrSequence;
    [T] alloc::collections::VecDeque<T>: Collection;
    [T] alloc::collections::BinaryHeap<T>: Collection;
    [T] alloc::collections::BTreeSet<T>: Collection;
    [K, V] alloc::collections::BTreeMap<K, V>: Collection Map;
}

#[cfg(feature = "std")]
owners! {
    [T, H] std::collections::HashSet<T, H>: Collection;
    [K, V, H] std::collections::HashMap<K, V, H>: Collection Map;
    [T] std::sync::Mutex<T>: Lock;
    [T] std::sync::Arc<std::sync::Mutex<T>>: Lock;
}
