//! Adds batching by weight and grouping by key to every iterator through an extension trait.

use std::mem;

trait Batching: Iterator + Sized {
    #[coro::coroutine(yield = Vec<Self::Item>)]
    fn batches(self, limit: usize, weigh: impl Fn(&Self::Item) -> usize) {
        let mut batch = Vec::new();
        let mut load = 0;
        for item in self {
            let weight = weigh(&item);
            if load + weight > limit && !batch.is_empty() {
                yield_!(mem::take(&mut batch));
                load = 0;
            }
            load += weight;
            batch.push(item);
        }
        if !batch.is_empty() {
            yield_!(batch);
        }
    }

    #[coro::coroutine(yield = (K, Vec<Self::Item>))]
    fn runs_by<K: PartialEq>(self, mut key_of: impl FnMut(&Self::Item) -> K) {
        let mut items = self.peekable();
        while let Some(first) = items.next() {
            let key = key_of(&first);
            let mut run = vec![first];
            while let Some(item) = items.next_if(|item| key_of(item) == key) {
                run.push(item);
            }
            yield_!((key, run));
        }
    }
}

impl<I: Iterator> Batching for I {}

#[test]
fn works() {
    let words = "to be or not to be extraordinarily so".split(' ');
    let packets: Vec<_> = words
        .batches(6, |word| word.len())
        .map(|batch| batch.join("+"))
        .collect();
    assert_eq!(
        packets,
        ["to+be+or", "not+to", "be", "extraordinarily", "so"]
    );

    let readings = [11, 14, 25, 27, 21, 13].into_iter();
    let bands: Vec<_> = readings.runs_by(|reading| reading / 10).collect();
    assert_eq!(
        bands,
        [(1, vec![11, 14]), (2, vec![25, 27, 21]), (1, vec![13])]
    );

    let sizes = (1..).runs_by(|n: &u32| n.ilog2()).map(|(_, run)| run.len());
    assert_eq!(sizes.take(5).collect::<Vec<_>>(), [1, 2, 4, 8, 16]);
}
