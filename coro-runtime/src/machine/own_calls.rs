//! Tells, by types, whether a call in a coroutine's body is of that coroutine itself.
//!
//! A name cannot tell: `child.walk()` may be another type's `walk`. So a function that calls its own
//! name promises [`MadeBy`] its own [`Key`] in its return type, and each such call's result is asked.
//!
//! ```text
//! Type::of(&child).__coro_maker().__coro_is::<Key<..>>().__coro_answer()    =>    Yes or No
//! ```

use super::Machine;
use super::closure::any;
use super::marker::{No, Type, Unset, Yes};
use super::questions::Fails;
use super::recursion::{Callee, Deep, Link};
use alloc::boxed::Box;
use core::marker::PhantomData;

/// One instance of one function: a hash of its text and module, and its generic arguments.
pub struct Key<const HASH: u64, Generics>(Generics);

/// Mixes the path of a function's module into the hash of its text, by FNV-1a.
pub const fn in_module(path: &str, mut hash: u64) -> u64 {
    let mut index = 0;
    while index < path.len() {
        hash = (hash ^ path.as_bytes()[index] as u64).wrapping_mul(0x100_0000_01b3);
        index += 1;
    }
    hash
}

/// Every type has it for every key, so that a trait's default method asks nothing more of the methods
/// that replace it. But inference takes the key from an `impl Trait` that states one.
pub trait MadeBy<K> {}

impl<T, K> MadeBy<K> for T {}

/// `K` is left open if no key is stated.
pub struct Maker<K>(PhantomData<K>);

impl<S> Type<Machine<S>> {
    pub fn __coro_maker<K>(self) -> Maker<K>
    where
        S: MadeBy<K>,
    {
        any()
    }
}

// An inherent method wins over a trait's. Where the key is still open, it also settles it.
impl Maker<Unset> {
    pub fn __coro_is<Own>(self) -> Same<Unset, Own> {
        any()
    }
}

/// The methods above, for another type than a `Machine`, and for a key that is stated.
pub trait Other<T>: Sized {
    fn __coro_maker(self) -> Maker<Unset> {
        any()
    }

    fn __coro_is<Own>(self) -> Same<T, Own> {
        any()
    }
}

impl<T> Other<T> for Type<T> {}
impl<K> Other<K> for Maker<K> {}

pub struct Same<A, B>(PhantomData<(A, B)>);

impl<K> Same<K, K> {
    pub fn __coro_answer(self) -> Yes {
        Yes
    }
}

impl<A, B> Fails for Same<A, B> {}

// The code for a call of the function itself must also pass the type checker when the call is of
// another. So there these methods ask nothing of their operands.
impl Type<Yes> {
    /// The marker that the receiver is coerced to.
    #[inline(always)]
    pub fn receiver<Own>(self, own: Type<Own>) -> Type<Own> {
        own
    }

    /// The receiver of a method that takes `self` by value.
    #[inline(always)]
    pub fn unboxed<Own, Way>(self, _: Type<Own>, receiver: impl Unbox<Own, Way>) -> Own {
        receiver.unbox()
    }

    /// Leaves the callee's first state in `link`.
    #[inline(always)]
    pub fn call<A, S, R>(
        self,
        link: &mut Link<S, R, Deep>,
        arguments: A,
        start: impl FnOnce(A) -> S,
    ) -> Callee<A> {
        link.start = Some(start(arguments));
        Callee(PhantomData)
    }
}

impl Type<No> {
    pub fn receiver<Own, T>(self, _: Type<Own>) -> Type<T> {
        any()
    }

    pub fn unboxed<Own, T>(self, _: Type<Own>, receiver: T) -> T {
        receiver
    }

    pub fn call<A, B, S, R, D>(self, _: &mut Link<S, R, D>, _: A, _: impl FnOnce(B) -> S) {}
}

/// The steps by which a method call takes its receiver by value.
pub trait Unbox<Own, Way> {
    fn unbox(self) -> Own;
}

impl<T> Unbox<T, ()> for T {
    #[inline(always)]
    fn unbox(self) -> T {
        self
    }
}

impl<T: Unbox<Own, Way>, Own, Way> Unbox<Own, (Way,)> for Box<T> {
    #[inline(always)]
    fn unbox(self) -> Own {
        T::unbox(*self)
    }
}

impl<T: Copy> Unbox<T, Type<T>> for &T {
    #[inline(always)]
    fn unbox(self) -> T {
        *self
    }
}

/// Borrows a receiver as a method call does: a reference is reborrowed, and is not borrowed itself.
pub trait Receiver {
    #[inline(always)]
    fn __coro_shared(&self) -> &Self {
        self
    }

    #[inline(always)]
    fn __coro_exclusive(&mut self) -> &mut Self {
        self
    }
}

impl<T: ?Sized> Receiver for T {}
