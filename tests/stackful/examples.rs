//! The programs of the papers print the papers' results.

use std::process::{Command, Output};

use crate::support::text;

#[track_caller]
fn prints(example: &str, lines: &[&str]) {
    let output: Output = Command::new(env!("CARGO"))
        .args(["run", "--quiet", "--offline", "--example", example])
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", text(&output.stderr));
    assert_eq!(text(&output.stdout).lines().collect::<Vec<_>>(), lines);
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
