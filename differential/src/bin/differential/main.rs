//! The differential test: generates random bodies, and runs each as a coroutine and as a plain
//! function. `docs/testing.md` has the method.

mod batch;
mod body;
mod generator;
#[rustfmt::skip]
mod grammar;
mod kind;
mod libraries;
mod shrink;
mod signature;
mod tally;
mod theme;
mod tree;
mod types;
mod variables;
mod verdict;

use batch::Builder;
use body::{Body, Edition};
use kind::Kind;
use libraries::{Libraries, WARN_FALLBACK};
use std::collections::BTreeMap;
use std::error::Error;
use std::process::ExitCode;
use tally::Tally;
use verdict::{Outcome, Verdict};

const USAGE: &str = "\
usage: differential [options]
  --first SEED     the seed of the first body (0)
  --bodies COUNT   how many bodies to try (200)
  --kind NAME      give every body this kind: `default` (no option), `machine`, `clone`,
                   `serde`, `pinned` or `stackful`
  --edition 2021   use that edition, and no let chains
  --profile NAME   the cargo profile to build the macro with (dev)
  --shrink WHAT    `faults` (the default), `none`, or `all` to explain refusals too";

/// How many bodies one program has.
const BATCH: usize = 200;

struct Options {
    first: u64,
    bodies: u64,
    kind: Option<Kind>,
    edition: Edition,
    profile: String,
    shrinks: fn(Outcome) -> bool,
}

impl Options {
    fn parse() -> Result<Self, Box<dyn Error>> {
        let mut options: Self = Self {
            first: 0,
            bodies: 200,
            kind: None,
            edition: Edition::E2024,
            profile: "dev".to_owned(),
            shrinks: Outcome::is_fault,
        };
        let mut arguments = std::env::args().skip(1);
        while let Some(name) = arguments.next() {
            match (name.as_str(), arguments.next().ok_or(USAGE)?.as_str()) {
                ("--first", seed) => options.first = seed.parse()?,
                ("--bodies", count) => options.bodies = count.parse()?,
                ("--kind", name) => options.kind = Some(Kind::named(name).ok_or(USAGE)?),
                ("--edition", "2021") => options.edition = Edition::E2021,
                ("--edition", "2024") => options.edition = Edition::E2024,
                ("--profile", name) => options.profile = name.to_owned(),
                ("--shrink", "faults") => options.shrinks = Outcome::is_fault,
                ("--shrink", "none") => options.shrinks = |_| false,
                ("--shrink", "all") => options.shrinks = |it| it != Outcome::Same,
                _ => return Err(USAGE.into()),
            }
        }
        Ok(options)
    }
}

/// The bodies that have one outcome for one reason.
struct Group {
    count: usize,
    /// The shortest of them.
    seed: u64,
    body: Body,
    verdict: Verdict,
}

/// Tells whether no fault was found.
fn test(options: &Options) -> Result<bool, Box<dyn Error>> {
    let libraries = Libraries::build(&options.profile)?;
    let builder = Builder::new(&libraries, options.edition)?;
    let mut tally = Tally::default();
    let seeds: Vec<u64> = (options.first..options.first + options.bodies).collect();
    let mut groups: BTreeMap<(Outcome, String), Group> = BTreeMap::new();
    for seeds in seeds.chunks(BATCH) {
        let bodies: Vec<Body> = seeds
            .iter()
            .map(|it| Body::random(*it, options.edition, options.kind))
            .collect();
        let verdicts: Vec<Verdict> = builder.judge(&bodies)?;
        for ((&seed, body), verdict) in seeds.iter().zip(bodies).zip(verdicts) {
            let key: (Outcome, String) = (verdict.outcome, verdict.reason.clone());
            tally.add(&body, &verdict);
            if verdict.outcome.is_fault() {
                let kind = body.signature.kind.name();
                eprintln!(
                    "seed {seed} ({kind}): {:?}: {}",
                    verdict.outcome, verdict.reason
                );
            }
            let mut group: Group = Group {
                count: 1,
                seed,
                body,
                verdict,
            };
            if let Some(other) = groups.remove(&key) {
                let count: usize = other.count + 1;
                let shorter: Group =
                    std::cmp::min_by_key(group, other, |it| it.body.code.to_string().len());
                group = Group { count, ..shorter };
            }
            groups.insert(key, group);
        }
        eprintln!("{} bodies", tally.bodies());
    }
    for ((outcome, reason), group) in &groups {
        println!(
            "{:>6} {outcome:?} {reason} (seed {})",
            group.count, group.seed
        );
    }
    println!();
    tally.print_verdicts();
    match libraries.warn_of_fallbacks {
        true => tally.print_fallbacks(),
        false => println!("Fallbacks are not counted: coro has no feature `{WARN_FALLBACK}`."),
    }
    let is_sound: bool = !groups.keys().any(|(outcome, _)| outcome.is_fault());
    for group in groups
        .into_values()
        .filter(|it| (options.shrinks)(it.verdict.outcome))
    {
        let (body, verdict) = shrink::shrink(&builder, group.body, group.verdict)?;
        println!(
            "\nseed {}, shrunk:\n{}\n{}",
            group.seed,
            body.coroutine("body"),
            verdict.detail
        );
    }
    Ok(is_sound)
}

fn main() -> ExitCode {
    match Options::parse().and_then(|options| test(&options)) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::from(2)
        }
    }
}
