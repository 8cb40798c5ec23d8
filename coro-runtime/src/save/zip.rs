//! The stand-in for std's `zip`.
//!
//! std skips the items of both halves in turn, since their effects may show. Where it knows that
//! they have none it jumps, and so does [`JumpingZip`].

use super::adaptors::{Enumerate, Is, Rev, Skip, StepBy, Take, adaptor};
use super::array::Array;
use super::chain::Chain;
use super::iterators::{Savable, Source};
use core::ops::{Range, RangeFrom};
use core::{iter, mem};

adaptor!(Zip<A, B> { first: A, second: B });
adaptor!(JumpingZip<A, B> { first: A, second: B });

#[inline(always)]
pub fn zip<A, B, R: Is<iter::Zip<A, B>>>(first: A, second: B, _: fn(A, B) -> R) -> Zip<A, B> {
    Zip { first, second }
}

/// An iterator that runs none of the user's code, but for the destructors of items that it skips.
pub trait Pure {}

impl<T> Pure for Range<T> {}
impl<T> Pure for RangeFrom<T> {}
impl<I> Pure for Savable<I> {}
impl<T, const N: usize> Pure for Array<T, N> {}
impl<I: Pure> Pure for Rev<I> {}
impl<I: Pure> Pure for Enumerate<I> {}
impl<I: Pure> Pure for Take<I> {}
impl<I: Pure> Pure for Skip<I> {}
impl<I: Pure> Pure for StepBy<I> {}
impl<A: Pure, B: Pure> Pure for Chain<A, B> {}
impl<A, B> Pure for JumpingZip<A, B> {}

impl<A: Pure, B: Pure> Source<Zip<A, B>> {
    #[inline(always)]
    pub fn __coro_savable(self) -> JumpingZip<A, B> {
        let Zip { first, second } = self.0;
        JumpingZip { first, second }
    }
}

/// Whether items of this type can be skipped in any order.
const fn is_silent<Item>(is_pure: bool) -> bool {
    is_pure && !mem::needs_drop::<Item>()
}

/// Drops the last `count` items.
#[inline]
fn trim<I: DoubleEndedIterator>(items: &mut I, count: usize, is_silent: bool) {
    match count.checked_sub(1) {
        Some(last) if is_silent => drop(items.nth_back(last)),
        _ => (0..count).for_each(|_| drop(items.next_back())),
    }
}

macro_rules! iterator {
    ($name:ident, $is_pure:literal) => {
        impl<A: Iterator, B: Iterator> Iterator for $name<A, B> {
            type Item = (A::Item, B::Item);

            #[inline]
            fn next(&mut self) -> Option<Self::Item> {
                Some((self.first.next()?, self.second.next()?))
            }

            #[inline]
            fn nth(&mut self, mut n: usize) -> Option<Self::Item> {
                while n > 0 {
                    // A jump goes only as far as both halves are certain to.
                    let stride: usize = match is_silent::<Self::Item>($is_pure) {
                        true => self.size_hint().0.clamp(1, n),
                        false => 1,
                    };
                    match stride - 1 {
                        0 => self.next()?,
                        last => (self.first.nth(last)?, self.second.nth(last)?),
                    };
                    n -= stride;
                }
                self.next()
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                let (first, second) = (self.first.size_hint(), self.second.size_hint());
                (
                    first.0.min(second.0),
                    first.1.into_iter().chain(second.1).min(),
                )
            }
        }

        impl<A, B> DoubleEndedIterator for $name<A, B>
        where
            A: DoubleEndedIterator + ExactSizeIterator,
            B: DoubleEndedIterator + ExactSizeIterator,
        {
            #[inline]
            fn next_back(&mut self) -> Option<Self::Item> {
                let (first, second) = (self.first.len(), self.second.len());
                let is_silent: bool = is_silent::<Self::Item>($is_pure);
                trim(&mut self.first, first.saturating_sub(second), is_silent);
                trim(&mut self.second, second.saturating_sub(first), is_silent);
                self.first.next_back().zip(self.second.next_back())
            }

            #[inline]
            fn nth_back(&mut self, n: usize) -> Option<Self::Item> {
                if is_silent::<Self::Item>($is_pure) {
                    let (first, second) = (self.first.len(), self.second.len());
                    let kept: usize = first.min(second).saturating_sub(n);
                    trim(&mut self.first, first - kept, true);
                    trim(&mut self.second, second - kept, true);
                } else {
                    (0..n).try_for_each(|_| self.next_back().map(drop))?;
                }
                self.next_back()
            }
        }

        impl<A: ExactSizeIterator, B: ExactSizeIterator> ExactSizeIterator for $name<A, B> {
            fn len(&self) -> usize {
                self.first.len().min(self.second.len())
            }
        }
    };
}

iterator!(Zip, false);
iterator!(JumpingZip, true);
