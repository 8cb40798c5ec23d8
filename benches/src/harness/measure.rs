//! Counting a row's instructions, timing it, and checking that its cases agree.

use super::{Result, Row, Suite};
use std::hint::black_box;
use std::process::Command;
use std::time::{Duration, Instant};

/// Makes this program run one case and nothing else, for callgrind to watch.
pub const REPEAT_FLAG: &str = "--repeat";

/// The options that make valgrind count instructions.
pub const CALLGRIND: [&str; 2] = ["--tool=callgrind", "--callgrind-out-file=/dev/null"];

const MIN_ROUNDS: u32 = 3;
const TIME_PER_CASE: Duration = Duration::from_millis(40);

pub fn repeat(suites: &[Suite], path: &str, repetitions: u32) -> Result<()> {
    let mut cases = suites.iter().flat_map(Suite::cases);
    let (_, case) = cases
        .find(|(candidate, _)| candidate == path)
        .ok_or_else(|| format!("no case is named `{path}`"))?;
    for _ in 0..repetitions {
        black_box(black_box(case.run)());
    }
    Ok(())
}

pub fn check_agreement(suite: &Suite, row: &Row) -> Result<()> {
    let [first, others @ ..] = row.cases.as_slice() else {
        return Ok(());
    };
    let expected = (first.run)();
    for case in others {
        let found = (case.run)();
        if found != expected {
            let (path, reference) = (suite.path(row, case), first.implementation);
            let message =
                format!("{path} has checksum {found:x}, but {reference} has {expected:x}");
            return Err(message.into());
        }
    }
    Ok(())
}

/// Two repetitions minus one, which cancels start-up and the making of inputs.
pub fn instructions_per_item(suite: &Suite, row: &Row) -> Result<Vec<f64>> {
    let items = (row.items)() as f64;
    let paths = row.cases.iter().map(|case| suite.path(row, case));
    paths
        .map(|path| Ok((instructions(&path, 2)? - instructions(&path, 1)?) / items))
        .collect()
}

fn instructions(path: &str, repetitions: u32) -> Result<f64> {
    let output = Command::new("valgrind")
        .args(CALLGRIND)
        .arg(std::env::current_exe()?)
        .args([REPEAT_FLAG, &repetitions.to_string(), path])
        .output()
        .map_err(|error| {
            format!("cannot run valgrind ({error}); install it or pass `--time-only`")
        })?;
    let log = String::from_utf8_lossy(&output.stderr);
    match collected(&log).next() {
        Some(count) if output.status.success() => Ok(count as f64),
        _ => Err(format!("{path} failed under callgrind:\n{log}").into()),
    }
}

/// The instructions of each process in callgrind's `log`.
pub fn collected(log: &str) -> impl Iterator<Item = u64> {
    log.lines()
        .filter_map(|line| line.split_once("Collected :")?.1.trim().parse().ok())
}

/// The fastest run of each case. The cases take turns, so that a busy spell slows them alike.
pub fn nanoseconds_per_item(row: &Row) -> Vec<f64> {
    let mut fastest = vec![Duration::MAX; row.cases.len()];
    let deadline = Instant::now() + TIME_PER_CASE * row.cases.len() as u32;
    let mut rounds = 0;
    while rounds < MIN_ROUNDS || Instant::now() < deadline {
        for (case, fastest) in row.cases.iter().zip(&mut fastest) {
            let start = Instant::now();
            black_box(black_box(case.run)());
            *fastest = start.elapsed().min(*fastest);
        }
        rounds += 1;
    }
    let items = (row.items)() as f64;
    let per_item = |time: Duration| time.as_nanos() as f64 / items;
    fastest.into_iter().map(per_item).collect()
}
