//! Everyday generators with one yield and little work for each item.

use super::Workload;
use super::input::bytes;
use super::iterator::iterator_workload;
use std::iter::from_fn;
use std::sync::LazyLock;

/// The lengths of the lines of a text.
pub fn lines() -> Workload {
    static TEXT: LazyLock<Vec<u8>> = LazyLock::new(|| bytes(7, 12));

    fn by_hand(text: &[u8]) -> impl Iterator<Item = u64> {
        let mut rest = text.iter();
        from_fn(move || {
            let mut length = 0;
            while *rest.next()? != b'\n' {
                length += 1;
            }
            Some(length)
        })
    }

    iterator_workload! {
        name: "line lengths",
        times: 1,
        by_hand: by_hand,
        fn(text: &'static [u8] = &TEXT) -> u64 {
            let mut length: u64 = 0;
            for byte in text {
                if *byte == b'\n' {
                    yield_!(length);
                    length = 0;
                } else {
                    length += 1;
                }
            }
        }
    }
}

#[inline(always)]
fn collatz_step(n: u64) -> u64 {
    if n.is_multiple_of(2) {
        n / 2
    } else {
        3 * n + 1
    }
}

/// The Collatz sequences of the first numbers, one after another.
pub fn collatz() -> Workload {
    fn by_hand(end: u64) -> impl Iterator<Item = u64> {
        let (mut starts, mut n) = (2..end, 1);
        from_fn(move || {
            if n == 1 {
                n = starts.next()?;
            }
            let item = n;
            n = collatz_step(n);
            Some(item)
        })
    }

    iterator_workload! {
        name: "Collatz sequences",
        times: 1,
        by_hand: by_hand,
        fn(end: u64 = 1_500) -> u64 {
            for start in 2u64..end {
                let mut n: u64 = start;
                while n != 1 {
                    yield_!(n);
                    n = collatz_step(n);
                }
            }
        }
    }
}

/// Drops each value that repeats the one before it.
pub fn distinct() -> Workload {
    static VALUES: LazyLock<Vec<u8>> = LazyLock::new(|| bytes(8, 3));

    fn by_hand(values: &[u8]) -> impl Iterator<Item = u64> {
        let mut previous = None;
        let is_new = move |value: &&u8| previous.replace(**value) != Some(**value);
        values.iter().filter(is_new).map(|value| u64::from(*value))
    }

    iterator_workload! {
        name: "distinct neighbours",
        times: 1,
        by_hand: by_hand,
        fn(values: &'static [u8] = &VALUES) -> u64 {
            let mut previous: Option<u8> = None;
            for value in values {
                if previous != Some(*value) {
                    previous = Some(*value);
                    yield_!(u64::from(*value));
                }
            }
        }
    }
}
