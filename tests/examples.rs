//! The examples print what they should.

use std::process::{Command, Output};

#[track_caller]
fn prints(example: &str, lines: &[&str]) {
    let output: Output = Command::new(env!("CARGO"))
        .args(["run", "--quiet", "--offline", "--all-features"])
        .args(["--example", example])
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .output()
        .unwrap();
    let [printed, errors] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    assert!(output.status.success(), "{errors}");
    assert_eq!(printed.lines().collect::<Vec<_>>(), lines);
}

#[test]
fn fibonacci() {
    prints("fibonacci", &["0 1 1 2 3 5 8 13 21 34"]);
}

#[test]
fn file_lines() {
    prints(
        "file_lines",
        &[r#"100000 lines; the longest is "request 100000""#],
    );
}

#[test]
fn lexer() {
    prints(
        "lexer",
        &[
            "number(2.5) * ( name(radius) + number(1) )",
            "number(1) + error: invalid float literal",
            "name(x) error: '%' at 2",
        ],
    );
}

#[test]
fn decoder() {
    prints(
        "decoder",
        &[
            r#"chunk "Hello""#,
            r#"chunk ", world""#,
            "2 chunks",
            "error: a chunk does not end in CRLF",
        ],
    );
}

#[test]
fn tree_walk() {
    prints(
        "tree_walk",
        &[
            "app/Cargo.toml",
            "app/src/lib.rs",
            "app/src/main.rs",
            "1000 bytes",
        ],
    );
}

#[test]
fn paginated() {
    prints(
        "paginated",
        &[
            "fetching from 0",
            "volume 0",
            "volume 1",
            "volume 2",
            "fetching from 3",
            "volume 3",
            "volume 4",
        ],
    );
}

#[test]
fn rewind() {
    let lines: [&str; 8] = [
        "tick 1: walks to 1",
        "tick 2: walks to 2",
        "tick 3: falls into the moat",
        "rewind to tick 2, and lower the bridge",
        "tick 2: walks to 2",
        "tick 3: walks to 3",
        "tick 4: walks to 4",
        "tick 5: reaches the castle",
    ];
    prints("rewind", &lines);
}

#[test]
fn backtracking() {
    let lines: [&str; 2] = ["92 solutions", "the first is [0, 4, 7, 5, 2, 6, 1, 3]"];
    prints("backtracking", &lines);
}

#[test]
fn workflow() {
    let lines: [&str; 5] = [
        "process 1: reserved tea",
        "process 2: reserved a pot",
        "process 3: shipped parcel 1 of 2",
        "process 4: shipped parcel 2 of 2",
        "process 5: charged 23",
    ];
    prints("workflow", &lines);
}

#[test]
fn divisors() {
    prints("divisors", &["1 2 3 4 6 8 12 24 finito"]);
}

#[test]
fn reference() {
    prints("reference", &["1 2"]);
}

#[test]
fn tree_merge() {
    prints("tree_merge", &["1 2 3 4 5 6 7 8 9 10"]);
}

#[test]
fn pattern_match() {
    prints(
        "pattern_match",
        &[
            "(abc|de)x on abcx: true",
            "(abc|de)x on dex: true",
            "(abc|de)x on abx: false",
            "(abc|de)x on dexx: false",
            "(a|ab)c on abc: true",
        ],
    );
}

#[test]
fn dispatcher() {
    prints(
        "dispatcher",
        &[
            "task 0 received 1000 bytes",
            "task 1 received 50000 bytes",
            "task 2 received 2000000 bytes",
        ],
    );
}

#[test]
fn transfer() {
    prints(
        "transfer",
        &[
            r#"Yielded("7 squared is 49")"#,
            r#"Yielded("seven is no number")"#,
            r#"Yielded("12 squared is 144")"#,
            "ping 0",
            "pong 1",
            "ping 2",
            "pong 3",
            "main 4",
            "cannot activate a coroutine that has completed",
        ],
    );
}

#[test]
fn continuations() {
    prints(
        "continuations",
        &[
            "product of [2, 3, 4]: 24",
            "product of [2, 0, 4]: 0",
            "item 1",
            "item 2",
            "item 30",
        ],
    );
}

#[test]
fn the_readmes_first_command_builds_no_dependency_of_the_tests() {
    let readme: &str = include_str!("../README.md");
    let line: &str = readme.split("```sh").nth(1).unwrap().trim_start();
    let (command, printed) = line
        .lines()
        .next()
        .unwrap()
        .split_once("# prints ")
        .unwrap();
    let output: Output = Command::new(env!("CARGO"))
        .args(command.split_whitespace().skip(1))
        .args(["--offline", "--message-format=json"])
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .output()
        .unwrap();
    let text: String = String::from_utf8(output.stdout).unwrap();
    assert_eq!(text.lines().last(), Some(printed));
    let is_built = |name: &str| text.contains(&format!(r#""name":"{name}""#));
    assert!(is_built("coro_macro"));
    assert!(!["futures", "tokio", "trybuild"].into_iter().any(is_built));
}
