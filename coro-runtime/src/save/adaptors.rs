//! Stand-ins for std's iterator adaptors, whose private fields cannot be saved.
//!
//! `for x in items.take(3)` becomes `take(items, 3, |it, n| it.take(n))`. The closure is never
//! called. Its type shows that the method which the user wrote is std's and not one of their own.

use core::num::NonZeroUsize;
use core::{iter, mem};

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

        const _: () = {
            use super::codecs::{by_value, element};
            use super::layout::live;
            use core::fmt::{self, Formatter};
            use serde_core::de::{SeqAccess, Visitor};
            use serde_core::{Deserialize, Deserializer, Serialize, Serializer};

            impl<$($inner: Serialize),*> Serialize for $name<$($inner),*> {
                fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                    ($(&self.$field,)*).serialize(serializer)
                }
            }

            // serde's own tuples would copy an array in them many times over, in a debug build.
            struct Fields<'a, $($inner),*>(&'a mut Option<$name<$($inner),*>>);

            impl<'de, $($inner: Deserialize<'de>),*> Visitor<'de> for Fields<'_, $($inner),*> {
                type Value = ();

                fn expecting(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
                    formatter.write_str("the fields of an iterator")
                }

                fn visit_seq<T: SeqAccess<'de>>(self, mut tuple: T) -> Result<(), T::Error> {
                    let mut indices = 0..;
                    $(
                        let mut $field: Option<$ty> = None;
                        element(&mut tuple, &mut $field, indices.next().unwrap_or_default())?;
                    )*
                    // A closure has a frame of its own, which the fields did not have to be read under.
let mut build = || *self.0 = Some($name { $($field: live(&mut $field)),* });
                    build();
                    Ok(())
                }
            }

            impl<'de, $($inner: Deserialize<'de>),*> Deserialize<'de> for $name<$($inner),*> {
                fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                    let count: usize = [$(stringify!($field)),*].len();
                    by_value(|place| deserializer.deserialize_tuple(count, Fields(place)))
                }
            }
        };
    };
}

pub(super) use adaptor;

adaptor!(Rev<I> { inner: I });
adaptor!(Enumerate<I> { index: usize, inner: I });
adaptor!(Take<I> { left: usize, inner: I });
adaptor!(Skip<I> { left: usize, inner: I });
adaptor!(StepBy<I> { step: NonZeroUsize, skip: usize, inner: I });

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

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.inner.size_hint()
    }
}

impl<I: DoubleEndedIterator> DoubleEndedIterator for Rev<I> {
    #[inline]
    fn next_back(&mut self) -> Option<I::Item> {
        self.inner.next()
    }

    #[inline]
    fn nth_back(&mut self, n: usize) -> Option<Self::Item> {
        self.inner.nth(n)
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

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.inner.size_hint()
    }
}

impl<I: DoubleEndedIterator + ExactSizeIterator> DoubleEndedIterator for Enumerate<I> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        let item: I::Item = self.inner.next_back()?;
        Some((self.index.wrapping_add(self.inner.len()), item))
    }

    #[inline]
    fn nth_back(&mut self, n: usize) -> Option<Self::Item> {
        let item: I::Item = self.inner.nth_back(n)?;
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

    #[inline]
    fn nth(&mut self, n: usize) -> Option<Self::Item> {
        if n < self.left {
            self.left -= n + 1;
            return self.inner.nth(n);
        }
        if let Some(last) = mem::take(&mut self.left).checked_sub(1) {
            self.inner.nth(last);
        }
        None
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let (least, most) = self.inner.size_hint();
        (
            least.min(self.left),
            Some(most.map_or(self.left, |it| it.min(self.left))),
        )
    }
}

impl<I: DoubleEndedIterator + ExactSizeIterator> DoubleEndedIterator for Take<I> {
    #[inline]
    fn next_back(&mut self) -> Option<I::Item> {
        let beyond: usize = self.inner.len().saturating_sub(self.left);
        self.left = self.left.checked_sub(1)?;
        self.inner.nth_back(beyond)
    }

    #[inline]
    fn nth_back(&mut self, n: usize) -> Option<Self::Item> {
        let length: usize = self.inner.len();
        if n < self.left {
            let beyond: usize = length.saturating_sub(self.left);
            self.left -= n + 1;
            return self.inner.nth_back(beyond + n);
        }
        if let Some(last) = length.checked_sub(1) {
            self.inner.nth_back(last);
        }
        None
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
        self.inner.nth(mem::take(&mut self.left))
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<Self::Item> {
        let left: usize = mem::take(&mut self.left);
        nth_wide(&mut self.inner, left as u128 + n as u128)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let (least, most) = self.inner.size_hint();
        let after = |count: usize| count.saturating_sub(self.left);
        (after(least), most.map(after))
    }
}

impl<I: DoubleEndedIterator + ExactSizeIterator> DoubleEndedIterator for Skip<I> {
    #[inline]
    fn next_back(&mut self) -> Option<I::Item> {
        (self.len() > 0).then(|| self.inner.next_back())?
    }

    #[inline]
    fn nth_back(&mut self, n: usize) -> Option<Self::Item> {
        let length: usize = self.len();
        if n < length {
            return self.inner.nth_back(n);
        }
        if let Some(last) = length.checked_sub(1) {
            self.inner.nth_back(last);
        }
        None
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
        let skip: usize = mem::replace(&mut self.skip, self.step.get() - 1);
        self.inner.nth(skip)
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<Self::Item> {
        let skip: usize = mem::replace(&mut self.skip, self.step.get() - 1);
        nth_wide(
            &mut self.inner,
            skip as u128 + n as u128 * self.step.get() as u128,
        )
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let (least, most) = self.inner.size_hint();
        (self.steps_in(least), most.map(|it| self.steps_in(it)))
    }
}

impl<I: DoubleEndedIterator + ExactSizeIterator> DoubleEndedIterator for StepBy<I> {
    #[inline]
    fn next_back(&mut self) -> Option<I::Item> {
        self.nth_back(0)
    }

    #[inline]
    fn nth_back(&mut self, n: usize) -> Option<I::Item> {
        let length: usize = self.inner.len();
        let beyond: usize = match length.checked_sub(self.skip) {
            Some(reachable @ 1..) => (reachable - 1) % self.step,
            _ => length,
        };
        self.inner
            .nth_back(n.saturating_mul(self.step.get()).saturating_add(beyond))
    }
}

impl<I: ExactSizeIterator> ExactSizeIterator for StepBy<I> {
    fn len(&self) -> usize {
        self.steps_in(self.inner.len())
    }
}

impl<I> StepBy<I> {
    /// How many items it gives of `count`.
    #[inline]
    fn steps_in(&self, count: usize) -> usize {
        count.saturating_sub(self.skip).div_ceil(self.step.get())
    }
}

/// `nth`, for an index that may not fit a `usize`.
#[inline]
fn nth_wide<I: Iterator>(items: &mut I, mut index: u128) -> Option<I::Item> {
    while index > usize::MAX as u128 {
        items.nth(usize::MAX)?;
        index -= usize::MAX as u128 + 1;
    }
    items.nth(index as usize)
}
