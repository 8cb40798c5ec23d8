//! What it costs to have a stack: for a short life, and with many alive at once.

use super::switch::{STACK_SIZE, STACK_WORDS, count, yields};
use crate::harness::{Checksum, Row, Suite, Unit, drain};
use coro::Stackful;
use corosensei::stack::DefaultStack;
use generator::Gn;
use std::hint::black_box;
use std::{fs, iter, panic};

const LIVES: u64 = 2_000;
const CROWD: usize = 1_000_000;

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
