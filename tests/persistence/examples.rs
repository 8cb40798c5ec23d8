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
