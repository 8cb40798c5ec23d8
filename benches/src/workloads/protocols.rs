//! More parsers that are resumed with one byte at a time.

use super::Workload;
use super::input::bytes;
use super::parser::parser_workload;
use std::sync::LazyLock;

static SMALL: LazyLock<Vec<u8>> = LazyLock::new(|| bytes(21, 14));

/// Sums each frame. A zero ends it, and a one escapes the next byte.
pub fn escaped_frames() -> Workload {
    fn by_hand() -> impl FnMut(u8) -> Option<u32> {
        let (mut is_escaped, mut sum) = (false, 0u32);
        move |byte| {
            match byte {
                _ if is_escaped => (is_escaped, sum) = (false, sum + u32::from(byte ^ 0x20)),
                0 => return Some(std::mem::take(&mut sum)),
                1 => is_escaped = true,
                _ => sum += u32::from(byte),
            }
            None
        }
    }

    parser_workload! {
        name: "escaped frames",
        input: SMALL.as_slice(),
        by_hand: by_hand,
        |byte| {
            loop {
                let mut sum: u32 = 0;
                while byte != 0 {
                    if byte == 1 {
                        byte = yield_!(None);
                        byte ^= 0x20;
                    }
                    sum += u32::from(byte);
                    byte = yield_!(None);
                }
                byte = yield_!(Some(sum));
            }
        }
    }
}

#[inline(always)]
fn append(number: u32, digit: u8) -> u32 {
    number.wrapping_mul(10).wrapping_add(u32::from(digit))
}

/// Reads each run of digits as a number.
pub fn numbers() -> Workload {
    fn by_hand() -> impl FnMut(u8) -> Option<u32> {
        let mut number = None;
        move |byte| {
            if byte >= 10 {
                return number.take();
            }
            number = Some(append(number.unwrap_or(0), byte));
            None
        }
    }

    parser_workload! {
        name: "numbers",
        input: SMALL.as_slice(),
        by_hand: by_hand,
        |byte| {
            loop {
                while byte >= 10 {
                    byte = yield_!(None);
                }
                let mut number: u32 = 0;
                while byte < 10 {
                    number = append(number, byte);
                    byte = yield_!(None);
                }
                byte = yield_!(Some(number));
            }
        }
    }
}
