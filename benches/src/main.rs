//! Prints Markdown tables of coro's costs beside hand-written code and its peers.
//!
//! `docs/benchmarks.md` describes the method.

mod harness;
mod suites;
mod workloads;

use harness::{Filter, REPEAT_FLAG};
use std::io::stdout;
use std::process::ExitCode;

const USAGE: &str = "\
Usage: coro-benches [--list] [--time-only] [SUITE[/WORKLOAD[/IMPLEMENTATION]]]...

Each part of a filter matches the names that start with it. An empty part matches every name,
and commas separate alternatives: inlined,dyn//hand,coro

  --list       Print the cases instead of measuring them
  --time-only  Skip the instruction counts, which need valgrind";

fn main() -> ExitCode {
    match run(&std::env::args().skip(1).collect::<Vec<_>>()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(arguments: &[String]) -> harness::Result<()> {
    if let [flag, repetitions, path] = arguments
        && flag == REPEAT_FLAG
    {
        return harness::repeat(&suites::all(), path, repetitions.parse()?);
    }

    let (mut list, mut count_instructions) = (false, true);
    let mut filter = Filter::default();
    for argument in arguments {
        match argument.as_str() {
            "--list" => list = true,
            "--time-only" => count_instructions = false,
            "-h" | "--help" => {
                println!("{USAGE}");
                return Ok(());
            }
            flag if flag.starts_with('-') => {
                return Err(format!("unknown option `{flag}`\n\n{USAGE}").into());
            }
            pattern => filter.add(pattern),
        }
    }

    let suites = filter.select(suites::all());
    if suites.is_empty() {
        return Err("no case matches; `--list` prints their names".into());
    }
    if list {
        return harness::list(&suites, &mut stdout());
    }
    if cfg!(debug_assertions) {
        return Err("a debug build measures nothing useful; pass `--release` to cargo".into());
    }
    harness::report(&suites, count_instructions, &mut stdout())
}
