use crate::{directory_with, fail_in, run_in};
use insta::assert_snapshot;

const CLEAN: &str = r#"
/// Counts.
#[coro::coroutine(yield = &'static str)]
fn zähle(größe: u8) {
    for _ in 0..größe {
        yield_!("two
lines");
    }
}
"#;

fn output(source: &[u8], subcommand: &str) -> String {
    run_in(
        directory_with(&[("a.rs", source)]).path(),
        &[subcommand, "a.rs"],
    )
}

fn error(source: &[u8]) -> String {
    fail_in(
        directory_with(&[("a.rs", source)]).path(),
        &["expand", "a.rs"],
    )
}

#[test]
fn every_way_to_save_a_file_gives_the_same_result() {
    let variants: [String; 5] = [
        format!("\u{feff}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace("    ", "\t"),
        format!("#!/usr/bin/env -S cargo 'script{CLEAN}"),
        format!("\u{feff}#!/bin/run{CLEAN}").replace('\n', "\r\n"),
    ];
    for subcommand in ["expand", "graph", "explain", "report"] {
        let expected: String = output(CLEAN.as_bytes(), subcommand);
        assert!(expected.contains("zähle"));
        for variant in &variants {
            assert_eq!(
                output(variant.as_bytes(), subcommand),
                expected,
                "{variant:?}"
            );
        }
    }
}

#[test]
fn another_encoding_is_named() {
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    for text in [CLEAN, &format!("\u{feff}{CLEAN}")] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert!(error(&utf16(text, order)).contains("a.rs is encoded as UTF-16"));
        }
    }
    assert!(error(CLEAN.replace('\n', "\r").as_bytes()).contains("lone carriage return"));
    let latin1: Vec<u8> = CLEAN.chars().map(|it| it as u8).collect();
    assert_snapshot!("latin1", error(&latin1));
}

#[test]
fn a_mistake_has_its_file_line_and_column() {
    assert_snapshot!("syntax", error("fn f() {\n\tlet ä = ;\n}".as_bytes()));
    assert_snapshot!("unclosed", error(b"fn f() {\n    (1\n}"));
    assert_snapshot!("cut_short", error(b"fn f() {}\nfn g()\n"));
    let two: String =
        error(b"#[coro::coroutine(pined)] fn f() {}\n#[coro::coroutine] const fn g() {}");
    assert!(
        two.contains("a.rs:1:19") && two.contains("a.rs:2:20"),
        "{two}"
    );
}

#[test]
fn nothing_to_show_says_why() {
    let directory = directory_with(&[("a.rs", CLEAN.as_bytes())]);
    assert_snapshot!(
        "unknown_name",
        fail_in(directory.path(), &["graph", "a.rs", "-n", "hle"])
    );
    assert!(fail_in(directory.path(), &["graph", "b.rs"]).starts_with("error: cannot read b.rs: "));
    assert!(fail_in(directory.path(), &["graph", "."]).contains("is a directory"));
    assert_snapshot!("no_coroutine", error(b"#[other::coroutine] fn f() {}"));
    assert_snapshot!(
        "in_a_macro",
        error(b"macro_rules! m { () => { #[coro::coroutine] fn f() {} } }")
    );
}

#[test]
fn never_overwrites_its_input() {
    let directory = directory_with(&[("a.rs", CLEAN.as_bytes())]);
    assert!(
        fail_in(directory.path(), &["expand", "a.rs", "-o", "./a.rs"])
            .contains("one of the files being read")
    );
    assert_eq!(
        std::fs::read_to_string(directory.path().join("a.rs")).unwrap(),
        CLEAN
    );
}

fn nested(open: &str, core: &str, close: &str, depth: usize) -> Vec<u8> {
    format!(
        "{CLEAN} fn deep() {{ let _: {}{core}{}; }}",
        open.repeat(depth),
        close.repeat(depth)
    )
    .into_bytes()
}

#[test]
fn input_past_a_limit_is_refused() {
    assert!(error(&vec![b' '; (8 << 20) + 1]).contains("the limit is 8 MiB"));
    for (open, close) in [("(", ")"), ("&", ""), ("Vec<", ">"), ("fn() -> ", "")] {
        assert!(
            error(&nested(open, "u8", close, 100_000)).contains("nested too deeply"),
            "{open}"
        );
    }
}

#[test]
fn input_near_the_limits_fits_on_the_stack() {
    let chain = |operator: &str| nested("", &format!("_ = {}1", operator.repeat(3900)), "", 0);
    for source in [
        nested("[", "u8", "]", 250),
        nested("Vec<", "u8", ">", 490),
        chain("- "),
        chain("a = "),
        chain("1 + "),
        chain("return "),
    ] {
        assert!(output(&source, "expand").contains("fn deep"));
    }
}
