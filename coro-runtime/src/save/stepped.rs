//! `(a..b).step_by(n)`, run by std's iterator and saved in the form of our [`StepBy`].

use super::adaptors::StepBy;
use super::codecs::{Codec, Special};
use core::iter;
use core::num::NonZeroUsize;
use core::ops::Range;
use serde_core::de::DeserializeOwned;
use serde_core::{Deserialize, Deserializer, Serialize, Serializer};

#[derive(Clone)]
pub struct SteppedRange<T> {
    items: iter::StepBy<Range<T>>,
    step: NonZeroUsize,
    end: T,
}

impl<T: Clone> From<StepBy<Range<T>>> for SteppedRange<T>
where
    Range<T>: Iterator,
{
    #[inline(always)]
    fn from(stepped: StepBy<Range<T>>) -> Self {
        let StepBy { step, skip, inner } = stepped;
        let (end, mut inner): (T, Range<T>) = (inner.end.clone(), inner);
        if let Some(before) = skip.checked_sub(1) {
            inner.nth(before);
        }
        let items: iter::StepBy<Range<T>> = inner.step_by(step.get());
        Self { items, step, end }
    }
}

impl<T: Clone + Serialize + DeserializeOwned> Codec<SteppedRange<T>> for Special
where
    Range<T>: Iterator<Item = T>,
{
    fn write<S: Serializer>(range: &SteppedRange<T>, serializer: S) -> Result<S::Ok, S::Error> {
        let start: T = range.items.clone().next().unwrap_or(range.end.clone());
        let (step, inner): (NonZeroUsize, Range<T>) = (range.step, start..range.end.clone());
        let skip: usize = 0;
        StepBy { step, skip, inner }.serialize(serializer)
    }

    fn read<'de, D: Deserializer<'de>>(
        deserializer: D,
        place: &mut Option<SteppedRange<T>>,
    ) -> Result<(), D::Error> {
        StepBy::<Range<T>>::deserialize(deserializer).map(|it| *place = Some(it.into()))
    }
}

impl<T> Iterator for SteppedRange<T>
where
    Range<T>: Iterator<Item = T>,
{
    type Item = T;

    #[inline(always)]
    fn next(&mut self) -> Option<T> {
        self.items.next()
    }

    #[inline(always)]
    fn nth(&mut self, n: usize) -> Option<T> {
        self.items.nth(n)
    }

    #[inline(always)]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.items.size_hint()
    }
}

impl<T: Clone> DoubleEndedIterator for SteppedRange<T>
where
    Range<T>: DoubleEndedIterator<Item = T> + ExactSizeIterator,
{
    #[inline(always)]
    fn next_back(&mut self) -> Option<T> {
        let item: T = self.items.next_back()?;
        self.end = item.clone();
        Some(item)
    }

    #[inline]
    fn nth_back(&mut self, n: usize) -> Option<T> {
        let item: T = self.items.nth_back(n)?;
        self.end = item.clone();
        Some(item)
    }
}

impl<T> ExactSizeIterator for SteppedRange<T>
where
    Range<T>: ExactSizeIterator<Item = T>,
{
    #[inline(always)]
    fn len(&self) -> usize {
        self.items.len()
    }
}
