use crate::{directory_with, fail_in, names, run_in};
use tempfile::TempDir;

const MANIFEST: &str = r#"
[package]
name = "demo"
edition = "2021"

[features]
default = ["loud"]
loud = []
quiet = []

[workspace]
members = ["member"]
"#;

const ROOT: &str = r#"
pub use coro::coroutine as co;
mod flat;
mod nested;
#[path = "elsewhere/file.rs"]
mod moved;
#[cfg(any())]
mod absent;
"#;

const FEATURES: &str = r#"
use crate::co;
#[co(yield = u8)]
fn sounds(text: &str) {
    #[cfg(feature = "loud")]
    yield_!(1);
    #[cfg(feature = "quiet")]
    yield_!(2);
}
"#;

fn package() -> TempDir {
    let coroutine: &[u8] = b"#[coro::coroutine] fn f() { yield_!(); }";
    directory_with(&[
        ("Cargo.toml", MANIFEST.as_bytes()),
        ("src/lib.rs", ROOT.as_bytes()),
        ("src/flat.rs", b"mod inline { mod deep; }"),
        ("src/flat/inline/deep.rs", coroutine),
        ("src/nested/mod.rs", FEATURES.as_bytes()),
        ("src/elsewhere/file.rs", coroutine),
        ("src/undeclared.rs", coroutine),
        ("examples/demo.rs", coroutine),
        (
            "member/Cargo.toml",
            b"[package]\nname = \"member\"\nedition = \"2024\"",
        ),
        (
            "member/src/main.rs",
            b"#[coro::coroutine] fn of_member(text: &str) {}",
        ),
    ])
}

#[test]
fn reads_every_module_of_the_current_package() {
    let package: TempDir = package();
    let expected = ["flat::inline::deep::f", "nested::sounds", "moved::f", "f"];
    assert_eq!(names(&run_in(package.path(), &["explain"])), expected);
    assert_eq!(
        names(&run_in(&package.path().join("src/flat"), &["explain"])),
        expected
    );
    assert_eq!(
        names(&run_in(&package.path().join("member"), &["explain"])),
        ["of_member"]
    );
    assert_eq!(
        names(&run_in(package.path(), &["explain", "-p", "member"])),
        ["of_member"]
    );
}

#[test]
fn one_file_sees_what_the_rest_of_its_package_imports() {
    assert_eq!(
        names(&run_in(package().path(), &["explain", "src/nested/mod.rs"])),
        ["sounds"]
    );
}

#[test]
fn features_decide_cfg() {
    let package: TempDir = package();
    let yields = |options: &[&str]| {
        let text: String = run_in(
            package.path(),
            &[&["explain", "-n", "sounds"], options].concat(),
        );
        ["yield_!(1)", "yield_!(2)"].map(|it| text.contains(it))
    };
    assert_eq!(yields(&[]), [true, false]);
    assert_eq!(yields(&["--all-features"]), [true, true]);
    assert_eq!(
        yields(&["--no-default-features", "--features", "quiet"]),
        [false, true]
    );
}

#[test]
fn the_edition_is_the_package_s() {
    let package: TempDir = package();
    assert!(run_in(package.path(), &["expand", "src/nested/mod.rs"]).contains("opaque!"));
    assert!(!run_in(package.path(), &["expand", "member/src/main.rs"]).contains("opaque!"));
}

#[test]
fn a_missing_or_broken_package_is_an_error() {
    let error: String = fail_in(package().path(), &["explain", "-p", "other"]);
    assert!(
        error.contains("no package is named `other`") && error.contains("member"),
        "{error}"
    );
    let error: String = fail_in(directory_with(&[]).path(), &["explain"]);
    assert!(error.contains("no Cargo.toml"), "{error}");
    let error: String = fail_in(
        directory_with(&[("Cargo.toml", b"[package")]).path(),
        &["explain"],
    );
    assert!(error.contains("Cargo.toml:1:9"), "{error}");
}

const FAR_FILES: &str = r#"
use coro::{coroutine, generator};
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), allow(unused), cfg_attr(true, path = "other.rs"))]
mod system;
choose! { if #[cfg(unix)] { mod chosen; } }
include!("parts/items.rs");
mod inline { include!(concat!(env!("CARGO_MANIFEST_DIR"), "/rooted.rs")); }
fn user() { let _ = include!("parts/expression.rs"); }
include!(concat!(env!("OUT_DIR"), "/built.rs"));
include!("absent.rs");
mod lost;
#[cfg_attr(unix, coroutine)]
fn conditional() {}
"#;

fn package_of_far_files() -> TempDir {
    directory_with(&[
        (
            "Cargo.toml",
            b"[package]\nname = \"far\"\nedition = \"2024\"",
        ),
        ("src/lib.rs", FAR_FILES.as_bytes()),
        ("src/unix.rs", b"#[coro::coroutine] fn on_unix() {}"),
        ("src/other.rs", b"#[coro::coroutine] fn elsewhere() {}"),
        ("src/chosen.rs", b"#[coro::coroutine] fn f() {}"),
        (
            "src/parts/items.rs",
            b"#[coroutine] fn item() {} include!(\"items.rs\");",
        ),
        ("src/parts/expression.rs", b"generator!(|| yield 1)"),
        ("rooted.rs", b"#[coro::coroutine] fn f() {}"),
    ])
}

#[test]
fn follows_cfg_attr_paths_and_includes() {
    let package = package_of_far_files();
    let included = ["item", "inline::f", "generator"];
    let all = [
        &["system::on_unix", "system::elsewhere", "chosen::f"][..],
        &included,
    ]
    .concat();
    assert_eq!(names(&run_in(package.path(), &["explain"])), all);
    assert_eq!(
        names(&run_in(package.path(), &["explain", "src/lib.rs"])),
        included
    );
    let code = run_in(package.path(), &["expand"]);
    assert!(
        code.contains("// src/parts/expression.rs\n{") && !code.contains("generator!("),
        "{code}"
    );
}

#[test]
fn says_what_it_could_not_read() {
    let package = package_of_far_files();
    let output = crate::command(package.path(), &["explain"])
        .output()
        .unwrap();
    let warnings = String::from_utf8(output.stderr).unwrap();
    for (message, line) in [
        ("only a build knows the path", 10),
        ("there is no file src/absent.rs", 11),
        ("module `lost` has no file", 12),
        ("inside `cfg_attr`", 14),
    ] {
        let place = format!("src/lib.rs:{line}:");
        assert!(
            warnings
                .split("warning")
                .any(|it| it.contains(message) && it.contains(&place)),
            "{warnings}"
        );
    }
    assert_eq!(warnings.matches("warning").count(), 4, "{warnings}");
}

#[test]
fn finds_a_renamed_or_re_exported_coro() {
    let manifest = "[package]\nname = \"a\"\nedition = \"2021\"\n[dependencies]\nco = { package = \"coro-rs\", version = \"*\" }";
    let source = "use co::coroutine as resumable;
        #[resumable(crate = co)] fn renamed(text: &str) {}
        #[library::coroutine(crate = library::coro)] fn re_exported() {}
        #[library::coroutine] fn of_another_crate() {}";
    let package = directory_with(&[
        ("Cargo.toml", manifest.as_bytes()),
        ("src/lib.rs", source.as_bytes()),
    ]);
    assert_eq!(
        names(&run_in(package.path(), &["explain"])),
        ["renamed", "re_exported"]
    );
    let code = run_in(package.path(), &["expand", "-n", "renamed"]);
    assert!(
        code.contains("co::__private::opaque!") && !code.contains("::coro::"),
        "{code}"
    );
}
