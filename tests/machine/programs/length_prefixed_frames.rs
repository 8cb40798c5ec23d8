//! Cuts a byte stream into length-prefixed text frames, however the bytes are split on arrival.

use anyhow::{Context, Result, ensure};
use coro::Coroutine;
use coro::CoroutineState::{Complete, Yielded};

enum Step {
    NeedBytes,
    Frame(String),
}

#[coro::coroutine(yield = Step)]
fn deframe(limit: usize, #[resume] mut buffer: Vec<u8>) -> Result<()> {
    loop {
        while buffer.len() < 2 {
            buffer.extend(yield_!(Step::NeedBytes));
        }
        let length = usize::from(u16::from_be_bytes([buffer[0], buffer[1]]));
        if length == 0 {
            return Ok(());
        }
        ensure!(length <= limit, "a frame of {length} bytes is too big");
        while buffer.len() < 2 + length {
            let more = yield_!(Step::NeedBytes);
            buffer.extend(more);
        }
        let payload = buffer.drain(..2 + length).skip(2).collect();
        let text = String::from_utf8(payload).context("a frame is not text")?;
        let more = yield_!(Step::Frame(text));
        buffer.extend(more);
    }
}

fn receive(wire: &[u8], packet_size: usize) -> Result<Vec<String>> {
    let mut packets = wire.chunks(packet_size);
    let mut machine = deframe(16);
    let (mut frames, mut input) = (Vec::new(), Vec::new());
    loop {
        match machine.resume(std::mem::take(&mut input)) {
            Yielded(Step::NeedBytes) => input.extend(packets.next().context("cut off")?),
            Yielded(Step::Frame(text)) => frames.push(text),
            Complete(outcome) => return outcome.map(|()| frames),
        }
    }
}

#[test]
fn works() {
    let wire = b"\0\x05hello\0\x01,\0\x05world\0\0";
    for size in 1..=wire.len() {
        assert_eq!(receive(wire, size).unwrap(), ["hello", ",", "world"]);
    }
    let failure = |wire: &[u8]| receive(wire, 3).unwrap_err().to_string();
    assert_eq!(failure(b"\x01\x00"), "a frame of 256 bytes is too big");
    assert_eq!(failure(b"\0\x01\xff"), "a frame is not text");
    assert_eq!(failure(b"\0\x04ab"), "cut off");
}
