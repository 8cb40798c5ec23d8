//! What it costs to switch stacks.

use crate::harness::{Row, Suite, Unit, drain, drain_dyn};
use crate::workloads::Tree;
use coro::{Coroutine, CoroutineState, Handle, Stackful};
use corosensei::CoroutineResult;
use generator::Gn;
use std::hint::black_box;
use std::iter;
use std::sync::LazyLock;

const SWITCHES: u64 = 200_000;
pub(super) const STACK_SIZE: usize = 256 << 10;
/// generator measures its stacks in words.
pub(super) const STACK_WORDS: usize = STACK_SIZE / size_of::<usize>();

static TREE: LazyLock<&Tree> = LazyLock::new(|| Tree::balanced(15));

#[inline(always)]
pub(super) fn count(end: u64, suspend: impl FnMut(u64)) {
    (0..end).for_each(suspend);
}

fn walk(tree: &Tree, suspend: &mut impl FnMut(u64)) {
    if let Some(left) = tree.left {
        walk(left, suspend);
    }
    suspend(tree.value);
    if let Some(right) = tree.right {
        walk(right, suspend);
    }
}

#[inline(always)]
pub(super) fn yields<S: corosensei::stack::Stack>(
    co: &mut corosensei::Coroutine<(), u64, (), S>,
) -> impl Iterator<Item = u64> {
    iter::from_fn(|| co.resume(()).as_yield())
}

/// One body in each implementation. It yields by calling `$suspend`.
macro_rules! iterator_row {
    ($name:literal, $items:expr, $drain:ident, |$suspend:ident| $body:expr) => {{
        let mut row = Row::new($name, || $items);
        row.case("corosensei", || {
            $drain(yields(&mut corosensei::Coroutine::new(|yielder, ()| {
                let $suspend = &mut |value| yielder.suspend(value);
                $body
            })))
        });
        row.case("coro", || {
            $drain(Stackful::new(|yielder, ()| {
                let $suspend = &mut |value| yielder.suspend(value);
                $body
            }))
        });
        row.case("coro Handle", || {
            $drain(Handle::new(|current, ()| {
                let $suspend = &mut |value| current.suspend(value);
                $body
            }))
        });
        row.case("generator", || {
            $drain(Gn::new_scoped_opt_local(STACK_WORDS, |mut scope| {
                let $suspend = &mut |value| scope.yield_with(value);
                $body;
                generator::done!()
            }))
        });
        row
    }};
}

/// Sends `0..SWITCHES` to a coroutine that answers each with the sum so far.
#[inline(always)]
fn converse(mut resume: impl FnMut(u64) -> Option<u64>) -> u64 {
    drain((0..black_box(SWITCHES) + 1).map_while(&mut resume))
}

#[inline(always)]
fn sum_up(mut input: u64, mut suspend: impl FnMut(u64) -> u64) {
    let mut sum = 0;
    while input != SWITCHES {
        sum += input;
        input = suspend(sum);
    }
}

#[inline(always)]
fn yielded(state: CoroutineState<u64, ()>) -> Option<u64> {
    match state {
        CoroutineState::Yielded(value) => Some(value),
        CoroutineState::Complete(()) => None,
    }
}

fn both_ways() -> Row {
    let mut row = Row::new("a word each way", || SWITCHES);
    row.case("corosensei", || {
        let mut co = corosensei::Coroutine::new(|y, first| sum_up(first, |sum| y.suspend(sum)));
        converse(|input| CoroutineResult::as_yield(co.resume(input)))
    });
    row.case("coro", || {
        let mut co = Stackful::new(|y, first| sum_up(first, |sum| y.suspend(sum)));
        converse(|input| yielded(co.resume(input)))
    });
    row.case("coro Handle", || {
        let mut co = Handle::new(|y, first| sum_up(first, |sum| y.suspend(sum)));
        converse(|input| yielded(co.resume(input)))
    });
    row.case("generator", || {
        let mut co = Gn::<u64>::new_scoped_opt_local(STACK_WORDS, |mut scope| {
            let first = scope.get_yield().unwrap();
            // SAFETY: the coroutine stays on one thread, and touches no thread-local.
            sum_up(first, |sum| unsafe { scope.yield_unsafe(sum) }.unwrap());
            generator::done!()
        });
        converse(|input| co.raw_send(Some(input)))
    });
    row
}

pub fn suites() -> Vec<Suite> {
    vec![Suite {
        name: "switch",
        title: "A stack switch, there and back",
        unit: Unit::PerItem,
        rows: vec![
            iterator_row!("counter, inlined", SWITCHES, drain, |suspend| count(
                black_box(SWITCHES),
                suspend
            )),
            iterator_row!("counter, dyn", SWITCHES, drain_dyn, |suspend| count(
                black_box(SWITCHES),
                suspend
            )),
            iterator_row!(
                "recursive walk",
                TREE.in_order().count() as u64,
                drain,
                |suspend| walk(*TREE, suspend)
            ),
            both_ways(),
        ],
    }]
}
