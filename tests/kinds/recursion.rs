//! Recursion through `boxed` uses no stack, and one allocation a level.

use crate::support::*;
use coro::{Coroutine, CoroutineState::Yielded};
use std::cell::Cell;

struct Counted<'a>(&'a Cell<u32>);

impl Drop for Counted<'_> {
    fn drop(&mut self) {
        self.0.update(|drops| drops + 1);
    }
}

#[coro::coroutine(yield = u32, boxed)]
fn descend(depth: u32, drops: &Cell<u32>) {
    let _level = Counted(drops);
    if depth > 0 {
        yield_from!(descend(depth - 1, drops));
    }
    yield_!(depth);
}

const DEPTH: u32 = 1_000_000;

#[test]
fn a_very_deep_chain_runs_to_its_end() {
    let drops = Cell::new(0);
    assert!(descend(DEPTH, &drops).eq(0..=DEPTH));
    assert_eq!(drops.get(), DEPTH + 1);
}

#[test]
fn a_very_deep_chain_is_dropped_halfway() {
    let drops = Cell::new(0);
    let levels: usize = DEPTH as usize + 1;
    let made = allocations(|| assert_eq!(descend(DEPTH, &drops).nth(levels / 2), Some(DEPTH / 2)));
    assert_eq!((made, drops.get()), ((levels, levels), DEPTH + 1));
}

#[test]
fn a_level_reuses_the_memory_of_one_that_has_completed() {
    #[coro::coroutine(yield = u32, boxed)]
    fn fork(depth: u32) -> u128 {
        yield_!(depth);
        if depth == 0 {
            return 1;
        }
        yield_from!(relay(depth - 1)) + yield_from!(relay(depth - 1))
    }
    /// Its frame has another size.
    #[coro::coroutine(yield = u32, boxed, pinned)]
    fn relay(depth: u32) -> u128 {
        let leaves = yield_from!(fork(depth));
        yield_from!(leaves_of(leaves as u8)).into()
    }
    #[coro::coroutine(yield = u32, boxed)]
    fn leaves_of(leaves: u8) -> u8 {
        leaves
    }
    #[coro::coroutine(yield = u32, boxed)]
    fn even(depth: u32) {
        yield_!(depth);
        for _ in 0..depth.min(2) {
            yield_from!(even(depth - 1));
        }
    }
    let (made, freed) = allocations(|| {
        let mut co = fork(7);
        let result = (0..).find_map(|_| match co.resume(()) {
            Yielded(_) => None,
            coro::CoroutineState::Complete(leaves) => Some(leaves),
        });
        assert_eq!(result, Some(128));
    });
    assert_eq!(made, freed);
    assert_eq!(allocations(|| assert_eq!(even(10).count(), 1535)), (11, 11));
    assert_eq!(
        allocations(|| assert!(even(10).nth(1000).is_some())),
        (11, 11)
    );
}

/// Each level lends its own local to the next.
#[coro::coroutine(yield = u32, boxed(Send), pinned)]
fn lend_down(above: &u32, #[resume] mut sum: u32) -> u32 {
    let own = Box::new(above - 1);
    sum += yield_!(*own);
    if *own > 0 {
        sum = yield_from!(lend_down(&own), sum);
    }
    sum
}

#[test]
fn a_pinned_chain_borrows_its_way_down_just_as_deep() {
    feed(&mut lend_down(&3), [1, 10, 100, 1000]);
    expect("Y(2) Y(1) Y(0) Done(1111)");

    let (made, freed) = allocations(|| {
        let mut co = lend_down(&DEPTH);
        assert!((0..DEPTH).rev().all(|own| co.resume(0) == Yielded(own)));
    });
    assert_eq!((made, freed), (2 * DEPTH as usize, made));
}
