//! Reads a file's lines through one buffer, with no allocation for each line.
//!
//! Give it a path. Without one it writes a log of 100,000 lines, and reads that.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::Path;
use std::pin::pin;

#[coro::coroutine(lend = io::Result<&str>)]
fn lines(path: &Path) {
    let mut reader = BufReader::new(File::open(path)?);
    let mut line = String::new();
    while reader.read_line(&mut line)? > 0 {
        yield_!(Ok(line.trim_end_matches(['\r', '\n'])));
        line.clear();
    }
}

fn summarise(path: &Path) -> io::Result<()> {
    let (mut count, mut longest) = (0, String::new());
    let mut lines = pin!(lines(path));
    while let Some(line) = lines.as_mut().next() {
        let line = line?;
        count += 1;
        // The next line overwrites this one, so only a copy can be kept.
        if line.len() > longest.len() {
            line.clone_into(&mut longest);
        }
    }
    println!("{count} lines; the longest is {longest:?}");
    Ok(())
}

fn main() -> io::Result<()> {
    if let Some(path) = std::env::args_os().nth(1) {
        return summarise(path.as_ref());
    }
    let path = std::env::temp_dir().join(format!("coro-lines-{}.log", std::process::id()));
    let log: String = (1..=100_000).map(|n| format!("request {n}\n")).collect();
    fs::write(&path, log)?;
    summarise(&path).and(fs::remove_file(&path))
}
