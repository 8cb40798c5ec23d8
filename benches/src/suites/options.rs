//! What `clone`, `serde` and a lent input cost.

use crate::harness::{Checksum, Row, Suite, Unit};
use std::hint::black_box;

const STEPS: u64 = 50_000;
const COPIES: u64 = 10_000;

/// Defines `running_total`, in coro's or diapause's spelling.
macro_rules! running_total {
    ($(#[$attribute:meta])*) => {
        $(#[$attribute])*
        fn running_total(end: u64) {
            let mut total: u64 = 0;
            for step in 0u64..end {
                total += step;
                yield_!(total);
            }
        }
    };
}

fn resume_row(name: &'static str, without: fn() -> u64, with: fn() -> u64) -> Row {
    let mut row = Row::new(name, || STEPS);
    row.case("without", without).case("with", with);
    row
}

fn resume_rows() -> Vec<Row> {
    use crate::harness::{drain, drain_dyn};

    macro_rules! run {
        ($drain:ident $(, $option:ident)?) => {
            || {
                running_total!(#[coro::coroutine(yield = u64 $(, $option)?)]);
                $drain(running_total(black_box(STEPS)))
            }
        };
    }

    vec![
        resume_row("clone, inlined", run!(drain), run!(drain, clone)),
        resume_row("clone, dyn", run!(drain_dyn), run!(drain_dyn, clone)),
        resume_row("serde, inlined", run!(drain), run!(drain, serde)),
        resume_row("serde, dyn", run!(drain_dyn), run!(drain_dyn, serde)),
        resume_row("lending, dyn", lending::without, lending::with),
    ]
    .into_iter()
    .chain(loop_rows())
    .collect()
}

/// `serde` exchanges a loop's iterator for one that can be saved, so each kind has its rows.
fn loop_rows() -> Vec<Row> {
    use crate::harness::{drain, drain_dyn};

    macro_rules! run {
        ($drain:ident, $end:ident, $body:block $(, $option:ident)?) => {
            || {
                #[coro::coroutine(yield = u64 $(, $option)?)]
                fn items($end: u64) $body
                $drain(items(black_box(STEPS)))
            }
        };
    }
    macro_rules! rows {
        ($end:ident; $($name:literal => $body:block)*) => {
            vec![$(
                resume_row(
                    concat!("serde, ", $name, ", inlined"),
                    run!(drain, $end, $body),
                    run!(drain, $end, $body, serde),
                ),
                resume_row(
                    concat!("serde, ", $name, ", dyn"),
                    run!(drain_dyn, $end, $body),
                    run!(drain_dyn, $end, $body, serde),
                ),
            )*]
        };
    }

    rows! {
        end;
        "inclusive" => { for n in 1..=end { yield_!(n) } }
        "vector" => { for n in Vec::from_iter(0..end) { yield_!(n) } }
        "array" => { for n in 0..end / 4 { for m in [n, 1, n + 2, 3] { yield_!(m) } } }
        "rev and enumerate" => { for (i, n) in (0..end).rev().enumerate() { yield_!(n ^ i as u64) } }
        "step_by" => { for n in (0..end * 3).step_by(3) { yield_!(n) } }
        "zip and skip" => { for (a, b) in (0..=end).skip(1).zip(7_u64..) { yield_!(a ^ b) } }
        "yield and leave" => {
            let mut total: u64 = 0;
            for n in Vec::from_iter(0..end) {
                if n == u64::MAX {
                    yield_!(0);
                    return;
                }
                total += n;
                yield_!(total);
            }
        }
    }
}

/// The same body, given a reference that lives for ever or one that is fresh at each resume.
mod lending {
    use super::{Checksum, STEPS, black_box};
    use coro::{Coroutine, CoroutineState};

    macro_rules! run {
        ($input:ty, $object:ty) => {{
            #[coro::coroutine(yield = u64)]
            fn scaled(end: u64, #[resume] mut factor: $input) {
                for step in 0..end {
                    factor = yield_!(step * *factor);
                }
            }
            let mut coroutine = scaled(black_box(STEPS));
            let coroutine = black_box::<&mut $object>(&mut coroutine);
            let mut checksum = Checksum::default();
            while let CoroutineState::Yielded(item) = coroutine.resume(&3) {
                checksum.add(item);
            }
            checksum.0
        }};
    }

    pub fn without() -> u64 {
        run!(
            &'static u64,
            dyn Coroutine<&'static u64, Yield = u64, Return = ()>
        )
    }

    pub fn with() -> u64 {
        run!(
            &u64,
            dyn for<'a> Coroutine<&'a u64, Yield = u64, Return = ()>
        )
    }
}

/// Copies a suspended coroutine after each step, and takes the next item from the copy.
fn copy_at_each_step<C>(
    mut coroutine: C,
    next: impl Fn(&mut C) -> u64,
    mut copy: impl FnMut(&C) -> C,
) -> u64 {
    let mut checksum = Checksum::default();
    for _ in 0..COPIES {
        checksum.add(next(&mut coroutine));
        coroutine = copy(black_box(&coroutine));
    }
    checksum.0
}

fn save_and_load<C: serde::Serialize + serde::de::DeserializeOwned>(coroutine: &C) -> C {
    let mut buffer = [0; 128];
    let save = postcard::to_slice(coroutine, &mut buffer).expect("the save fits");
    postcard::from_bytes(black_box(save)).expect("the save loads")
}

fn copy_rows() -> Vec<Row> {
    // With a fingerprint, since coro's saves always carry one.
    macro_rules! diapause {
        ($copy:expr $(, $option:ident)?) => {
            || {
                use diapause::{Coroutine, CoroutineState};
                running_total!(
                    #[diapause::coroutine(yield = u64 $(, $option)?)]
                    #[derive(Clone, serde::Serialize, serde::Deserialize)]
                );
                let mut coroutine = running_total(black_box(STEPS));
                let _ = coroutine.start();
                let next = |coroutine: &mut running_total::State| match coroutine.resume(()) {
                    CoroutineState::Yielded(total) => total,
                    CoroutineState::Complete(()) => 0,
                };
                copy_at_each_step(coroutine, next, $copy)
            }
        };
    }
    macro_rules! coro {
        ($copy:expr, $option:ident) => {
            || {
                running_total!(#[coro::coroutine(yield = u64, $option)]);
                let mut coroutine = running_total(black_box(STEPS));
                coroutine.next();
                copy_at_each_step(coroutine, |items| items.next().unwrap_or(0), $copy)
            }
        };
    }

    let mut clone = Row::new("resume and clone", || COPIES);
    clone.case("diapause", diapause!(Clone::clone));
    clone.case("coro", coro!(Clone::clone, clone));

    let mut save = Row::new("resume, save and load", || COPIES);
    save.case("diapause", diapause!(save_and_load, fingerprint));
    save.case("coro", coro!(save_and_load, serde));

    vec![clone, save]
}

pub fn suites() -> Vec<Suite> {
    vec![
        Suite {
            name: "options",
            title: "A resume with and without an option",
            unit: Unit::PerItem,
            rows: resume_rows(),
        },
        Suite {
            name: "copy",
            title: "Cloning, and saving with postcard",
            unit: Unit::PerItem,
            rows: copy_rows(),
        },
    ]
}
