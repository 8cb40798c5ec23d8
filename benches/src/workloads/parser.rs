//! Turns one body into every implementation of a parser that is resumed with one byte at a time.

use crate::harness::Checksum;
use std::hint::black_box;

/// Builds a [`Workload`](super::Workload). `by_hand` makes a closure from a byte to an `Option<u32>`.
///
/// The peers cannot take a value at their first resume, so they begin with one more yield.
macro_rules! parser_workload {
    (
        name: $name:literal,
        input: $input:expr,
        by_hand: $by_hand:path,
        |$byte:ident| { $($body:tt)* }
    ) => {{
        use genawaiter::stack::{Co, let_gen_using};
        use $crate::harness::Row;
        use $crate::workloads::parser::{feed, feed_dyn, size};

        macro_rules! async_fn {
            ($function:ident) => {
                async fn $function(co: Co<'_, Option<u32>, u8>) {
                    macro_rules! yield_ {
                        ($value:expr) => { co.yield_($value).await };
                    }
                    let mut $byte: u8 = yield_!(None);
                    $($body)*
                }
            };
        }
        macro_rules! genawaiter {
            ($consume:ident) => {
                || {
                    async_fn!(parse);
                    let_gen_using!(parser, parse);
                    parser.resume_with(0);
                    $consume($input, |byte| match parser.resume_with(byte) {
                        genawaiter::GeneratorState::Yielded(item) => item,
                        genawaiter::GeneratorState::Complete(()) => None,
                    })
                }
            };
        }
        macro_rules! row {
            ($consume:ident, $genawaiter:expr) => {{
                let mut row = Row::new($name, || $input.len() as u64);
                row.case("hand-written", || $consume($input, $by_hand()));
                row.case("coro", || {
                    use coro::{Coroutine, CoroutineState};
                    #[coro::coroutine(yield = Option<u32>)]
                    fn parse(#[resume] mut $byte: u8) { $($body)* }
                    let mut parser = parse();
                    $consume($input, move |byte| match parser.resume(byte) {
                        CoroutineState::Yielded(item) => item,
                        CoroutineState::Complete(()) => None,
                    })
                });
                row.case("diapause", || {
                    use diapause::{Coroutine, CoroutineState};
                    #[diapause::coroutine(yield = Option<u32>, resume = u8)]
                    fn parse() {
                        let mut $byte: u8 = yield_!(None);
                        $($body)*
                    }
                    let mut parser = parse();
                    let _ = parser.start();
                    $consume($input, move |byte| match parser.resume(byte) {
                        CoroutineState::Yielded(item) => item,
                        CoroutineState::Complete(()) => None,
                    })
                });
                row.case("genawaiter", $genawaiter);
                row
            }};
        }

        $crate::workloads::Workload {
            inlined: row!(feed, genawaiter!(feed)),
            behind_dyn: row!(feed_dyn, genawaiter!(feed_dyn)),
            size: row!(size, || {
                async_fn!(parse);
                $crate::workloads::iterator::shelf_size(parse)
            }),
            futures_inlined: None,
            futures_behind_dyn: None,
            fold: None,
            for_each: None,
            sum: None,
        }
    }};
}

pub(super) use parser_workload;

#[inline(always)]
pub fn feed(bytes: &[u8], mut push: impl FnMut(u8) -> Option<u32>) -> u64 {
    let mut checksum = Checksum::default();
    for &byte in black_box(bytes) {
        if let Some(item) = push(byte) {
            checksum.add(u64::from(item));
        }
    }
    checksum.0
}

#[inline(always)]
pub fn feed_dyn(bytes: &[u8], mut push: impl FnMut(u8) -> Option<u32>) -> u64 {
    feed(
        bytes,
        black_box::<&mut dyn FnMut(u8) -> Option<u32>>(&mut push),
    )
}

pub fn size(_: &[u8], push: impl FnMut(u8) -> Option<u32>) -> u64 {
    size_of_val(&push) as u64
}
