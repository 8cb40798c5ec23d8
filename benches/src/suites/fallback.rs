//! Bodies that borrow their own locals across a yield, and so cannot be state machines.

use crate::harness::{Row, Suite, Unit, drain, drain_dyn};
use std::hint::black_box;
use std::sync::LazyLock;

static TEXT: LazyLock<String> = LazyLock::new(|| {
    let line = |n: u64| format!("{n} is {} and then {}\n", n * n, n % 7);
    (0..5_000).map(line).collect()
});

static NUMBERS: LazyLock<Vec<u64>> = LazyLock::new(|| (0..20_000).map(|n| n * n % 1_009).collect());

/// A row of one body as the fallback and in genawaiter, beside `$by_hand`.
macro_rules! row {
    ($name:literal, $drain:ident, $by_hand:ident, |$argument:ident: $type:ty = $value:expr, $($body:tt)*) => {{
        let mut row = Row::new($name, || $by_hand($value).count() as u64);
        row.case("hand-written", || $drain($by_hand(black_box($value))));
        row.case("coro", || {
            #[coro::coroutine(yield = u64)]
            fn items($argument: $type) { $($body)* }
            $drain(items(black_box($value)))
        });
        row.case("genawaiter", || {
            async fn items(co: genawaiter::stack::Co<'_, u64>, $argument: $type) {
                macro_rules! yield_ {
                    ($item:expr) => { co.yield_($item).await };
                }
                $($body)*
            }
            genawaiter::stack::let_gen_using!(generator, |co| items(co, black_box($value)));
            $drain(generator.into_iter())
        });
        row
    }};
}

/// An iterator cannot own a string and a `Split` of it, so it keeps an offset.
fn word_lengths(text: String) -> impl Iterator<Item = u64> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let length = text.get(start..)?.split(' ').next()?.len();
        start += length + 1;
        Some(length as u64)
    })
}

fn rises(numbers: Vec<u64>) -> impl Iterator<Item = u64> {
    (1..numbers.len()).filter_map(move |index| numbers[index].checked_sub(numbers[index - 1]))
}

fn refilled(rounds: u64) -> impl Iterator<Item = u64> {
    let (mut buffer, mut round, mut index) = (Vec::new(), 0, 0);
    std::iter::from_fn(move || {
        while index == buffer.len() {
            if round == rounds {
                return None;
            }
            refill(&mut buffer, round);
            (round, index) = (round + 1, 0);
        }
        index += 1;
        Some(buffer[index - 1])
    })
}

fn refill(buffer: &mut Vec<u64>, round: u64) {
    buffer.clear();
    buffer.extend((0..round % 32).map(|n| n ^ round));
}

macro_rules! rows {
    ($drain:ident) => {
        vec![
            row!("words of its own string", $drain, word_lengths, |text: String = TEXT.clone(),
                for word in text.split(' ') {
                    yield_!(word.len() as u64);
                }
            ),
            row!("windows of its own vector", $drain, rises, |numbers: Vec<u64> = NUMBERS.clone(),
                for pair in numbers.windows(2) {
                    if let Some(rise) = pair[1].checked_sub(pair[0]) {
                        yield_!(rise);
                    }
                }
            ),
            row!("a refilled buffer", $drain, refilled, |rounds: u64 = 2_000,
                let mut buffer = Vec::new();
                for round in 0..rounds {
                    refill(&mut buffer, round);
                    for number in &buffer {
                        yield_!(*number);
                    }
                }
            ),
        ]
    };
}

pub fn suites() -> Vec<Suite> {
    vec![
        Suite {
            name: "fallback-inlined",
            title: "The fallback on bodies that borrow, inlined",
            unit: Unit::PerItem,
            rows: rows!(drain),
        },
        Suite {
            name: "fallback-dyn",
            title: "The fallback on bodies that borrow, behind `dyn`",
            unit: Unit::PerItem,
            rows: rows!(drain_dyn),
        },
    ]
}
