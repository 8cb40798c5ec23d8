//! Markers for the types that inference will find, and the two types that answer a question.
//!
//! A macro sees no types, so its output has rustc decide. An answer is the type [`Yes`] or [`No`].
//! Code that depends on one begins with a call whose result is an empty type if the answer is the
//! other one. The borrow checker skips all that follows such a call.

use super::closure::any;
use core::convert::Infallible;
use core::marker::PhantomData;

/// Stands for one type, so that separate stretches of code agree on it.
pub struct Type<T>(PhantomData<fn(T) -> T>);

impl<T> Clone for Type<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Type<T> {}

impl<T> Type<T> {
    pub const INFERRED: Self = Self(PhantomData);

    #[inline(always)]
    pub fn of(_: &T) -> Self {
        Self::INFERRED
    }

    pub fn is_type_of(&self, _: &T) {}

    #[inline(always)]
    pub fn coerce(&self, value: T) -> T {
        value
    }

    pub fn any(&self) -> T {
        any()
    }

    pub fn place(&self) -> &T {
        any()
    }
}

/// `value`, whose type `marker` then stands for.
#[inline(always)]
pub fn seen<T>(_marker: Type<T>, value: T) -> T {
    value
}

/// What a marker stands for if nothing has given it a type.
pub enum Unset {}

// An inherent method wins over a trait's. Where the type is still open, it also settles it.
impl Type<Unset> {
    pub fn __coro_is_given(self) -> No {
        No
    }
}

impl Type<()> {
    pub fn __coro_or_unit(self) {}
}

/// The methods above, for a marker that has some other type by now.
pub trait Inferred: Sized {
    fn __coro_is_given(self) -> Yes {
        Yes
    }

    fn __coro_or_unit(self) {}
}

impl<T> Inferred for Type<T> {}

#[derive(Clone, Copy)]
pub struct Yes;

#[derive(Clone, Copy)]
pub struct No;

impl Yes {
    pub fn and<A>(self, other: A) -> A {
        other
    }

    pub fn or<A>(self, _: A) -> Self {
        self
    }

    pub fn negated(self) -> No {
        No
    }

    /// Whether any answer so far is yes, and whether `next` is the first such.
    pub fn then<A>(self, _next: A) -> (Self, No) {
        (self, No)
    }
}

impl No {
    pub fn and<A>(self, _: A) -> Self {
        self
    }

    pub fn or<A>(self, other: A) -> A {
        other
    }

    pub fn negated(self) -> Yes {
        Yes
    }

    pub fn then<A: Copy>(self, next: A) -> (A, A) {
        (next, next)
    }

    /// On [`Yes`], generated code gives a method of this name that is deprecated.
    pub fn coro(self) {}
}

/// [`Yes`] or [`No`], where it is used before inference knows which.
pub trait Answer: 'static {
    const HOLDS: bool;
    /// Empty unless it holds.
    type Proof;
    /// Empty if it holds.
    type Disproof;
    /// Where a variable that is not used again waits, if the question is whether to keep it.
    type Slot<T>;

    fn prove() -> Self::Proof;
    fn disprove() -> Self::Disproof;
}

impl Answer for Yes {
    const HOLDS: bool = true;
    type Proof = ();
    type Disproof = Infallible;
    type Slot<T> = Option<T>;

    #[inline(always)]
    fn prove() {}

    fn disprove() -> Infallible {
        any()
    }
}

impl Answer for No {
    const HOLDS: bool = false;
    type Proof = Infallible;
    type Disproof = ();
    type Slot<T> = Released;

    fn prove() -> Infallible {
        any()
    }

    #[inline(always)]
    fn disprove() {}
}

/// The slot of a variable that is not worth holding.
#[derive(Clone, Default)]
pub struct Released;

#[inline(always)]
pub fn empty<S: Default>() -> S {
    S::default()
}

/// The value of the branch for the answer `B`. If that is never taken, it has whatever type the
/// other branch gives.
pub trait Branch<B, T, U> {
    fn pass(value: T) -> U;
}

macro_rules! branches {
    ($($answer:ident, $other:ident;)*) => {$(
        impl<T> Branch<$answer, T, T> for $answer {
            #[inline(always)]
            fn pass(value: T) -> T {
                value
            }
        }

        impl<T, U> Branch<$other, T, U> for $answer {
            fn pass(_: T) -> U {
                any()
            }
        }
    )*};
}

branches!(Yes, No; No, Yes;);

/// Spells `prove` as `-` and `disprove` as `!`, for the sake of a lint of older compilers.
pub struct ByOperator<A>(Type<A>);

impl<A: Answer> core::ops::Neg for ByOperator<A> {
    type Output = A::Proof;

    #[inline(always)]
    fn neg(self) -> A::Proof {
        self.0.prove()
    }
}

impl<A: Answer> core::ops::Not for ByOperator<A> {
    type Output = A::Disproof;

    #[inline(always)]
    fn not(self) -> A::Disproof {
        self.0.disprove()
    }
}

impl<A: Answer> Type<A> {
    /// A marker that a closure can borrow for as long as it likes.
    pub const SHARED: &'static Self = &Self::INFERRED;

    #[inline(always)]
    pub fn holds(&self) -> bool {
        A::HOLDS
    }

    #[inline(always)]
    pub fn prove(&self) -> A::Proof {
        A::prove()
    }

    #[inline(always)]
    pub fn disprove(&self) -> A::Disproof {
        A::disprove()
    }

    #[inline(always)]
    pub fn by_operator(&self) -> ByOperator<A> {
        ByOperator(Self::INFERRED)
    }

    #[inline(always)]
    pub fn if_yes<T, U>(&self, value: T) -> U
    where
        A: Branch<Yes, T, U>,
    {
        A::pass(value)
    }

    #[inline(always)]
    pub fn if_no<T, U>(&self, value: T) -> U
    where
        A: Branch<No, T, U>,
    {
        A::pass(value)
    }

    pub fn slot_for<T>(&self, _: Type<T>) -> A::Slot<T> {
        any()
    }
}
