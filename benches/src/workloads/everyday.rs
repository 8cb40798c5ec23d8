//! Everyday generators, on which each shape of the compiler's output was also checked.

use super::Workload;
use super::input::{Tree, random};
use super::iterator::iterator_workload;
use std::iter::from_fn;
use std::sync::LazyLock;

fn sorted(seed: u64) -> Vec<u64> {
    let (mut random, mut value) = (random(seed), 0);
    let next = |_| {
        value += random(10);
        value
    };
    (0..30_000).map(next).collect()
}

/// Merges two sorted slices.
pub fn merge() -> Workload {
    static LEFT: LazyLock<Vec<u64>> = LazyLock::new(|| sorted(3));
    static RIGHT: LazyLock<Vec<u64>> = LazyLock::new(|| sorted(4));

    fn by_hand(left: &[u64], right: &[u64]) -> impl Iterator<Item = u64> {
        let (mut i, mut j) = (0, 0);
        from_fn(move || match (left.get(i), right.get(j)) {
            (Some(&a), Some(&b)) if b < a => {
                j += 1;
                Some(b)
            }
            (Some(&a), _) => {
                i += 1;
                Some(a)
            }
            (None, b) => {
                j += 1;
                b.copied()
            }
        })
    }

    iterator_workload! {
        name: "merge",
        times: 1,
        by_hand: by_hand,
        fn(left: &'static [u64] = &LEFT, right: &'static [u64] = &RIGHT) -> u64 {
            let mut i: usize = 0;
            let mut j: usize = 0;
            while i < left.len() && j < right.len() {
                if left[i] <= right[j] {
                    yield_!(left[i]);
                    i += 1;
                } else {
                    yield_!(right[j]);
                    j += 1;
                }
            }
            while i < left.len() {
                yield_!(left[i]);
                i += 1;
            }
            while j < right.len() {
                yield_!(right[j]);
                j += 1;
            }
        }
    }
}

/// Expands pairs of a count and a value.
pub fn run_length() -> Workload {
    static RUNS: LazyLock<Vec<(u8, u8)>> = LazyLock::new(|| {
        let mut random = random(5);
        (0..20_000)
            .map(|_| (random(9) as u8, random(256) as u8))
            .collect()
    });

    fn by_hand(runs: &[(u8, u8)]) -> impl Iterator<Item = u64> {
        let mut runs = runs.iter();
        let (mut remaining, mut value) = (0, 0);
        from_fn(move || {
            while remaining == 0 {
                (remaining, value) = *runs.next()?;
            }
            remaining -= 1;
            Some(u64::from(value))
        })
    }

    iterator_workload! {
        name: "run-length decoding",
        times: 1,
        by_hand: by_hand,
        fn(runs: &'static [(u8, u8)] = &RUNS) -> u64 {
            for run in runs {
                let count: u8 = run.0;
                let value: u8 = run.1;
                for _ in 0u8..count {
                    yield_!(u64::from(value));
                }
            }
        }
    }
}

/// The up to four neighbours of every cell of a square grid.
pub fn neighbours() -> Workload {
    fn by_hand(side: u64) -> impl Iterator<Item = u64> {
        let (mut x, mut y, mut direction) = (0, 0, 0u8);
        from_fn(move || {
            while y < side {
                let cell = y * side + x;
                direction += 1;
                match direction {
                    1 if x > 0 => return Some(cell - 1),
                    2 if x + 1 < side => return Some(cell + 1),
                    3 if y > 0 => return Some(cell - side),
                    4 if y + 1 < side => return Some(cell + side),
                    1..=4 => {}
                    _ if x + 1 < side => (x, direction) = (x + 1, 0),
                    _ => (x, y, direction) = (0, y + 1, 0),
                }
            }
            None
        })
    }

    iterator_workload! {
        name: "grid neighbours",
        times: 1,
        by_hand: by_hand,
        fn(side: u64 = 150) -> u64 {
            for y in 0u64..side {
                for x in 0u64..side {
                    let cell: u64 = y * side + x;
                    if x > 0 {
                        yield_!(cell - 1);
                    }
                    if x + 1 < side {
                        yield_!(cell + 1);
                    }
                    if y > 0 {
                        yield_!(cell - side);
                    }
                    if y + 1 < side {
                        yield_!(cell + side);
                    }
                }
            }
        }
    }
}

/// An in-order walk with an explicit stack.
pub fn tree_walk() -> Workload {
    static TREE: LazyLock<&Tree> = LazyLock::new(|| Tree::balanced(15));

    iterator_workload! {
        name: "tree walk",
        times: 1,
        by_hand: Tree::in_order,
        fn(root: &'static Tree = *TREE) -> u64 {
            let mut stack: Vec<&'static Tree> = Vec::new();
            Tree::push_left_edge(Some(root), &mut stack);
            while let Some(node) = stack.pop() {
                Tree::push_left_edge(node.right, &mut stack);
                yield_!(node.value);
            }
        }
    }
}
