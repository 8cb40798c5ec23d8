//! Stand-ins for std's iterator adaptors, whose private fields cannot be saved.
//!
//! `for x in items.take(3)` becomes `take(items, 3, |it, n| it.take(n))`. The closure is never
//! called. Its type shows that the method which the user wrote is std's and not one of their own.

use core::iter;
use core::num::NonZeroUsize;
use serde_core::{Deserialize, Deserializer, Serialize, Serializer};

#[diagnostic::on_unimplemented(
    message = "with `serde`, this method is taken for the iterator adaptor of that name",
    label = "this gives a `{Self}` instead",
    note = "put the call in a `let` before the loop"
)]
pub trait Is<T> {}

impl<T> Is<T> for T {}

/// Declares an adaptor that is saved as the tuple of its fields.
macro_rules! adaptor {
    ($name:ident<$($inner:ident),*> { $($field:ident: $ty:ty),* }) => {
        #[derive(Clone)]
        pub struct $name<$($inner),*> {
            $(pub(super) $field: $ty),*
        }

        impl<$($inner: Serialize),*> Serialize for $name<$($inner),*> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                ($(&self.$field,)*).serialize(serializer)
            }
        }

        impl<'de, $($inner: Deserialize<'de>),*> Deserialize<'de> for $name<$($inner),*> {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let ($($field,)*) = Deserialize::deserialize(deserializer)?;
                Ok(Self { $($field),* })
            }
        }
    };
}

adaptor!(Rev<I> { inner: I });
adaptor!(Enumerate<I> { index: usize, inner: I });
adaptor!(Take<I> { left: usize, inner: I });
adaptor!(Skip<I> { left: usize, inner: I });
adaptor!(StepBy<I> { step: NonZeroUsize, skip: usize, inner: I });
adaptor!(Zip<A, B> { first: A, second: B });
// In a tuple, an iterator that serializes as `null` is not taken for `None`.
adaptor!(Chain<A, B> { first: Option<(A,)>, second: Option<(B,)> });

#[inline(always)]
pub fn rev<I, R: Is<iter::Rev<I>>>(inner: I, _: fn(I) -> R) -> Rev<I> {
    Rev { inner }
}

#[inline(always)]
pub fn enumerate<I, R: Is<iter::Enumerate<I>>>(inner: I, _: fn(I) -> R) -> Enumerate<I> {
    Enumerate { index: 0, inner }
}

#[inline(always)]
pub fn take<I, R: Is<iter::Take<I>>>(inner: I, left: usize, _: fn(I, usize) -> R) -> Take<I> {
    Take { left, inner }
}

#[inline(always)]
pub fn skip<I, R: Is<iter::Skip<I>>>(inner: I, left: usize, _: fn(I, usize) -> R) -> Skip<I> {
    Skip { left, inner }
}

#[inline(always)]
#[track_caller]
pub fn step_by<I, R: Is<iter::StepBy<I>>>(
    inner: I,
    step: usize,
    _: fn(I, usize) -> R,
) -> StepBy<I> {
    let step: NonZeroUsize = NonZeroUsize::new(step).expect("assertion failed: step != 0");
    let skip: usize = 0;
    StepBy { step, skip, inner }
}

#[inline(always)]
pub fn zip<A, B, R: Is<iter::Zip<A, B>>>(first: A, second: B, _: fn(A, B) -> R) -> Zip<A, B> {
    Zip { first, second }
}

#[inline(always)]
pub fn chain<A, B, R: Is<iter::Chain<A, B>>>(first: A, second: B, _: fn(A, B) -> R) -> Chain<A, B> {
    let (first, second) = (Some((first,)), Some((second,)));
    Chain { first, second }
}

impl<I: DoubleEndedIterator> Iterator for Rev<I> {
    type Item = I::Item;

    #[inline]
    fn next(&mut self) -> Option<I::Item> {
        self.inner.next_back()
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<I::Item> {
        self.inner.nth_back(n)
    }
}

impl<I: DoubleEndedIterator> DoubleEndedIterator for Rev<I> {
    #[inline]
    fn next_back(&mut self) -> Option<I::Item> {
        self.inner.next()
    }
}

impl<I: DoubleEndedIterator + ExactSizeIterator> ExactSizeIterator for Rev<I> {
    fn len(&self) -> usize {
        self.inner.len()
    }
}

impl<I: Iterator> Iterator for Enumerate<I> {
    type Item = (usize, I::Item);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let (index, item): Self::Item = (self.index, self.inner.next()?);
        self.index = index.wrapping_add(1);
        Some((index, item))
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<Self::Item> {
        let (index, item): Self::Item = (self.index.wrapping_add(n), self.inner.nth(n)?);
        self.index = index.wrapping_add(1);
        Some((index, item))
    }
}

impl<I: DoubleEndedIterator + ExactSizeIterator> DoubleEndedIterator for Enumerate<I> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        let item: I::Item = self.inner.next_back()?;
        Some((self.index.wrapping_add(self.inner.len()), item))
    }
}

impl<I: ExactSizeIterator> ExactSizeIterator for Enumerate<I> {
    fn len(&self) -> usize {
        self.inner.len()
    }
}

impl<I: Iterator> Iterator for Take<I> {
    type Item = I::Item;

    #[inline]
    fn next(&mut self) -> Option<I::Item> {
        self.left = self.left.checked_sub(1)?;
        self.inner.next()
    }
}

impl<I: DoubleEndedIterator + ExactSizeIterator> DoubleEndedIterator for Take<I> {
    #[inline]
    fn next_back(&mut self) -> Option<I::Item> {
        let beyond: usize = self.inner.len().saturating_sub(self.left);
        self.left = self.left.checked_sub(1)?;
        self.inner.nth_back(beyond)
    }
}

impl<I: ExactSizeIterator> ExactSizeIterator for Take<I> {
    fn len(&self) -> usize {
        self.inner.len().min(self.left)
    }
}

impl<I: Iterator> Iterator for Skip<I> {
    type Item = I::Item;

    #[inline]
    fn next(&mut self) -> Option<I::Item> {
        if self.left == 0 {
            return self.inner.next();
        }
        crate::cold_path();
        self.inner.nth(core::mem::take(&mut self.left))
    }
}

impl<I: DoubleEndedIterator + ExactSizeIterator> DoubleEndedIterator for Skip<I> {
    #[inline]
    fn next_back(&mut self) -> Option<I::Item> {
        (self.len() > 0).then(|| self.inner.next_back())?
    }
}

impl<I: ExactSizeIterator> ExactSizeIterator for Skip<I> {
    fn len(&self) -> usize {
        self.inner.len().saturating_sub(self.left)
    }
}

impl<I: Iterator> Iterator for StepBy<I> {
    type Item = I::Item;

    #[inline]
    fn next(&mut self) -> Option<I::Item> {
        let skip: usize = core::mem::replace(&mut self.skip, self.step.get() - 1);
        self.inner.nth(skip)
    }
}

impl<I: DoubleEndedIterator + ExactSizeIterator> DoubleEndedIterator for StepBy<I> {
    #[inline]
    fn next_back(&mut self) -> Option<I::Item> {
        let length: usize = self.inner.len();
        let beyond: usize = match length.checked_sub(self.skip) {
            Some(reachable @ 1..) => (reachable - 1) % self.step,
            _ => length,
        };
        self.inner.nth_back(beyond)
    }
}

impl<I: ExactSizeIterator> ExactSizeIterator for StepBy<I> {
    fn len(&self) -> usize {
        let reachable: usize = self.inner.len().saturating_sub(self.skip);
        reachable.div_ceil(self.step.get())
    }
}

impl<A: Iterator, B: Iterator> Iterator for Zip<A, B> {
    type Item = (A::Item, B::Item);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        Some((self.first.next()?, self.second.next()?))
    }
}

impl<A, B> DoubleEndedIterator for Zip<A, B>
where
    A: DoubleEndedIterator + ExactSizeIterator,
    B: DoubleEndedIterator + ExactSizeIterator,
{
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        let length: usize = self.len();
        (length..self.first.len()).for_each(|_| drop(self.first.next_back()));
        (length..self.second.len()).for_each(|_| drop(self.second.next_back()));
        self.first.next_back().zip(self.second.next_back())
    }
}

impl<A: ExactSizeIterator, B: ExactSizeIterator> ExactSizeIterator for Zip<A, B> {
    fn len(&self) -> usize {
        self.first.len().min(self.second.len())
    }
}

/// Takes an item from one half of a chain, and drops that half when it runs out.
#[inline]
fn or_clear<I, T>(half: &mut Option<(I,)>, take: impl FnOnce(&mut I) -> Option<T>) -> Option<T> {
    let item: Option<T> = take(&mut half.as_mut()?.0);
    if item.is_none() {
        *half = None;
    }
    item
}

impl<A: Iterator, B: Iterator<Item = A::Item>> Iterator for Chain<A, B> {
    type Item = A::Item;

    #[inline]
    fn next(&mut self) -> Option<A::Item> {
        or_clear(&mut self.first, A::next).or_else(|| self.second.as_mut()?.0.next())
    }
}

impl<A, B> DoubleEndedIterator for Chain<A, B>
where
    A: DoubleEndedIterator,
    B: DoubleEndedIterator<Item = A::Item>,
{
    #[inline]
    fn next_back(&mut self) -> Option<A::Item> {
        or_clear(&mut self.second, B::next_back).or_else(|| self.first.as_mut()?.0.next_back())
    }
}
