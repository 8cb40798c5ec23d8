//! A generator may refill a local buffer on each turn of a loop and yield while it iterates over that buffer.

use std::io::BufRead;

#[coro::coroutine(yield = (usize, usize))]
fn word_lengths(mut source: impl BufRead) {
    let mut line = String::new();
    let mut row = 0;
    while source.read_line(&mut line).unwrap() > 0 {
        for word in line.split_whitespace() {
            yield_!((row, word.len()));
        }
        line.clear();
        row += 1;
    }
}

struct Report {
    rows: Box<dyn Iterator<Item = (usize, usize)>>,
}

#[test]
fn works() {
    let report = Report {
        rows: Box::new(word_lengths("ab c\ndefg\n".as_bytes())),
    };
    assert_eq!(report.rows.collect::<Vec<_>>(), [(0, 2), (0, 1), (1, 4)]);
}
