//! A parser that is resumed with one byte at a time.
//!
//! A frame is a marker, a length, a payload and a check byte. Noise may stand between frames.

use super::Workload;
use super::input::random;
use super::parser::parser_workload;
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

pub fn workload() -> Workload {
    fn by_hand() -> impl FnMut(u8) -> Option<u32> {
        let mut parser = Parser::Marker;
        move |byte| parser.push(byte)
    }

    parser_workload! {
        name: "frame parser",
        input: BYTES.as_slice(),
        by_hand: by_hand,
        |byte| {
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
        }
    }
}
