//! Generators that played no part in choosing the shape of the compiler's output.

use super::Workload;
use super::input::{bytes, random};
use super::iterator::iterator_workload;
use std::iter::from_fn;
use std::sync::LazyLock;

/// The positions of the ones in a bit set.
#[allow(
    clippy::needless_range_loop,
    reason = "a loop over indexes is what this workload measures"
)]
pub fn set_bits() -> Workload {
    static WORDS: LazyLock<Vec<u64>> = LazyLock::new(|| {
        let mut random = random(9);
        (0..10_000)
            .map(|_| random(1 << 48) & random(1 << 48))
            .collect()
    });

    fn by_hand(words: &[u64]) -> impl Iterator<Item = u64> {
        let mut words = words.iter().enumerate();
        let (mut base, mut word) = (0, 0u64);
        from_fn(move || {
            while word == 0 {
                let (index, next) = words.next()?;
                (base, word) = (index as u64 * 64, *next);
            }
            let position = base + u64::from(word.trailing_zeros());
            word &= word - 1;
            Some(position)
        })
    }

    iterator_workload! {
        name: "set bits",
        times: 1,
        by_hand: by_hand,
        fn(words: &'static [u64] = &WORDS) -> u64 {
            for index in 0usize..words.len() {
                let mut word: u64 = words[index];
                while word != 0 {
                    yield_!(index as u64 * 64 + u64::from(word.trailing_zeros()));
                    word &= word - 1;
                }
            }
        }
    }
}

/// Decodes numbers that are written seven bits to a byte.
pub fn varints() -> Workload {
    static ENCODED: LazyLock<Vec<u8>> = LazyLock::new(|| bytes(10, 256));

    fn by_hand(encoded: &[u8]) -> impl Iterator<Item = u64> {
        let mut rest = encoded.iter();
        from_fn(move || {
            let mut value = 0;
            loop {
                let byte = *rest.next()?;
                value = (value << 7) | u64::from(byte & 0x7f);
                if byte < 0x80 {
                    return Some(value);
                }
            }
        })
    }

    iterator_workload! {
        name: "varints",
        times: 1,
        by_hand: by_hand,
        fn(encoded: &'static [u8] = &ENCODED) -> u64 {
            let mut value: u64 = 0;
            for byte in encoded {
                value = (value << 7) | u64::from(*byte & 0x7f);
                if *byte < 0x80 {
                    yield_!(value);
                    value = 0;
                }
            }
        }
    }
}

/// Puts a backslash before each quote and backslash.
pub fn escaping() -> Workload {
    static TEXT: LazyLock<Vec<u8>> = LazyLock::new(|| bytes(11, 96));

    fn by_hand(text: &[u8]) -> impl Iterator<Item = u64> {
        let (mut rest, mut pending) = (text.iter(), None);
        from_fn(move || {
            if let Some(byte) = pending.take() {
                return Some(u64::from(byte));
            }
            let byte = *rest.next()?;
            if byte == b'"' || byte == b'\\' {
                pending = Some(byte);
                return Some(u64::from(b'\\'));
            }
            Some(u64::from(byte))
        })
    }

    iterator_workload! {
        name: "escaping",
        times: 1,
        by_hand: by_hand,
        fn(text: &'static [u8] = &TEXT) -> u64 {
            for next in text {
                let byte: u8 = *next;
                if byte == b'"' || byte == b'\\' {
                    yield_!(u64::from(b'\\'));
                }
                yield_!(u64::from(byte));
            }
        }
    }
}

/// Joins sorted intervals that overlap, and gives the length of each result.
pub fn intervals() -> Workload {
    static SPANS: LazyLock<Vec<(u64, u64)>> = LazyLock::new(|| {
        let (mut random, mut start) = (random(12), 0);
        let next = |_| {
            start += random(10);
            (start, start + random(10))
        };
        (0..100_000).map(next).collect()
    });

    fn by_hand(spans: &[(u64, u64)]) -> impl Iterator<Item = u64> {
        let (mut rest, mut open) = (spans.iter(), Some((0, 0)));
        from_fn(move || {
            let (start, mut end) = open.take()?;
            for span in rest.by_ref() {
                if span.0 > end {
                    open = Some(*span);
                    break;
                }
                end = end.max(span.1);
            }
            Some(end - start)
        })
    }

    iterator_workload! {
        name: "joined intervals",
        times: 1,
        by_hand: by_hand,
        fn(spans: &'static [(u64, u64)] = &SPANS) -> u64 {
            let mut start: u64 = 0;
            let mut end: u64 = 0;
            for next in spans {
                let span: (u64, u64) = *next;
                if span.0 > end {
                    yield_!(end - start);
                    (start, end) = span;
                } else {
                    end = end.max(span.1);
                }
            }
            yield_!(end - start);
        }
    }
}
