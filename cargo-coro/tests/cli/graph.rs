use crate::{checkout, directory_with, fail_in, run, run_in, samples};
use insta::assert_snapshot;
use roxmltree::Document;
use std::fs;

fn texts(svg: &str) -> Vec<String> {
    let document: Document<'_> = Document::parse(svg).unwrap();
    let texts = document.descendants().filter(|it| it.has_tag_name("text"));
    texts
        .map(|it| it.text().unwrap_or_default().to_owned())
        .collect()
}

#[test]
fn snapshots() {
    assert_snapshot!("after", run(&["graph", "branches.rs", "--format", "dot"]));
    assert_snapshot!(
        "before",
        run(&["graph", "branches.rs", "--format", "dot", "--before"])
    );
    assert_snapshot!(
        "mermaid",
        run(&["graph", "branches.rs", "--format", "mermaid"])
    );
    assert_snapshot!(
        "pinned",
        run(&["graph", "shapes.rs", "-f", "dot", "-n", "pinned"])
    );
    assert_snapshot!(
        "stackful",
        run(&["graph", "shapes.rs", "-f", "dot", "-n", "stackful"])
    );
}

#[test]
fn the_picture_in_the_manual_is_current() {
    let drawn: String = run_in(checkout(), &["graph", "examples/fibonacci.rs"]);
    let path = checkout().join("docs/fibonacci.svg");
    if std::env::var("INSTA_UPDATE").is_ok_and(|it| it == "always") {
        fs::write(&path, &drawn).unwrap();
    }
    assert_eq!(
        fs::read_to_string(path).unwrap().replace("\r\n", "\n"),
        drawn
    );
}

#[test]
fn svg_shows_code_conditions_and_holdings() {
    let texts: Vec<String> = texts(&run(&["graph", "branches.rs"]));
    for expected in [
        "let mut steps = 0;",
        "true",
        "break on Some(_)",
        "yield n",
        "holds n, limit, steps",
    ] {
        assert!(
            texts.iter().any(|it| it == expected),
            "{expected} in {texts:?}"
        );
    }
}

#[test]
fn no_two_nodes_overlap() {
    let svg: String = run(&["graph", "branches.rs", "--before"]);
    let document: Document<'_> = Document::parse(&svg).unwrap();
    let boxes: Vec<[f64; 4]> = (document.descendants())
        .filter(|it| it.has_tag_name("rect") && it.has_attribute("x"))
        .map(|it| {
            ["x", "y", "width", "height"].map(|name| it.attribute(name).unwrap().parse().unwrap())
        })
        .collect();
    assert!(boxes.len() > 15);
    for (index, a) in boxes.iter().enumerate() {
        for b in &boxes[..index] {
            let is_apart =
                |axis: usize| a[axis] + a[axis + 2] <= b[axis] || b[axis] + b[axis + 2] <= a[axis];
            assert!(is_apart(0) || is_apart(1), "{a:?} {b:?}");
        }
    }
}

#[test]
fn source_stays_text() {
    let texts: Vec<String> = texts(&run(&["graph", "markup.rs"]));
    assert!(
        texts.contains(&r#""</text>\"]&amp;|%%""#.to_owned()),
        "{texts:?}"
    );
    assert!(
        texts
            .contains(&r#"yield "</svg><script>document.title = 'broken'</script>\\l""#.to_owned()),
        "{texts:?}"
    );
    assert_snapshot!("markup_dot", run(&["graph", "markup.rs", "-f", "dot"]));
    assert_snapshot!(
        "markup_mermaid",
        run(&["graph", "markup.rs", "-f", "mermaid"])
    );
}

#[test]
fn control_characters_are_shown_as_escapes() {
    let directory = directory_with(&[(
        "a.rs",
        b"#[coro::coroutine(yield = &str)] fn f() { yield_!(\"\x01\"); }",
    )]);
    assert!(
        texts(&run_in(directory.path(), &["graph", "a.rs"]))
            .contains(&r#"yield "\u{1}""#.to_owned())
    );
}

#[test]
fn writes_a_file_in_the_format_of_its_extension() {
    let directory = directory_with(&[]);
    let source = samples().join("fibonacci.rs");
    assert_eq!(
        run_in(
            directory.path(),
            &["graph", source.to_str().unwrap(), "-o", "out.dot"]
        ),
        ""
    );
    let written: String = fs::read_to_string(directory.path().join("out.dot")).unwrap();
    assert_eq!(written, run(&["graph", "fibonacci.rs", "-f", "dot"]));
}

#[test]
fn a_long_run_of_branches_is_drawn() {
    let source: String = format!(
        "#[coro::coroutine] fn f(a: bool) {{ {} }}",
        "if a { yield_!(); }".repeat(60)
    );
    let directory = directory_with(&[("a.rs", source.as_bytes())]);
    assert_eq!(
        run_in(directory.path(), &["graph", "a.rs"])
            .matches("data-yield")
            .count(),
        60
    );
}

#[test]
fn a_graph_too_large_for_svg_leads_to_dot() {
    let source: String = format!(
        "#[coro::coroutine] fn f() {{ {} }}",
        "yield_!();".repeat(600)
    );
    let directory = directory_with(&[("a.rs", source.as_bytes())]);
    let error: String = fail_in(directory.path(), &["graph", "a.rs"]);
    assert!(
        error.contains("the limit for SVG") && error.contains("--format dot"),
        "{error}"
    );
}

/// Writes `output` in a new directory, which is all of `PATH`. Any `script` is there as `dot`.
#[cfg(unix)]
fn draw(output: &str, script: Option<&str>) -> (Option<String>, String) {
    use std::os::unix::fs::PermissionsExt;
    let directory = directory_with(&[("a.rs", b"#[coro::coroutine] fn f() { yield_!(); }")]);
    if let Some(script) = script {
        let path = directory.path().join("dot");
        fs::write(&path, format!("#!/bin/sh\n{script}")).unwrap();
        fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
    }
    let mut command = crate::command(directory.path(), &["graph", "a.rs", "-o", output]);
    let result = command.env("PATH", directory.path()).output().unwrap();
    let written = fs::read_to_string(directory.path().join(output)).ok();
    assert_eq!(result.status.success(), written.is_some());
    (written, String::from_utf8(result.stderr).unwrap())
}

#[cfg(unix)]
#[test]
fn an_image_is_drawn_by_graphviz_or_not_at_all() {
    let (written, _) = draw("x.PNG", Some("read first; echo $1 $first"));
    assert_eq!(written.unwrap(), "-Tpng digraph coroutines {\n");
    let (written, error) = draw("x.png", None);
    assert!(
        written.is_none() && error.contains("x.png needs Graphviz"),
        "{error}"
    );
    let (written, error) = draw("x.pdf", Some("echo no such format >&2; exit 1"));
    assert!(
        written.is_none() && error.contains("no such format"),
        "{error}"
    );
}

#[cfg(unix)]
#[test]
fn an_unknown_extension_gets_svg_and_a_warning() {
    let (written, warning) = draw("x.txt", None);
    assert!(written.unwrap().starts_with("<svg") && warning.contains("x.txt will be SVG"));
    assert_eq!(draw("x.svg", None).1, "");
}
