//! Arithmetic loops, where the cost of a yield is most of the cost.

use super::Workload;
use super::iterator::iterator_workload;

pub fn counter() -> Workload {
    fn by_hand(end: u64) -> impl Iterator<Item = u64> {
        0..end
    }

    iterator_workload! {
        name: "counter",
        times: 1,
        by_hand: by_hand,
        fn(end: u64 = 100_000) -> u64 {
            for number in 0u64..end {
                yield_!(number);
            }
        }
    }
}

pub fn fibonacci() -> Workload {
    fn by_hand(mut remaining: u64) -> impl Iterator<Item = u64> {
        let (mut a, mut b) = (0u64, 1u64);
        std::iter::from_fn(move || {
            remaining = remaining.checked_sub(1)?;
            let item = a;
            (a, b) = (b, a.wrapping_add(b));
            Some(item)
        })
    }

    iterator_workload! {
        name: "fibonacci",
        times: 1,
        by_hand: by_hand,
        fn(count: u64 = 100_000) -> u64 {
            let mut a: u64 = 0;
            let mut b: u64 = 1;
            for _ in 0u64..count {
                yield_!(a);
                (a, b) = (b, a.wrapping_add(b));
            }
        }
    }
}

struct Pairs {
    end: u64,
    i: u64,
    j: u64,
}

impl Pairs {
    fn new(end: u64) -> Self {
        Self { end, i: 0, j: 0 }
    }
}

impl Iterator for Pairs {
    type Item = u64;

    #[inline(always)]
    fn next(&mut self) -> Option<u64> {
        while self.i < self.end {
            while self.j < self.i {
                let j = self.j;
                self.j += 1;
                if (self.i ^ j).is_multiple_of(3) {
                    return Some(self.i * j);
                }
            }
            self.i += 1;
            self.j = 0;
        }
        None
    }
}

pub fn nested() -> Workload {
    iterator_workload! {
        name: "nested loops",
        times: 1,
        by_hand: Pairs::new,
        fn(end: u64 = 600) -> u64 {
            for i in 0u64..end {
                for j in 0u64..i {
                    if (i ^ j).is_multiple_of(3) {
                        yield_!(i * j);
                    }
                }
            }
        }
    }
}

/// Create, three yields, drop.
pub fn short_lived() -> Workload {
    fn by_hand(seed: u64) -> impl Iterator<Item = u64> {
        let mut step = 0u8;
        std::iter::from_fn(move || {
            let item = match step {
                0 => seed,
                1 => seed + 1,
                2 => seed * 3,
                _ => return None,
            };
            step += 1;
            Some(item)
        })
    }

    iterator_workload! {
        name: "short-lived",
        times: 30_000,
        by_hand: by_hand,
        fn(seed: u64 = 7) -> u64 {
            yield_!(seed);
            yield_!(seed + 1);
            yield_!(seed * 3);
        }
    }
}
