//! What a stack costs: a switch, a short life, and many alive at once.

use crate::harness::{Checksum, Row, Suite, Unit, drain, drain_dyn};
use crate::workloads::Tree;
use coro::{Coroutine, CoroutineState, Handle, Stackful};
use corosensei::CoroutineResult;
use corosensei::stack::DefaultStack;
use generator::Gn;
use std::hint::black_box;
use std::sync::LazyLock;
use std::{fs, iter, panic};

const SWITCHES: u64 = 200_000;
const LIVES: u64 = 2_000;
const CROWD: usize = 1_000_000;
const STACK_SIZE: usize = 256 << 10;
/// generator measures its stacks in words.
const STACK_WORDS: usize = STACK_SIZE / size_of::<usize>();

static TREE: LazyLock<&Tree> = LazyLock::new(|| Tree::balanced(15));

#[inline(always)]
fn count(end: u64, suspend: impl FnMut(u64)) {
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
fn yields<S: corosensei::stack::Stack>(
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

#[inline(always)]
fn lives(mut live: impl FnMut(u64) -> u64) -> u64 {
    let mut checksum = Checksum::default();
    (0..LIVES).for_each(|_| checksum.add(live(black_box(3))));
    checksum.0
}

/// A body of three yields, of which `$taken` are asked for before the drop.
macro_rules! life_row {
    ($name:literal, $taken:expr) => {{
        let mut row = Row::new($name, || LIVES);
        row.case("corosensei, stack reused by hand", || {
            let mut stack = DefaultStack::new(STACK_SIZE).ok();
            lives(|end| {
                let mut co =
                    corosensei::Coroutine::with_stack(stack.take().unwrap(), move |y, ()| {
                        count(end, |value| y.suspend(value))
                    });
                let checksum = drain(yields(&mut co).take($taken));
                co.force_unwind();
                stack = Some(co.into_stack());
                checksum
            })
        });
        row.case("coro", || {
            lives(|end| drain(coro_counter(end).take($taken)))
        });
        row.case("coro, 64 KiB", || {
            lives(|end| {
                let co = Stackful::with_stack_size(64 << 10, move |y, ()| {
                    count(end, |value| y.suspend(value))
                });
                drain(co.unwrap().take($taken))
            })
        });
        row.case("corosensei", || {
            lives(|end| drain(yields(&mut corosensei_counter(end).unwrap()).take($taken)))
        });
        row.case("generator", || {
            lives(|end| drain(generator_counter(end).take($taken)))
        });
        row
    }};
}

#[inline(always)]
fn coro_counter(end: u64) -> impl Iterator<Item = u64> {
    Stackful::new(move |yielder, ()| count(end, |value| yielder.suspend(value)))
}

fn corosensei_counter(end: u64) -> Option<corosensei::Coroutine<(), u64, ()>> {
    let stack = DefaultStack::new(STACK_SIZE).ok()?;
    Some(corosensei::Coroutine::with_stack(
        stack,
        move |yielder, ()| count(end, |value| yielder.suspend(value)),
    ))
}

/// What it returns is its last item. Ending with `done!()` instead would cost it a panic.
fn generator_counter(end: u64) -> impl Iterator<Item = u64> {
    Gn::<()>::new_scoped_opt_local(STACK_WORDS, move |mut scope| {
        count(end - 1, |value| scope.yield_with(value));
        end - 1
    })
}

/// Resident memory and page tables, in bytes. Zero where there is no `/proc`.
fn footprint() -> u64 {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let lines = status
        .lines()
        .filter(|line| line.starts_with("VmRSS") || line.starts_with("VmPTE"));
    lines
        .filter_map(|line| line.split_whitespace().nth(1)?.parse::<u64>().ok())
        .sum::<u64>()
        << 10
}

/// Starts coroutines until there are [`CROWD`] or one is refused. Gives their number and footprint.
fn crowd<I: Iterator<Item = u64>>(create: fn() -> I) -> (u64, u64) {
    let before = footprint();
    let mut all: Vec<I> = Vec::with_capacity(CROWD);
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| ()));
    let start = || {
        let mut co = create();
        assert_eq!(co.next(), Some(0));
        co
    };
    all.extend(iter::from_fn(|| panic::catch_unwind(start).ok()).take(CROWD));
    panic::set_hook(hook);
    let figures = (all.len() as u64, footprint() - before);
    all.into_iter()
        .for_each(|co| assert_eq!(co.last(), Some(1)));
    figures
}

macro_rules! crowd_row {
    ($name:literal, $figure:expr) => {{
        let mut row = Row::of_figures($name);
        row.case("corosensei", || {
            $figure(crowd(|| {
                let mut co = corosensei_counter(2).unwrap();
                iter::from_fn(move || co.resume(()).as_yield())
            }))
        });
        row.case("coro", || $figure(crowd(|| coro_counter(2))));
        row.case("generator", || $figure(crowd(|| generator_counter(2))));
        row
    }};
}

pub fn suites() -> Vec<Suite> {
    vec![
        Suite {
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
        },
        Suite {
            name: "create",
            title: "Creating, running and dropping a stackful coroutine",
            unit: Unit::PerItem,
            rows: vec![
                life_row!("three yields", usize::MAX),
                life_row!("dropped at the first yield", 1),
            ],
        },
        Suite {
            name: "alive",
            title: "Suspended stacks of 256 KiB alive at once, up to a million",
            unit: Unit::Figure("Coroutines"),
            rows: vec![crowd_row!("default settings", |(count, _)| count)],
        },
        Suite {
            name: "footprint",
            title: "The memory of each of those stacks",
            unit: Unit::Figure("Bytes"),
            rows: vec![crowd_row!("with page tables", |(count, bytes)| bytes / count)],
        },
    ]
}
