//! Programs that need build settings of their own: `panic = "abort"`, and no `stackful` feature.

#[path = "../common/package.rs"]
mod package;

use std::path::Path;
use std::process::Output;

use crate::support::text;

/// Builds and runs `programs/{name}.rs` under `panic = "abort"`, with these features of coro.
fn run(name: &str, features: &[&str]) -> Output {
    let manifest = |root: &Path, program: &Path| {
        format!(
            r#"
            package = {{ name = "{name}", edition = "2024" }}
            bin = [{{ name = "{name}", path = {program:?} }}]
            dependencies.coro-rs = {{ path = {root:?}, default-features = false, features = {features:?} }}
            profile.dev = {{ panic = "abort", debug = false }}
            "#
        )
    };
    package::cargo("run", "stackful", name, manifest)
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
