//! A parser that is resumed with one byte at a time.
//!
//! A frame is a marker, a length, a payload and a check byte. Noise may stand between frames.

use super::Workload;
use super::input::random;
use super::iterator::shelf_size;
use crate::harness::{Checksum, Row};
use genawaiter::stack::{Co, let_gen_using};
use std::hint::black_box;
use std::sync::LazyLock;

const MARKER: u8 = 0x7e;

static BYTES: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let mut random = random(2);
    let mut bytes = Vec::new();
    for _ in 0..8_000 {
        bytes.extend((0..random(3)).map(|noise| noise as u8));
        let payload: Vec<u8> = (0..random(17)).map(|_| random(256) as u8).collect();
        let hash = payload.iter().copied().fold(0, mix);
        bytes.extend([MARKER, payload.len() as u8]);
        bytes.extend(payload);
        bytes.push(hash as u8 ^ u8::from(random(10) == 0));
    }
    bytes
});

#[inline(always)]
fn mix(hash: u32, byte: u8) -> u32 {
    hash.wrapping_mul(31).wrapping_add(u32::from(byte))
}

enum Parser {
    Marker,
    Length,
    Payload { remaining: u8, hash: u32 },
    Check { hash: u32 },
}

impl Parser {
    #[inline(always)]
    fn push(&mut self, byte: u8) -> Option<u32> {
        match self {
            Parser::Marker if byte == MARKER => *self = Parser::Length,
            Parser::Marker => {}
            Parser::Length if byte == 0 => *self = Parser::Check { hash: 0 },
            Parser::Length => {
                *self = Parser::Payload {
                    remaining: byte,
                    hash: 0,
                }
            }
            Parser::Payload { remaining, hash } => {
                *hash = mix(*hash, byte);
                *remaining -= 1;
                if *remaining == 0 {
                    *self = Parser::Check { hash: *hash };
                }
            }
            &mut Parser::Check { hash } => {
                *self = Parser::Marker;
                return (byte == hash as u8).then_some(hash);
            }
        }
        None
    }
}

#[inline(always)]
fn feed(mut push: impl FnMut(u8) -> Option<u32>) -> u64 {
    let mut checksum = Checksum::default();
    for &byte in black_box(BYTES.as_slice()) {
        if let Some(hash) = push(byte) {
            checksum.add(u64::from(hash));
        }
    }
    checksum.0
}

#[inline(always)]
fn feed_dyn(mut push: impl FnMut(u8) -> Option<u32>) -> u64 {
    feed(black_box::<&mut dyn FnMut(u8) -> Option<u32>>(&mut push))
}

fn size(push: impl FnMut(u8) -> Option<u32>) -> u64 {
    size_of_val(&push) as u64
}

/// Defines `row!`, which hands each implementation's own copy of the body to a consumer.
///
/// The peers cannot take a value at their first resume, so they begin with one more yield.
macro_rules! parser {
    (|$byte:ident| { $($body:tt)* }) => {
        macro_rules! genawaiter_parser {
            ($name:ident) => {
                async fn $name(co: Co<'_, Option<u32>, u8>) {
                    macro_rules! yield_ {
                        ($value:expr) => { co.yield_($value).await };
                    }
                    let mut $byte: u8 = yield_!(None);
                    $($body)*
                }
            };
        }

        macro_rules! row {
            ($consume:ident, $genawaiter:expr) => {{
                let mut row = Row::new("frame parser", || BYTES.len() as u64);
                row.case("hand-written", || {
                    let mut parser = Parser::Marker;
                    $consume(move |byte| parser.push(byte))
                });
                row.case("coro", || {
                    use coro::{Coroutine, CoroutineState};
                    #[coro::coroutine(yield = Option<u32>)]
                    fn frames(#[resume] mut $byte: u8) { $($body)* }
                    let mut parser = frames();
                    $consume(move |byte| match parser.resume(byte) {
                        CoroutineState::Yielded(frame) => frame,
                        CoroutineState::Complete(()) => None,
                    })
                });
                row.case("diapause", || {
                    use diapause::{Coroutine, CoroutineState};
                    #[diapause::coroutine(yield = Option<u32>, resume = u8)]
                    fn frames() {
                        let mut $byte: u8 = yield_!(None);
                        $($body)*
                    }
                    let mut parser = frames();
                    let _ = parser.start();
                    $consume(move |byte| match parser.resume(byte) {
                        CoroutineState::Yielded(frame) => frame,
                        CoroutineState::Complete(()) => None,
                    })
                });
                row.case("genawaiter", $genawaiter);
                row
            }};
        }
    };
}

parser!(|byte| {
    loop {
        while byte != MARKER {
            byte = yield_!(None);
        }
        let length: u8 = yield_!(None);
        let mut hash: u32 = 0;
        for _ in 0u8..length {
            let payload: u8 = yield_!(None);
            hash = mix(hash, payload);
        }
        let check: u8 = yield_!(None);
        byte = yield_!((check == hash as u8).then_some(hash));
    }
});

macro_rules! feed_genawaiter {
    ($feed:ident) => {
        || {
            genawaiter_parser!(frames);
            let_gen_using!(parser, frames);
            parser.resume_with(0);
            $feed(|byte| match parser.resume_with(byte) {
                genawaiter::GeneratorState::Yielded(frame) => frame,
                genawaiter::GeneratorState::Complete(()) => None,
            })
        }
    };
}

pub fn workload() -> Workload {
    Workload {
        inlined: row!(feed, feed_genawaiter!(feed)),
        behind_dyn: row!(feed_dyn, feed_genawaiter!(feed_dyn)),
        size: row!(size, || {
            genawaiter_parser!(frames);
            shelf_size(frames)
        }),
        fold: None,
        for_each: None,
        sum: None,
    }
}
