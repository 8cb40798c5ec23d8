//! How long cargo takes over generated crates, which are kept beside this program.

use crate::harness::{CALLGRIND, Row, Suite, Unit, collected};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

const CHECKS: u32 = 3;

/// How to depend on a library and write a coroutine with it.
struct Library {
    name: &'static str,
    dependency: &'static str,
    /// What precedes the body of a function `NAME` of `end: u64`.
    header: &'static str,
    /// A statement that yields `VALUE`.
    suspend: &'static str,
}

const CORO: Library = Library {
    name: "coro",
    dependency: concat!("coro-rs = { path = '", env!("CARGO_MANIFEST_DIR"), "/..' }"),
    header: "#[coro::coroutine(yield = u64)] pub fn NAME(end: u64)",
    suspend: "yield_!(VALUE);",
};

const STRICT: Library = Library {
    header: "#[coro::coroutine(machine, yield = u64)] pub fn NAME(end: u64)",
    ..CORO
};

const DIAPAUSE: Library = Library {
    name: "diapause",
    dependency: "diapause = '0.2'",
    header: "#[diapause::coroutine(yield = u64)] pub fn NAME(end: u64)",
    suspend: "yield_!(VALUE);",
};

const GENAWAITER: Library = Library {
    name: "genawaiter",
    dependency: "genawaiter = '0.99'",
    header: "pub async fn NAME(co: genawaiter::stack::Co<'_, u64>, end: u64)",
    suspend: "co.yield_(VALUE).await;",
};

impl Library {
    fn function(&self, name: &str, body: &str) -> String {
        format!("{} {{\n{body}}}\n", self.header.replace("NAME", name))
    }

    fn yields(&self, value: &str) -> String {
        self.suspend.replace("VALUE", value) + "\n"
    }

    fn many_coroutines(&self, count: u32) -> String {
        let function = |index| {
            let (inner, outer) = (self.yields("i * j"), self.yields("total"));
            let body = format!(
                "let mut total: u64 = {index};
                 for i in 0u64..end {{
                     for j in 0u64..i {{ if (i ^ j) % 3 == 0 {{ {inner} total += j; }} }}
                     {outer}
                 }}"
            );
            self.function(&format!("coroutine_{index}"), &body)
        };
        (0..count).map(function).collect()
    }

    fn many_yields(&self, count: u32) -> String {
        let step = |index| format!("total += end ^ {index}; {}", self.yields("total"));
        let steps: String = (0..count).map(step).collect();
        self.function("long", &format!("let mut total: u64 = 0;\n{steps}"))
    }

    /// A yield after each variable, all of which are used at the end.
    fn many_held(&self, count: u32) -> String {
        let step = |it| format!("let v{it} = end ^ {it}; {}", self.yields(&format!("v{it}")));
        let steps: String = (0..count).map(step).collect();
        self.function("held", &(steps + &self.yields(&sum_of_variables(count))))
    }

    /// Numbers whose types are not written, each of which crosses one yield.
    fn many_short_lived(&self, count: u32) -> String {
        let yields = self.yields("total");
        let step = |it| format!("let v{it} = end.rotate_left({it}); {yields} total ^= v{it};");
        let steps: String = (0..count).map(step).collect();
        self.function("short", &format!("let mut total: u64 = 0;\n{steps}"))
    }

    fn nested_loops(&self, count: u32) -> String {
        let innermost = self.yields(&sum_of_variables(count));
        let nest = |inner, it| format!("for v{it} in 0..end {{ {inner} }}");
        self.function("nested", &(0..count).fold(innermost, nest))
    }

    /// Writes a package that depends on this library, and returns its directory.
    fn package(&self, purpose: &str, source: &str) -> PathBuf {
        let program = std::env::current_exe().expect("the program has a path");
        let directory = program.with_file_name(format!("{purpose}-{}", self.name));
        let manifest = format!(
            "[package]\nname = 'sample'\nedition = '2024'\n[workspace]\n[dependencies]\n{}\n",
            self.dependency
        );
        fs::create_dir_all(directory.join("src"))
            .and_then(|()| fs::write(directory.join("Cargo.toml"), manifest))
            .and_then(|()| fs::write(directory.join("src/lib.rs"), source))
            .expect("the target directory is writable");
        directory
    }

    /// The fastest check of `source` alone, with its dependencies already built.
    fn check(&self, source: &str) -> u64 {
        let directory = self.package("check", source);
        cargo(&directory, &["check"]);
        let check = |_| {
            cargo(&directory, &["clean", "--package", "sample"]);
            cargo(&directory, &["check"])
        };
        (0..CHECKS).map(check).min().expect("there is a check")
    }

    /// The millions of instructions that cargo, rustc and the macro take over such a check.
    fn count_check(&self, source: &str) -> u64 {
        let directory = self.package("check", source);
        cargo(&directory, &["check"]);
        cargo(&directory, &["clean", "--package", "sample"]);
        let mut check = Command::new("valgrind");
        check.args(CALLGRIND);
        check.args(["--trace-children=yes", env!("CARGO"), "check"]);
        collected(&run(&directory, &mut check)).sum::<u64>() / 1_000_000
    }

    fn cold_build(&self) -> u64 {
        let directory = self.package("cold", "");
        cargo(&directory, &["fetch"]);
        cargo(&directory, &["clean"]);
        cargo(&directory, &["build", "--jobs", "1"])
    }
}

fn sum_of_variables(count: u32) -> String {
    Vec::from_iter((0..count).map(|it| format!("v{it}"))).join(" + ")
}

/// Runs cargo, and returns the milliseconds that it took.
fn cargo(directory: &Path, arguments: &[&str]) -> u64 {
    let start = Instant::now();
    run(directory, Command::new(env!("CARGO")).args(arguments));
    start.elapsed().as_millis() as u64
}

/// Runs `command` in a package, and returns its log.
fn run(directory: &Path, command: &mut Command) -> String {
    let output = command
        .current_dir(directory)
        .env("CARGO_INCREMENTAL", "0")
        .env("CARGO_TARGET_DIR", directory.join("target"))
        .output()
        .expect("cargo and valgrind are installed");
    let log = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(output.status.success(), "{command:?} failed:\n{log}");
    log
}

macro_rules! row {
    ($name:literal, $measure:expr) => {{
        const MEASURE: fn(&Library) -> u64 = $measure;
        let mut row = Row::of_figures($name);
        row.case(DIAPAUSE.name, || MEASURE(&DIAPAUSE));
        row.case(CORO.name, || MEASURE(&CORO));
        row.case(GENAWAITER.name, || MEASURE(&GENAWAITER));
        row
    }};
}

macro_rules! growth {
    ($name:literal, $library:ident.$source:ident($count:literal)) => {{
        let mut row = Row::of_figures($name);
        row.case("that many", || $library.check(&$library.$source($count)));
        row.case("five times as many", || {
            $library.check(&$library.$source(5 * $count))
        });
        row
    }};
}

pub fn suites() -> Vec<Suite> {
    vec![
        Suite {
            name: "compile",
            title: "Compile time",
            unit: Unit::Figure("Milliseconds"),
            rows: vec![
                row!("check 200 coroutines", |it| it
                    .check(&it.many_coroutines(200))),
                row!("check 100 yields", |it| it.check(&it.many_yields(100))),
                row!("check 1000 yields", |it| it.check(&it.many_yields(1_000))),
                row!("cold build, one job", Library::cold_build),
            ],
        },
        Suite {
            name: "growth",
            title: "How `cargo check` grows with a body",
            unit: Unit::Figure("Milliseconds"),
            rows: vec![
                growth!("20 held variables", CORO.many_held(20)),
                growth!("20 held variables, `machine`", STRICT.many_held(20)),
                growth!("12 nested loops", CORO.nested_loops(12)),
                growth!("12 nested loops, `machine`", STRICT.nested_loops(12)),
                growth!("200 short-lived numbers", STRICT.many_short_lived(200)),
            ],
        },
        Suite {
            name: "check",
            title: "The work of `cargo check`",
            unit: Unit::Count("Millions of instructions"),
            rows: vec![row!("200 coroutines", |it| it
                .count_check(&it.many_coroutines(200)))],
        },
    ]
}
