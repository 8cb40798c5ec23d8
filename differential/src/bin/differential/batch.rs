//! Builds many bodies as one program, runs it, and gives each body a verdict.
//!
//! Each body takes three lines, so the line of an error says which body it is about and which twin.
//! The bodies with errors are taken out, and the rest are built again.

use crate::body::{Body, Edition};
use crate::grammar::UNCLEAR;
use crate::verdict::{Outcome, Verdict};
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::{env, fs, io};

pub struct Builder {
    directory: PathBuf,
    arguments: Vec<String>,
}

fn json_lines(output: &[u8]) -> impl Iterator<Item = Value> {
    let lines = output.split(|byte| *byte == b'\n');
    lines.filter_map(|line| serde_json::from_slice(line).ok())
}

fn failure(output: &Output) -> io::Error {
    io::Error::other(String::from_utf8_lossy(&output.stderr))
}

impl Builder {
    /// Has cargo build the libraries that the programs link to.
    pub fn new(profile: &str, edition: Edition) -> io::Result<Self> {
        let built: Output = Command::new(env!("CARGO"))
            .args([
                "build",
                "--lib",
                "--message-format=json-render-diagnostics",
                "--profile",
                profile,
            ])
            .current_dir(env!("CARGO_MANIFEST_DIR"))
            .output()?;
        if !built.status.success() {
            return Err(failure(&built));
        }
        let year: u32 = if edition == Edition::E2021 {
            2021
        } else {
            2024
        };
        let mut arguments: Vec<String> = vec![format!("--edition={year}")];
        for artifact in json_lines(&built.stdout) {
            if let Some(name @ ("coro" | "harness")) = artifact["target"]["name"].as_str()
                && let Some(file) = artifact["filenames"][0].as_str()
            {
                let dependencies: PathBuf = Path::new(file).with_file_name("deps");
                arguments.push(format!("--extern={name}={file}"));
                arguments.push(format!("-Ldependency={}", dependencies.display()));
            }
        }
        let directory: PathBuf =
            env::temp_dir().join(format!("coro-differential-{}", std::process::id()));
        fs::create_dir_all(&directory)?;
        Ok(Self {
            directory,
            arguments,
        })
    }

    pub fn judge(&self, bodies: &[Body]) -> io::Result<Vec<Verdict>> {
        let mut verdicts: Vec<Option<Verdict>> = vec![None; bodies.len()];
        let mut open: Vec<usize> = (0..bodies.len()).collect();
        while !open.is_empty() {
            // One error wastes a build, so the bodies that may well have one get a first build alone.
            let is_doubtful = |it: &usize| bodies[*it].code.to_string().contains(UNCLEAR);
            let is_first_build: bool = open.len() == bodies.len();
            if is_first_build && open.iter().any(is_doubtful) {
                open.retain(is_doubtful);
            }
            let chosen: Vec<&Body> = open.iter().map(|it| &bodies[*it]).collect();
            let built: Output = self.build(&chosen)?;
            let found: Vec<Option<Verdict>> = match built.status.success() {
                true => self.run(chosen.len())?,
                false => blame(&built.stderr, &chosen),
            };
            if found.iter().all(Option::is_none) {
                return Err(failure(&built));
            }
            open.iter()
                .zip(found)
                .for_each(|(index, it)| verdicts[*index] = it);
            open = (0..bodies.len())
                .filter(|it| verdicts[*it].is_none())
                .collect();
        }
        Ok(verdicts.into_iter().flatten().collect())
    }

    fn build(&self, bodies: &[&Body]) -> io::Result<Output> {
        let mut source: String = "use harness::*; use std::fmt::Write;\n".to_owned();
        let mut cases: String = String::new();
        for (index, body) in bodies.iter().enumerate() {
            let (coroutine, plain) = (format!("coroutine{index}"), format!("plain{index}"));
            source += &format!("{}\n{}\n", body.coroutine(&coroutine), body.plain(&plain));
            source += &format!(
                "const CASE{index}: Case = {};\n",
                body.case(&coroutine, &plain)
            );
            cases += &format!("CASE{index}, ");
        }
        source += &format!("fn main() {{ run(&[{cases}]) }}\n");
        fs::write(self.directory.join("batch.rs"), source)?;
        Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()))
            .args(["batch.rs", "--error-format=json", "--cap-lints=allow"])
            .args([
                "-Coverflow-checks=off",
                "-Ccodegen-units=1",
                "-Cstrip=symbols",
            ])
            .args(&self.arguments)
            .current_dir(&self.directory)
            .output()
    }

    fn run(&self, count: usize) -> io::Result<Vec<Option<Verdict>>> {
        let mut verdicts: Vec<Verdict> = Vec::new();
        while verdicts.len() < count {
            let program: PathBuf = self.directory.join("batch");
            let output: Output = Command::new(program)
                .arg(verdicts.len().to_string())
                .output()?;
            verdicts.extend(String::from_utf8_lossy(&output.stdout).lines().map(
                |line| match line {
                    "same" => Verdict::new(Outcome::Same, "", ""),
                    _ => Verdict::new(
                        Outcome::Differed,
                        "the logs differ",
                        &line.replace('\t', "\n"),
                    ),
                },
            ));
            if verdicts.len() < count {
                verdicts.push(Verdict::new(Outcome::Differed, "it crashed or hung", ""));
            }
        }
        Ok(verdicts.into_iter().map(Some).collect())
    }
}

impl Drop for Builder {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.directory);
    }
}

/// The line of the program that `span` comes from.
fn line(span: &Value) -> Option<usize> {
    match span["file_name"].as_str()? {
        "batch.rs" => Some(span["line_start"].as_u64()? as usize),
        _ => line(&span["expansion"]["span"]),
    }
}

/// The verdicts that rustc's `errors` give to `bodies`.
fn blame(errors: &[u8], bodies: &[&Body]) -> Vec<Option<Verdict>> {
    let mut twins: Vec<[Option<Verdict>; 2]> = vec![[None, None]; bodies.len()];
    for error in json_lines(errors).filter(|it| it["level"] == "error") {
        let mut spans = error["spans"].as_array().into_iter().flatten();
        if let Some(at) = spans.find_map(line).and_then(|it| it.checked_sub(2))
            && let Some(body) = twins.get_mut(at / 3)
        {
            body[usize::from(at % 3 == 1)].get_or_insert(Verdict::of_error(&error, bodies[at / 3]));
        }
    }
    let verdict = |twins: [Option<Verdict>; 2]| match twins {
        [coroutine, None] => coroutine,
        [Some(_), Some(plain)] => Some(Verdict {
            outcome: Outcome::Invalid,
            ..plain
        }),
        [None, Some(plain)] => Some(Verdict {
            outcome: Outcome::Accepted,
            ..plain
        }),
    };
    twins.into_iter().map(verdict).collect()
}
