//! Runs `cargo coro` as a user does.
//!
//! `INSTA_UPDATE=always cargo test -p cargo-coro` updates the snapshots and `docs/fibonacci.svg`.

mod bad_input;
mod drawing;
mod expand;
mod explain;
mod graph;
mod package;
mod report;
mod types;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use tempfile::TempDir;

fn samples() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/samples")
}

fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn command(directory: &Path, arguments: &[&str]) -> Command {
    let mut command: Command = Command::new(env!("CARGO_BIN_EXE_cargo-coro"));
    command.arg("coro").args(arguments).current_dir(directory);
    command
        .env_remove("CARGO_TERM_COLOR")
        .env_remove("CLICOLOR_FORCE");
    command
}

/// The output of a run that must succeed.
fn stdout_of(command: &mut Command) -> String {
    let output: Output = command.output().unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

fn run_in(directory: &Path, arguments: &[&str]) -> String {
    stdout_of(&mut command(directory, arguments))
}

fn run(arguments: &[&str]) -> String {
    run_in(&samples(), arguments)
}

/// The errors of a run that must fail, and print nothing else.
fn fail_in(directory: &Path, arguments: &[&str]) -> String {
    let output: Output = command(directory, arguments).output().unwrap();
    let errors: String = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(1), "{errors}");
    assert!(output.stdout.is_empty());
    errors
}

fn directory_with(files: &[(&str, &[u8])]) -> TempDir {
    let directory: TempDir = TempDir::new().unwrap();
    for (name, contents) in files {
        let path: PathBuf = directory.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }
    directory
}

/// The coroutines that `explain` has listed.
fn names(explanation: &str) -> Vec<&str> {
    let headings = explanation.lines().filter(|it| !it.starts_with(' '));
    headings
        .filter_map(|it| Some(it.split_once(" (")?.0))
        .collect()
}
