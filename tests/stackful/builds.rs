//! Programs that need build settings of their own: `panic = "abort"`, and no `stackful` feature.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use crate::support::text;

/// Builds and runs `programs/{name}.rs` under `panic = "abort"`, with these features of coro.
fn run(name: &str, features: &[&str]) -> Output {
    let root: &Path = Path::new(env!("CARGO_MANIFEST_DIR"));
    let scratch: PathBuf = Path::new(env!("CARGO_TARGET_TMPDIR")).join("stackful");
    let package: PathBuf = scratch.join(name);
    let program: PathBuf = root.join(format!("tests/stackful/programs/{name}.rs"));
    let manifest: String = format!(
        r#"
        package = {{ name = "{name}", edition = "2024" }}
        bin = [{{ name = "{name}", path = {program:?} }}]
        dependencies.coro-rs = {{ path = {root:?}, default-features = false, features = {features:?} }}
        profile.dev = {{ panic = "abort", debug = false }}
        [workspace]
        "#
    );
    fs::create_dir_all(&package).unwrap();
    fs::write(package.join("Cargo.toml"), manifest).unwrap();
    fs::copy(root.join("Cargo.lock"), package.join("Cargo.lock")).unwrap();
    Command::new(env!("CARGO"))
        .args(["run", "--quiet", "--offline", "--target-dir"])
        .arg(scratch.join("target"))
        .current_dir(package)
        .output()
        .unwrap()
}

#[test]
fn without_unwinding_a_drop_leaks_and_an_unfinished_scope_aborts() {
    let output: Output = run("panic_abort", &["stackful"]);
    let errors: String = text(&output.stderr);
    assert_eq!(
        text(&output.stdout).lines().collect::<Vec<_>>(),
        [
            "~unstarted",
            "~finished",
            "dropped while suspended",
            "~finished in scope"
        ],
        "{errors}"
    );
    assert!(!output.status.success());
    assert!(
        errors.contains("is still suspended at the end of `scoped`"),
        "{errors}"
    );
}

#[test]
fn without_the_feature_only_a_body_that_needs_a_stack_is_an_error() {
    let errors: String = text(&run("no_stacks", &[]).stderr);
    assert!(
        errors.contains("coro's cargo feature `stackful` is off"),
        "{errors}"
    );
    assert!(errors.contains("no_stacks.rs:8:"), "{errors}");
    assert!(errors.contains("due to 1 previous error"), "{errors}");
}
