//! The adaptors that stand in for std's give its items, at its cost.

use crate::support::{Guard, assert_yields, dropped};
use std::cell::Cell;

/// No test would end if it took this many steps.
const FAR: usize = usize::MAX / 8;

/// Compares a loop with std's own, for each `$n`.
macro_rules! agrees {
    ($n:ident in $values:expr; $($items:expr;)*) => {$({
        #[coro::coroutine(yield = String, serde)]
        fn items($n: usize) {
            for item in $items {
                yield_!(format!("{item:?}"));
            }
        }
        for $n in $values {
            assert_yields(items($n), $items.map(|it| format!("{it:?}")));
        }
    })*};
}

#[test]
fn each_adaptor_skips_as_std_does() {
    agrees! {
        n in 0..9;
        (0..7).take(5).skip(n).step_by(2);
        (0..7).skip(2).step_by(n + 1).skip(1);
        (0..7).skip(2).rev().step_by(n + 1);
        (0..7).take(n).rev().step_by(2);
        (0..9).rev().step_by(2).rev().skip(n);
        (0..9).step_by(2).enumerate().rev().step_by(n + 1);
        (0..3).chain(5..=7).step_by(n + 1);
        (0..3).chain([5, 6, 7]).rev().skip(n);
        (0..6).zip(vec![1, 2, 3, 4]).step_by(n + 1);
        (0..6).zip([1, 2, 3, 4]).rev().skip(n);
        (0_u8..).zip(0..3).skip(n * 100);
        [1, 2, 3, 4, 5].into_iter().rev().skip(n).rev().skip(1);
    }
}

/// Checks the first item of a loop that skips [`FAR`].
macro_rules! jumps {
    ($($items:expr => $first:expr;)*) => {$({
        let mut items = coro::generator!(serde, || for item in $items {
            yield_!(item);
        });
        assert_eq!(items.next(), Some($first));
    })*};
}

#[test]
fn skipping_takes_constant_time() {
    const END: usize = FAR * 4;
    jumps! {
        (0..END).skip(1).skip(FAR) => FAR + 1;
        (0..END).take(END).skip(FAR) => FAR;
        (0..END).rev().step_by(2).skip(FAR) => END - 1 - 2 * FAR;
        (0..=END).skip(1).step_by(FAR).skip(1) => FAR + 1;
        (0..FAR).chain(0..END).skip(2 * FAR) => FAR;
        (0..END).chain(0..FAR).rev().skip(2 * FAR) => END - 1 - FAR;
        (0..END).zip(5_usize..).enumerate().skip(FAR) => (FAR, (FAR, FAR + 5));
        (0..END).zip(0..3).rev() => (2, 2);
        (0..END).zip(0..END).rev().skip(FAR) => (END - 1 - FAR, END - 1 - FAR);
        (0..END).rev().rev().skip(FAR) => FAR;
        (0..END).enumerate().rev().skip(FAR) => (END - 1 - FAR, END - 1 - FAR);
        (0..END).skip(1).take(END).rev().skip(FAR) => END - 1 - FAR;
        (0..u128::MAX).skip(usize::MAX).skip(usize::MAX) => usize::MAX as u128 * 2;
    }
}

#[test]
fn a_zip_of_your_own_iterators_takes_turns() {
    thread_local!(static TURNS: Cell<u32> = const { Cell::new(0) });
    #[derive(serde::Serialize, serde::Deserialize)]
    struct Turns(u32);
    impl Iterator for Turns {
        type Item = ();
        fn next(&mut self) -> Option<()> {
            TURNS.set(TURNS.get() * 10 + self.0);
            Some(())
        }
        fn size_hint(&self) -> (usize, Option<usize>) {
            (usize::MAX, None)
        }
    }
    #[coro::coroutine(serde)]
    fn paired() {
        for _ in Turns(1).zip(Turns(2)).skip(2) {
            yield_!();
        }
    }
    paired().next();
    assert_eq!(TURNS.get(), 121_212);
}

#[test]
fn the_skipped_items_of_an_array_are_dropped_once() {
    #[coro::coroutine(yield = u8, serde)]
    fn ends() {
        for guard in [1, 2, 3, 4, 5, 6]
            .map(Guard)
            .into_iter()
            .skip(2)
            .rev()
            .skip(1)
        {
            yield_!(guard.0);
        }
    }
    let mut running = ends();
    assert_eq!((running.next(), dropped()), (Some(5), vec![6]));
    drop(running);
    assert_eq!(dropped(), [5, 1, 2, 3, 4]);
}
