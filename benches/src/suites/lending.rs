//! Reading lines through one buffer with `lend`, beside a plain loop and a `String` for each line.

use crate::harness::{Checksum, Row, Suite, Unit};
use std::hint::black_box;
use std::io::{self, BufRead, BufReader};
use std::pin::pin;
use std::sync::LazyLock;

const LINES: u64 = 20_000;

static LOG: LazyLock<String> = LazyLock::new(|| {
    let line = |n: u64| format!("request {n} took {} microseconds\n", n * n % 9_973);
    (0..LINES).map(line).collect()
});

/// The file is in memory, so that the kernel's work is not counted.
fn reader() -> impl BufRead {
    BufReader::new(black_box(LOG.as_bytes()))
}

#[inline(always)]
fn without_newline(line: &str) -> &str {
    line.strip_suffix('\n').unwrap_or(line)
}

#[coro::coroutine(lend = io::Result<&str>)]
fn lines(mut reader: impl BufRead) {
    let mut line = String::new();
    while reader.read_line(&mut line)? > 0 {
        yield_!(Ok(without_newline(&line)));
        line.clear();
    }
}

pub fn suites() -> Vec<Suite> {
    let mut row = Row::new("lines", || LINES);
    row.case("hand-written", || {
        let (mut reader, mut line, mut checksum) = (reader(), String::new(), Checksum::default());
        while reader.read_line(&mut line).unwrap() > 0 {
            checksum.add(black_box(without_newline(&line)).len() as u64);
            line.clear();
        }
        checksum.0
    });
    row.case("coro", || {
        let (mut lines, mut checksum) = (pin!(lines(reader())), Checksum::default());
        while let Some(line) = lines.as_mut().next() {
            checksum.add(black_box(line.unwrap()).len() as u64);
        }
        checksum.0
    });
    row.case("BufRead::lines", || {
        let mut checksum = Checksum::default();
        for line in reader().lines() {
            checksum.add(black_box(line.unwrap().as_str()).len() as u64);
        }
        checksum.0
    });
    vec![Suite {
        name: "lend",
        title: "A lending iterator",
        unit: Unit::PerItem,
        rows: vec![row],
    }]
}
