//! Decodes HTTP's chunked transfer coding, fed one byte at a time as the bytes arrive.

use coro::{Coroutine, CoroutineState};

#[derive(Debug)]
struct Malformed(&'static str);

/// Reads `size CRLF`, where the size is in hexadecimal.
#[coro::coroutine(yield = Option<Vec<u8>>)]
fn chunk_size(#[resume] mut byte: u8) -> Result<usize, Malformed> {
    let mut size: usize = 0;
    while byte != b'\r' {
        let digit = char::from(byte)
            .to_digit(16)
            .ok_or(Malformed("a size is not hexadecimal"))?;
        size = size
            .checked_mul(16)
            .ok_or(Malformed("a size is too large"))?
            + digit as usize;
        byte = yield_!(None);
    }
    match yield_!(None) {
        b'\n' => Ok(size),
        _ => Err(Malformed("a size line does not end in CRLF")),
    }
}

/// Yields each chunk once it is whole, and completes with their number.
#[coro::coroutine(yield = Option<Vec<u8>>)]
fn chunks(#[resume] mut byte: u8) -> Result<usize, Malformed> {
    let mut count = 0;
    loop {
        let size = yield_from!(chunk_size(), byte)?;
        let mut chunk = Vec::new();
        while chunk.len() < size {
            chunk.push(yield_!(None));
        }
        if [yield_!(None), yield_!(None)] != *b"\r\n" {
            return Err(Malformed("a chunk does not end in CRLF"));
        }
        if size == 0 {
            return Ok(count);
        }
        count += 1;
        byte = yield_!(Some(chunk));
    }
}

fn main() {
    let messages: [&[u8]; 2] = [
        b"5\r\nHello\r\n7\r\n, world\r\n0\r\n\r\n",
        b"2\r\nHello\r\n",
    ];
    for message in messages {
        let mut decoder = chunks();
        for &byte in message {
            match decoder.resume(byte) {
                CoroutineState::Yielded(None) => continue,
                CoroutineState::Yielded(Some(chunk)) => {
                    println!("chunk {:?}", String::from_utf8_lossy(&chunk));
                    continue;
                }
                CoroutineState::Complete(Ok(count)) => println!("{count} chunks"),
                CoroutineState::Complete(Err(Malformed(cause))) => println!("error: {cause}"),
            }
            break;
        }
    }
}
