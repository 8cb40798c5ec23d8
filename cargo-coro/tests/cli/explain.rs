use crate::{command, names, run, samples};
use insta::assert_snapshot;
use std::process::{Output, Stdio};

#[test]
fn says_what_each_yield_holds_and_releases() {
    assert_snapshot!("fates", run(&["explain", "fates.rs"]));
}

#[test]
fn tells_a_kept_temporary_from_a_parameter() {
    let explained = run(&["explain", "unnamed.rs"]);
    assert!(
        explained.contains("a parameter with no name"),
        "{explained}"
    );
    assert!(
        explained.contains("a temporary that a `let` keeps alive"),
        "{explained}"
    );
}

#[test]
fn calls_a_yield_by_its_name() {
    let explained = run(&["explain", "named.rs"]);
    for text in [
        "yield 'walking, line 3",
        "yield_!('walking 1)",
        "yield 2, line 4",
        "yield_!('resting)",
    ] {
        assert!(explained.contains(text), "{explained}");
    }
    let graph = run(&["graph", "named.rs", "-n", "sentry", "--format", "dot"]);
    assert!(graph.contains("yield 'walking 1"), "{graph}");
}

#[test]
fn says_which_kind_and_why() {
    assert_snapshot!("kinds", run(&["explain", "shapes.rs"]));
}

#[test]
fn says_where_a_function_keeps_its_callers() {
    let says =
        |name: &str| run(&["explain", "spellings.rs", "-n", name]).contains("one growing stack");
    assert_eq!([says("ruler"), says("re_exported")], [true, false]);
}

#[test]
fn prints_every_stage() {
    for stage in ["parse", "resolve", "build", "simplify", "regions", "holds"] {
        assert_snapshot!(
            format!("stage_{stage}"),
            run(&["explain", "branches.rs", "--stage", stage])
        );
    }
    assert!(
        run(&["explain", "fibonacci.rs", "--stage", "emit"])
            .contains("fn fibonacci() -> ::coro::Machine<")
    );
    let skipped: String = run(&["explain", "shapes.rs", "-n", "pinned", "--stage", "holds"]);
    assert!(
        skipped.contains("Only the body of a state machine"),
        "{skipped}"
    );
}

#[test]
fn finds_coroutines_under_any_name_and_anywhere() {
    let expected = [
        "inner::Tree::walk",
        "inner::Source::required",
        "inner::Source::provided",
        "inner::Tree::required",
        "inner::Tree::required::twice",
        "lengths",
        "configured",
        "main::generator",
    ];
    assert_eq!(names(&run(&["explain", "imports.rs"])), expected);
}

#[test]
fn selects_by_the_end_of_a_path() {
    let select = |name: &str| run(&["explain", "imports.rs", "--name", name]);
    assert_eq!(
        names(&select("required")),
        ["inner::Source::required", "inner::Tree::required"]
    );
    assert_eq!(names(&select("Tree::required")), ["inner::Tree::required"]);
}

#[test]
fn colours_a_pipe_only_when_asked() {
    assert!(!run(&["explain", "fibonacci.rs"]).contains('\x1b'));
    assert!(run(&["explain", "fibonacci.rs", "--color", "always"]).contains('\x1b'));
}

#[test]
fn stops_quietly_at_a_closed_pipe() {
    for subcommand in ["explain", "report"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = command(&samples(), &[subcommand, "shapes.rs"]);
        let output: Output = command
            .stdout(writer)
            .stderr(Stdio::piped())
            .output()
            .unwrap();
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{output:?}"
        );
    }
}
