//! Has cargo build the libraries that the generated programs link to.

use serde_json::Value;
use std::io;
use std::path::Path;
use std::process::{Command, Output};

/// The cargo feature under which each coroutine that falls back gets a warning.
pub const WARN_FALLBACK: &str = "warn-fallback";

pub struct Libraries {
    /// What rustc needs in order to find them.
    pub arguments: Vec<String>,
    /// They were built with [`WARN_FALLBACK`].
    pub warn_of_fallbacks: bool,
}

impl Libraries {
    pub fn build(profile: &str) -> io::Result<Self> {
        let warn_of_fallbacks = offers(WARN_FALLBACK)?;
        let feature = format!("--features=coro-rs/{WARN_FALLBACK}");
        let format = "--message-format=json-render-diagnostics";
        let mut command = vec!["build", "--lib", format, "--profile", profile];
        if warn_of_fallbacks {
            command.push(&feature);
        }
        let mut arguments = Vec::new();
        for artifact in cargo(&command)? {
            if let Some(name @ ("coro" | "harness")) = artifact["target"]["name"].as_str()
                && let Some(file) = artifact["filenames"][0].as_str()
            {
                let dependencies = Path::new(file).with_file_name("deps");
                arguments.push(format!("--extern={name}={file}"));
                arguments.push(format!("-Ldependency={}", dependencies.display()));
            }
        }
        Ok(Self {
            arguments,
            warn_of_fallbacks,
        })
    }
}

/// Whether the package `coro-rs` has this cargo feature.
fn offers(feature: &str) -> io::Result<bool> {
    let metadata = cargo(&["metadata", "--no-deps", "--format-version=1"])?;
    let mut packages = (metadata.iter().filter_map(|it| it["packages"].as_array())).flatten();
    Ok(packages.any(|it| it["name"] == "coro-rs" && it["features"].get(feature).is_some()))
}

/// Runs cargo in this package, and gives the JSON that it prints.
fn cargo(arguments: &[&str]) -> io::Result<Vec<Value>> {
    let output = Command::new(env!("CARGO"))
        .args(arguments)
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .output()?;
    match output.status.success() {
        true => Ok(json_lines(&output.stdout).collect()),
        false => Err(failure(&output)),
    }
}

pub fn json_lines(output: &[u8]) -> impl Iterator<Item = Value> {
    let lines = output.split(|byte| *byte == b'\n');
    lines.filter_map(|line| serde_json::from_slice(line).ok())
}

pub fn failure(output: &Output) -> io::Error {
    io::Error::other(String::from_utf8_lossy(&output.stderr))
}
