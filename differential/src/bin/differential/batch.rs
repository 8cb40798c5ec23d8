//! Builds many bodies as one program, runs it, and gives each body a verdict.
//!
//! Each body takes three lines, so the line of an error says which body it is about and which twin.
//! The bodies with errors are taken out, and the rest are built again.

use crate::body::{Body, Edition};
use crate::grammar::UNCLEAR;
use crate::libraries::{Libraries, failure, json_lines};
use crate::verdict::{Outcome, Verdict};
use serde_json::Value;
use std::path::PathBuf;
use std::process::{Command, Output};
use std::{env, fs, io};

pub struct Builder {
    directory: PathBuf,
    arguments: Vec<String>,
}

impl Builder {
    pub fn new(libraries: &Libraries, edition: Edition) -> io::Result<Self> {
        let year = match edition {
            Edition::E2021 => 2021,
            Edition::E2024 => 2024,
        };
        let mut arguments = libraries.arguments.clone();
        arguments.push(format!("--edition={year}"));
        let directory = env::temp_dir().join(format!("coro-differential-{}", std::process::id()));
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
                true => self.run(&fallbacks(&built.stderr, chosen.len()))?,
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
            // A fallback is reported by this lint, and only a forced warning escapes the cap.
            .arg("--force-warn=deprecated")
            .args([
                "-Coverflow-checks=off",
                "-Ccodegen-units=1",
                "-Cstrip=symbols",
            ])
            .args(&self.arguments)
            .current_dir(&self.directory)
            .output()
    }

    /// Runs the program. `fallbacks` says for each of its bodies whether that fell back.
    fn run(&self, fallbacks: &[bool]) -> io::Result<Vec<Option<Verdict>>> {
        let count = fallbacks.len();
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
        for (verdict, fell_back) in verdicts.iter_mut().zip(fallbacks) {
            verdict.fell_back = *fell_back;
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

/// The body that a diagnostic is about, and which of its three lines.
fn locate(diagnostic: &Value) -> Option<(usize, usize)> {
    let spans = diagnostic["spans"].as_array()?;
    let primary = spans.iter().filter(|it| it["is_primary"] == true);
    // Lines count from 1, and the first one has the imports.
    let at = primary.chain(spans).find_map(line)?.checked_sub(2)?;
    Some((at / 3, at % 3))
}

/// For each of `count` bodies, whether one of rustc's `diagnostics` says that it falls back.
fn fallbacks(diagnostics: &[u8], count: usize) -> Vec<bool> {
    let mut fell_back = vec![false; count];
    for warning in json_lines(diagnostics).filter(|it| it["code"]["code"] == "deprecated") {
        let message = warning["message"].as_str().unwrap_or_default();
        if message.contains("falls back")
            && let Some((index, _)) = locate(&warning)
            && let Some(body) = fell_back.get_mut(index)
        {
            *body = true;
        }
    }
    fell_back
}

/// The verdicts that rustc's `errors` give to `bodies`.
fn blame(errors: &[u8], bodies: &[&Body]) -> Vec<Option<Verdict>> {
    let mut twins: Vec<[Option<Verdict>; 2]> = vec![[None, None]; bodies.len()];
    for error in json_lines(errors).filter(|it| it["level"] == "error") {
        if let Some((index, line)) = locate(&error)
            && let Some(body) = twins.get_mut(index)
        {
            body[usize::from(line == 1)].get_or_insert(Verdict::of_error(&error, bodies[index]));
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

#[cfg(test)]
mod tests {
    use super::fallbacks;
    use serde_json::json;

    fn warning(message: &str, line: usize) -> String {
        let spans = json!([
            { "file_name": "batch.rs", "line_start": 2, "is_primary": false },
            { "file_name": "batch.rs", "line_start": line, "is_primary": true },
        ]);
        json!({ "code": { "code": "deprecated" }, "message": message, "spans": spans }).to_string()
    }

    #[test]
    fn a_fallback_belongs_to_the_body_of_its_primary_span() {
        let warnings = [warning("it is old", 2), warning("it falls back", 5)].join("\n");
        assert_eq!(fallbacks(warnings.as_bytes(), 3), [false, true, false]);
    }
}
