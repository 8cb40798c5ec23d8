//! Programs that need build settings of their own: another edition, fewer features, or another
//! name for coro.

#[path = "../common/package.rs"]
mod package;

use std::path::Path;
use std::process::Output;

/// Checks `programs/{name}.rs` as a library, with no feature of coro. Gives its diagnostics.
fn check(name: &str, edition: &str) -> Vec<String> {
    let manifest = |root: &Path, program: &Path| {
        format!(
            r#"
            package = {{ name = "{name}", edition = "{edition}" }}
            lib = {{ path = {program:?} }}
            dependencies.coro-rs = {{ path = {root:?}, default-features = false }}
            "#
        )
    };
    let output: Output = package::cargo("check", "kinds", name, manifest)
        .arg("--message-format=short")
        .output()
        .unwrap();
    let text: String = String::from_utf8_lossy(&output.stderr).into_owned();
    let prefix: String = format!("{name}.rs:");
    let lines = text.lines().filter_map(|line| line.split_once(&prefix));
    let diagnostics: Vec<String> = lines.map(|(_, rest)| rest.to_owned()).collect();
    assert!(output.status.success() || !diagnostics.is_empty(), "{text}");
    diagnostics
}

#[test]
fn machines_and_pinned_coroutines_build_without_std_in_edition_2021() {
    assert_eq!(check("bare", "2021"), [""; 0]);
}

#[test]
fn a_missing_feature_is_one_error_that_names_it() {
    let errors: Vec<String> = check("missing_features", "2024");
    let features = ["`stream`", "`serde`", "`alloc`", "`stackful`", "`stackful`"];
    assert_eq!(errors.len(), features.len(), "{errors:#?}");
    for (error, feature) in errors.iter().zip(features) {
        assert!(
            error.contains(&format!("cargo feature {feature}")),
            "{error}"
        );
    }
}

#[test]
fn every_kind_runs_where_coro_is_renamed_and_another_crate_has_its_name() {
    let manifest = |root: &Path, program: &Path| {
        format!(
            r#"
            package = {{ name = "renamed", edition = "2024" }}
            bin = [{{ name = "renamed", path = {program:?} }}]
            dependencies.co = {{ package = "coro-rs", path = {root:?}, features = ["serde", "stream"] }}
            dependencies.coro = {{ package = "futures-core", version = "0.3" }}
            profile.dev.debug = false
            "#
        )
    };
    let output = package::cargo("run", "kinds", "renamed", manifest)
        .output()
        .unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert!(output.status.success());
}

#[test]
fn two_functions_that_hold_each_other_are_told_of_boxed() {
    let manifest = |root: &Path, program: &Path| {
        format!(
            r#"
            package = {{ name = "mutual_recursion", edition = "2024" }}
            lib = {{ path = {program:?} }}
            dependencies.coro-rs = {{ path = {root:?}, default-features = false }}
            "#
        )
    };
    let mut check = package::cargo("check", "kinds", "mutual_recursion", manifest);
    let errors = String::from_utf8(check.output().unwrap().stderr).unwrap();
    let first = errors.split("\n\n").next().unwrap();
    assert!(first.contains("add_the_option_boxed"), "{errors}");
}
