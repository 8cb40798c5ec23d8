//! A 4 KiB local, which is slow if the state is moved at a resume.

use super::Workload;
use super::iterator::iterator_workload;

const SIZE: usize = 4096;

#[inline(always)]
fn bump(counts: &mut [u8; SIZE], key: u64) -> u64 {
    let count = &mut counts[(key * 61) as usize % SIZE];
    *count = count.wrapping_add(key as u8);
    u64::from(*count)
}

pub fn one_yield() -> Workload {
    fn by_hand(end: u64) -> impl Iterator<Item = u64> {
        let mut counts = [0; SIZE];
        (0..end).map(move |key| bump(&mut counts, key))
    }

    iterator_workload! {
        name: "array, one yield",
        times: 1,
        by_hand: by_hand,
        fn(end: u64 = 100_000) -> u64 {
            let mut counts: [u8; SIZE] = [0; SIZE];
            for key in 0u64..end {
                yield_!(bump(&mut counts, key));
            }
        }
    }
}

struct Rounds {
    counts: [u8; SIZE],
    keys: std::ops::Range<u64>,
    phase: Phase,
}

enum Phase {
    Head,
    Repeats { first: u64, done: u64 },
}

impl Rounds {
    fn new(end: u64) -> Self {
        Self {
            counts: [0; SIZE],
            keys: 0..end,
            phase: Phase::Head,
        }
    }
}

impl Iterator for Rounds {
    type Item = u64;

    #[inline(always)]
    fn next(&mut self) -> Option<u64> {
        match &mut self.phase {
            Phase::Head => {
                let first = bump(&mut self.counts, self.keys.next()?);
                self.phase = Phase::Repeats { first, done: 0 };
                Some(first)
            }
            Phase::Repeats { first, done } if *done < *first % 4 => {
                *done += 1;
                Some(bump(&mut self.counts, *first + *done - 1))
            }
            Phase::Repeats { .. } => {
                self.phase = Phase::Head;
                Some(u64::from(self.counts[0]))
            }
        }
    }
}

/// Each yield holds the array and a different set of other variables.
pub fn several_yields() -> Workload {
    iterator_workload! {
        name: "array, three yields",
        times: 1,
        // diapause moves the array between states, and LLVM had not compiled that after ten minutes.
        diapause: #[cfg(false)],
        by_hand: Rounds::new,
        fn(end: u64 = 20_000) -> u64 {
            let mut counts: [u8; SIZE] = [0; SIZE];
            for key in 0u64..end {
                let first: u64 = bump(&mut counts, key);
                yield_!(first);
                let repeats: u64 = first % 4;
                for offset in 0u64..repeats {
                    yield_!(bump(&mut counts, first + offset));
                }
                yield_!(u64::from(counts[0]));
            }
        }
    }
}
