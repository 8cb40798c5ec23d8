//! Answers the compiler's questions about a type, by method resolution in code that never runs.
//!
//! ```text
//! marker.ask::<test::Copy, _>().__coro_answer()
//! ```
//!
//! The inherent method wins if the type [`Passes`] the test, and gives `Yes`. Otherwise the one of
//! [`Fails`] gives `No`. No implementation may name one kind of number alone, since asking would then
//! settle the type of a literal. `memory` and `lifetimes` have the tests that look inside a type.

/// Implements a trait for each type of a list. Generic parameters go in brackets.
macro_rules! list {
    ($name:path: $($([$($generics:tt)*])? for $ty:ty),* $(,)?) => {
        $(impl<$($($generics)*)?> $name for $ty {})*
    };
}

mod kinds;
mod lifetimes;
mod memory;

use super::closure::any;
use super::marker::{No, Type, Yes};
use core::fmt::Debug;
use core::marker::PhantomData;

/// The compiler's `Test` says what each means.
pub mod test {
    macro_rules! tests {
        ($($name:ident)*) => { $(pub enum $name {})* };
    }

    tests!(MemoryOnly Copy Reusable Indivisible Boxed Shared Exclusive Pointer Static Borrowing);
    tests!(Iterator IntoIterator Clone Guard Standard Option Result Collection Map Sequence Text);
    tests!(Lock Default Unpin Reader Settled PrimitivePlace Primitive PureIndex);
    tests!(Slice BorrowedMemory);
}

/// `Way` only keeps the implementations apart. No type passes a test in two ways, so it is inferred.
#[diagnostic::on_unimplemented(
    message = "the type `{Self}` is inferred too late for the coroutine to plan what it holds",
    note = "write out the types of its variables, or add the option `pinned`"
)]
pub trait Passes<Test, Way = ()> {}

pub struct Question<Test, T: ?Sized, Way>(PhantomData<(Test, Way)>, PhantomData<T>);

impl<T> Type<T> {
    pub fn ask<Test, Way>(&self) -> Question<Test, T, Way> {
        any()
    }
}

/// The same, of a field.
pub fn ask<Test, T: ?Sized, Way>(_: *const T) -> Question<Test, T, Way> {
    any()
}

impl<Test, T: Passes<Test, Way> + ?Sized, Way> Question<Test, T, Way> {
    pub fn __coro_answer(self) -> Yes {
        Yes
    }
}

/// A type that passes no test.
pub struct Unknown;

// rustc takes a closure for `Copy` until it has seen the whole function, and would then hold us to
// the answer. But it knows at once that a closure is not `Debug`.
impl<Test, T: Debug + ?Sized, Way> Question<Test, T, Way> {
    pub fn __coro_if_settled(self) -> Self {
        self
    }
}

/// A reference is `Copy`, or is not, whatever it points to.
pub trait Reference: Sized {
    fn __coro_if_settled(self) -> Self {
        self
    }
}

impl<Test, T: ?Sized, Way> Reference for Question<Test, &T, Way> {}
impl<Test, T: ?Sized, Way> Reference for Question<Test, &mut T, Way> {}

pub trait Unsettled<Test> {
    fn __coro_if_settled(&self) -> Question<Test, Unknown, ()> {
        any()
    }
}

impl<Test, T: ?Sized> Unsettled<Test> for Question<Test, T, ()> {}

pub trait Fails: Sized {
    fn __coro_answer(self) -> No {
        No
    }
}

impl<Test, T: ?Sized> Fails for Question<Test, T, ()> {}
