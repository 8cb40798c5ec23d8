use crate::{checkout, run, run_in, samples, stdout_of};
use insta::assert_snapshot;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

#[test]
fn snapshots() {
    assert_snapshot!("fibonacci", run(&["expand", "fibonacci.rs"]));
    assert_snapshot!("fibonacci_raw", run(&["expand", "--raw", "fibonacci.rs"]));
    let shapes = [
        "nested_loops",
        "resume_value",
        "conditional_move",
        "delegation",
    ];
    for name in shapes
        .into_iter()
        .chain(["pinned", "stackful", "stream", "boxed", "evens"])
    {
        assert_snapshot!(name, run(&["expand", "shapes.rs", "--name", name]));
    }
}

#[test]
fn cfg_follows_the_options() {
    let expand =
        |extra: &[&str]| run(&[&["expand", "imports.rs", "-n", "configured"], extra].concat());
    let (plain, for_tests): (String, String) = (expand(&[]), expand(&["--cfg", "test"]));
    assert!(
        plain.contains("\"debug\"") && !plain.contains("\"other\""),
        "{plain}"
    );
    assert!(
        !for_tests.contains("\"debug\"") && for_tests.contains("\"other\""),
        "{for_tests}"
    );
}

#[test]
fn fibonacci_is_short_and_has_one_switch() {
    let code = run(&["expand", "fibonacci.rs"]);
    assert!(code.lines().count() <= 35, "{code}");
    assert_eq!(code.matches("match ").count(), 1, "{code}");
}

#[test]
fn release_shows_the_optimised_code_and_its_cfg() {
    let marks = |extra: &[&str]| {
        let code = run(&[&["expand", "fibonacci.rs"], extra].concat());
        ["draining(", "#[inline(always)]"].map(|it| code.contains(it))
    };
    assert_eq!(marks(&[]), [false, false]);
    assert_eq!(marks(&["--release"]), [true, true]);
    let code = run(&["expand", "--release", "imports.rs", "-n", "configured"]);
    assert!(
        !code.contains("\"debug\"") && code.contains("\"other\""),
        "{code}"
    );
}

#[test]
fn a_directory_walker_is_shown_once_and_with_no_probe() {
    let file = "tests/machine/programs/directory_walk.rs";
    let code = run_in(checkout(), &["expand", "--no-check", file, "-n", "files"]);
    assert_eq!(code.matches("fs::read_dir").count(), 1, "{code}");
    for probe in ["if false", "INFERRED", "_type", "__answer", "__falls_back"] {
        assert!(!code.contains(probe), "{probe} in {code}");
    }
}

#[test]
fn a_recursive_function_keeps_only_the_probes_of_its_own_calls() {
    let code = run(&["expand", "spellings.rs", "-n", "ruler"]);
    assert!(
        code.contains("__own.holds()") && !code.contains("_type = "),
        "{code}"
    );
}

/// A package of programs that depend on the checkout, and on what its examples use.
struct Scratch {
    root: PathBuf,
    targets: String,
    sources: String,
}

impl Scratch {
    fn new() -> Self {
        let root: PathBuf = Path::new(env!("CARGO_TARGET_TMPDIR")).join("expansions");
        fs::create_dir_all(&root).unwrap();
        Self {
            root,
            targets: String::new(),
            sources: String::new(),
        }
    }

    fn add(&mut self, name: &str, source: &str) {
        let path: PathBuf = self.root.join(format!("{name}.rs"));
        // cargo rebuilds whatever is written again.
        if fs::read_to_string(&path).ok().as_deref() != Some(source) {
            fs::write(path, source).unwrap();
        }
        self.targets += &format!("[[bin]]\nname = \"{name}\"\npath = \"{name}.rs\"\n");
        self.sources += source;
    }

    fn build(&self) {
        let theirs: String = fs::read_to_string(checkout().join("Cargo.toml")).unwrap();
        let offered = theirs
            .lines()
            .skip_while(|it| *it != "[dev-dependencies]")
            .skip(1);
        let is_used = |line: &&str| {
            self.sources
                .contains(&format!("{}::", line.split(' ').next().unwrap()))
        };
        let dependencies: Vec<&str> = offered
            .take_while(|it| !it.is_empty())
            .filter(is_used)
            .collect();
        let manifest: String = format!(
            "[package]\nname = \"expansions\"\nedition = \"2024\"\n[workspace]\n\
             [profile.dev]\ndebug = false\nincremental = false\n[lints.rust]\nwarnings = \"deny\"\n\
             [dependencies]\ncoro-rs = {{ path = {:?}, features = [\"serde\", \"stream\"] }}\n{}\n{}",
            checkout(),
            dependencies.join("\n"),
            self.targets,
        );
        fs::write(self.root.join("Cargo.toml"), manifest).unwrap();
        fs::copy(checkout().join("Cargo.lock"), self.root.join("Cargo.lock")).unwrap();
        let arguments = [
            "build",
            "--offline",
            "--quiet",
            "--keep-going",
            "--target-dir",
            "target",
        ];
        stdout_of(
            Command::new(env!("CARGO"))
                .args(arguments)
                .current_dir(&self.root),
        );
    }

    fn output(&self, name: &str) -> String {
        stdout_of(&mut Command::new(self.root.join("target/debug").join(name)))
    }
}

#[test]
fn expansions_build_without_warnings_and_behave_the_same() {
    let examples = fs::read_dir(checkout().join("examples"))
        .unwrap()
        .map(|it| it.unwrap().path());
    let mut scratch: Scratch = Scratch::new();
    let mut programs: Vec<String> = Vec::new();
    for path in
        examples.chain(["shapes.rs", "imports.rs", "spellings.rs"].map(|it| samples().join(it)))
    {
        let source: String = fs::read_to_string(&path).unwrap_or_default();
        if !source.contains("coro::coroutine") && !source.contains("generator!") {
            continue;
        }
        let name: String = path.file_stem().unwrap().to_string_lossy().into_owned();
        let expanded: String = run_in(checkout(), &["expand", path.to_str().unwrap()]);
        let mut code = expanded
            .lines()
            .filter(|it| !it.trim_start().starts_with("//"));
        let is_left = |line: &str| {
            ["coroutine(", "resumable(", "::generator!", "make!"]
                .iter()
                .any(|it| line.contains(it))
        };
        assert_eq!(code.find(|it| is_left(it)), None);
        scratch.add(&name, &source);
        scratch.add(&format!("{name}_expanded"), &expanded);
        programs.push(name);
    }
    let variants = [
        ("shapes", "release"),
        ("shapes", "full"),
        ("lexer", "release"),
        ("lexer", "full"),
        ("lexer", "fallback"),
    ];
    for (name, flag) in variants {
        let directory = if name == "shapes" {
            samples()
        } else {
            checkout().join("examples")
        };
        let code = run_in(
            &directory,
            &["expand", &format!("{name}.rs"), &format!("--{flag}")],
        );
        scratch.add(&format!("{name}_{flag}"), &code);
    }
    scratch.add(
        "imports_2021",
        &run(&["expand", "imports.rs", "--edition", "2021"]),
    );
    scratch.targets += "edition = \"2021\"\n";
    scratch.build();

    assert!(programs.len() > 5, "{programs:?}");
    for name in programs {
        let expected: String = scratch.output(&name);
        assert!(!expected.is_empty(), "{name} prints nothing");
        assert_eq!(
            scratch.output(&format!("{name}_expanded")),
            expected,
            "{name}"
        );
    }
    for (name, flag) in variants {
        assert_eq!(
            scratch.output(&format!("{name}_{flag}")),
            scratch.output(name),
            "{name} --{flag}"
        );
    }
    assert_eq!(scratch.output("imports_2021"), scratch.output("imports"));
}
