//! Orders packages in stages that can be built in parallel, and fails on a dependency cycle.

use anyhow::{Result, ensure};
use coro::Coroutine;
use coro::CoroutineState::{Complete, Yielded};
use std::collections::{BTreeMap, BTreeSet};

#[coro::coroutine(yield = Vec<&'a str>)]
fn stages<'a>(edges: &[(&'a str, &'a str)]) -> Result<usize> {
    let mut waiting: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for &(package, dependency) in edges {
        waiting.entry(package).or_default().insert(dependency);
        waiting.entry(dependency).or_default();
    }
    let total = waiting.len();
    while !waiting.is_empty() {
        let ready: Vec<_> = waiting
            .iter()
            .filter(|(_, needs)| needs.is_empty())
            .map(|(&package, _)| package)
            .collect();
        ensure!(!ready.is_empty(), "stuck on {:?}", waiting.keys());
        waiting.retain(|package, needs| {
            needs.retain(|need| !ready.contains(need));
            !ready.contains(package)
        });
        yield_!(ready);
    }
    Ok(total)
}

fn plan(edges: &[(&str, &str)]) -> (Vec<String>, Result<usize>) {
    let mut planner = stages(edges);
    let mut lines = Vec::new();
    loop {
        match planner.resume(()) {
            Yielded(stage) => lines.push(stage.join(" ")),
            Complete(outcome) => return (lines, outcome),
        }
    }
}

#[test]
fn works() {
    let edges = [
        ("app", "http"),
        ("app", "db"),
        ("http", "log"),
        ("db", "log"),
        ("db", "pool"),
    ];
    let (lines, outcome) = plan(&edges);
    assert_eq!(lines, ["log pool", "db http", "app"]);
    assert_eq!(outcome.unwrap(), 5);

    let (lines, outcome) = plan(&[("a", "b"), ("b", "a"), ("b", "c")]);
    assert_eq!(lines, ["c"]);
    assert_eq!(outcome.unwrap_err().to_string(), r#"stuck on ["a", "b"]"#);
}
