//! Chooses the codec of a held type, or refuses it, by method resolution in unreachable code.
//!
//! `codec` climbs a ladder of `Deref`s, and stops at the first rung whose bound may hold.

use super::array::Array;
use super::codecs::{Codec, Elements, Plain, Special};
use super::iterators::Savable;
use crate::machine::support::machine::{Accepted, Refused, Type, any};
use core::marker::PhantomData;
use core::ops::Deref;

macro_rules! rungs {
    ($rung:ident [$($bound:tt)*] => $answer:ty; $($next:ident $($rest:tt)*)?) => {
        pub struct $rung<T>(PhantomData<T>);

        impl<T> $rung<T> where $($bound)* {
            pub fn codec(&self) -> $answer {
                any()
            }
        }

        $(
            impl<T> Deref for $rung<T> {
                type Target = $next<T>;

                fn deref(&self) -> &$next<T> {
                    any()
                }
            }

            rungs!($next $($rest)*);
        )?
    };
}

rungs! {
    // Resolution ignores lifetimes, and would take `&str` for `DeserializeOwned`.
    Borrowing [T: Borrows] => ((), Refused);
    Specials [Special: Codec<T>] => (Special, Accepted);
    Values [Plain: Codec<T>] => (Plain, Accepted);
    Arrays [Elements<Plain>: Codec<T>] => (Elements<Plain>, Accepted);
    Grids [Elements<Elements<Plain>>: Codec<T>] => (Elements<Elements<Plain>>, Accepted);
    Others [] => ((), Refused);
}

impl<T> Type<T> {
    pub fn saving(&self) -> Borrowing<T> {
        any()
    }
}

/// A reference, or one of the commonest containers with a reference in it.
pub trait Borrows {}

impl<T: ?Sized> Borrows for &T {}
impl<T: Borrows> Borrows for Option<T> {}
impl<T: Borrows, U> Borrows for (T, U) {}
impl<T: Borrows, const N: usize> Borrows for [T; N] {}
impl<T: Borrows, const N: usize> Borrows for Array<T, N> {}
impl<I: Borrows> Borrows for Savable<I> {}
#[cfg(feature = "alloc")]
impl<T: Borrows> Borrows for alloc::vec::Vec<T> {}
#[cfg(feature = "alloc")]
impl<T: Borrows> Borrows for alloc::vec::IntoIter<T> {}
