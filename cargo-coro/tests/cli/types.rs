//! What only rustc can tell: which coroutines fall back, and what the others hold.

use crate::{checkout, command, directory_with, run, samples, stdout_of};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

fn write_if_changed(path: PathBuf, text: &str) {
    // cargo rebuilds whatever is written again.
    if fs::read_to_string(&path).ok().as_deref() != Some(text) {
        fs::write(path, text).unwrap();
    }
}

/// A package that depends on the checkout. `folded.rs` is left for a test to write.
static PACKAGE: LazyLock<PathBuf> = LazyLock::new(|| {
    let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("types");
    fs::create_dir_all(&root).unwrap();
    let source = fs::read_to_string(samples().join("types.rs")).unwrap();
    let mut manifest = format!(
        "[package]\nname = \"types\"\nedition = \"2024\"\n[workspace]\n[profile.dev]\ndebug = false\n\
         [features]\nextra = []\n[dependencies]\ncoro-rs = {{ path = {:?} }}\n",
        checkout()
    );
    let programs = [
        ("allowing", source.clone()),
        ("denying", source.replace("#![allow(", "#![forbid(")),
        ("broken", source + "const N: u8 = missing;"),
    ];
    for (name, text) in programs {
        write_if_changed(root.join(format!("{name}.rs")), &text);
    }
    for name in ["allowing", "broken", "folded", "denying"] {
        manifest += &format!("[[bin]]\nname = \"{name}\"\npath = \"{name}.rs\"\n");
    }
    manifest += "required-features = [\"extra\"]\n";
    write_if_changed(root.join("Cargo.toml"), &manifest);
    fs::copy(checkout().join("Cargo.lock"), root.join("Cargo.lock")).unwrap();
    root
});

fn in_package(mut command: Command) -> Command {
    command.current_dir(&*PACKAGE);
    command.env("CARGO_NET_OFFLINE", "true");
    command.env("CARGO_TARGET_DIR", PACKAGE.join("target"));
    command
}

fn ask(subcommand: &str, name: &str, extra: &[&str]) -> String {
    let arguments = [&[subcommand, "allowing.rs", "--name", name], extra].concat();
    stdout_of(&mut in_package(command(&PACKAGE, &arguments)))
}

const CAUSE: &str = "It falls back to a boxed future (line 16, at `text`): \
                     a state machine cannot hold a borrow of its own `text` across a yield.";
const MACHINE: &str = "it does not fall back";

#[test]
fn explain_says_which_fall_back_and_why() {
    let owner = ask("explain", "owner", &[]);
    assert!(
        owner.contains(CAUSE) && !owner.contains("holds `"),
        "{owner}"
    );
    let borrower = ask("explain", "borrower", &[]);
    assert!(
        borrower.contains(MACHINE) && !borrower.contains("may"),
        "{borrower}"
    );
}

#[test]
fn explain_says_what_the_types_make_a_yield_hold() {
    let keeper = ask("explain", "keeper", &[]);
    assert!(
        keeper.contains("holds `noisy`") && keeper.contains("releases `plain`"),
        "{keeper}"
    );
}

#[test]
fn a_nested_coroutine_has_a_verdict_of_its_own() {
    assert!(ask("explain", "outer", &[]).contains(MACHINE));
    assert!(ask("explain", "inner", &[]).contains("at `owned`"));
}

#[test]
fn a_coroutine_under_cfg_test_is_checked_too() {
    assert!(ask("explain", "in_tests", &[]).contains("at `line`"));
}

#[test]
fn a_target_may_forbid_the_warning_and_require_features() {
    let explained = stdout_of(&mut in_package(command(
        &PACKAGE,
        &["explain", "denying.rs", "-n", "owner"],
    )));
    assert!(explained.contains(CAUSE), "{explained}");
}

#[test]
fn the_report_says_so_and_marks_the_yields_of_the_future() {
    let page = ask("report", "owner", &[]);
    assert!(page.contains(CAUSE), "{page}");
    let (_, expansion) = page.split_once("pane expansion").unwrap();
    assert!(
        expansion.contains("<mark data-yield=\"1\">yield_!"),
        "{expansion}"
    );
}

#[test]
fn expand_shows_the_copy_that_runs() {
    let copies = |name: &str, extra: &[&str]| {
        let code = ask("expand", name, extra);
        ["__State::Start", "async move", "is_type_of"].map(|it| code.contains(it))
    };
    assert_eq!(copies("borrower", &[]), [true, false, false]);
    assert_eq!(copies("owner", &[]), [false, true, false]);
    assert_eq!(copies("borrower", &["--fallback"]), [false, true, false]);
    assert_eq!(copies("borrower", &["--full"]), [true, true, true]);
    assert_eq!(copies("borrower", &["--raw"]), [true, true, true]);
}

#[test]
fn the_folded_code_drops_what_the_real_code_drops() {
    let folded = stdout_of(&mut in_package(command(
        &PACKAGE,
        &["expand", "allowing.rs"],
    )));
    assert!(
        folded.contains("Some(noisy)") && !folded.contains("Some(plain)"),
        "{folded}"
    );
    assert!(
        !folded.contains("INFERRED") && !folded.contains("not known"),
        "{folded}"
    );
    write_if_changed(PACKAGE.join("folded.rs"), &folded);
    let [expected, seen] = ["allowing", "folded"].map(|name| {
        stdout_of(in_package(Command::new(env!("CARGO"))).args(["run", "--quiet", "--bin", name]))
    });
    assert!(expected.contains("2\ndrop kept\n"), "{expected}");
    assert_eq!(seen, expected);
}

#[test]
fn a_package_that_does_not_build_is_still_explained() {
    let output = in_package(command(&PACKAGE, &["explain", "broken.rs", "-n", "owner"]))
        .output()
        .unwrap();
    let [text, warning] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    assert!(output.status.success());
    assert!(warning.contains("cannot find value `missing`"), "{warning}");
    assert!(
        text.contains("depends on types") && text.contains("does not build"),
        "{text}"
    );
}

#[test]
fn without_rustc_it_says_what_it_does_not_know() {
    assert!(ask("explain", "owner", &["--no-check"]).contains("as `--no-check` was given"));
    assert!(
        run(&["explain", "types.rs", "-n", "owner"])
            .contains("no target of the package has the file")
    );
    let alone = directory_with(&[("a.rs", &fs::read(samples().join("types.rs")).unwrap())]);
    let code = stdout_of(&mut command(
        alone.path(),
        &["expand", "a.rs", "-n", "owner"],
    ));
    assert!(
        code.contains("// The types are not known, as the file is in no package."),
        "{code}"
    );
    assert!(code.contains("// It may also fall back"), "{code}");
}
