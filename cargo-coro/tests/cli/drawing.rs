//! The shapes in an SVG: where edges and labels are, and what nodes say.

use crate::{checkout, directory_with, run_in};
use roxmltree::{Document, Node};

type Point = [f64; 2];

const LEXER: &str = "examples/lexer.rs";
const WALKER: &str = "tests/machine/programs/directory_walk.rs";

fn graph(file: &str, extra: &[&str]) -> String {
    run_in(
        checkout(),
        &[&["graph", "--no-check", file], extra].concat(),
    )
}

fn points(list: &str) -> Vec<Point> {
    let pairs = list.split(|it: char| it == ' ' || it.is_alphabetic());
    let pairs = pairs.filter_map(|it| it.split_once(','));
    pairs
        .map(|(x, y)| [x, y].map(|it| it.parse().unwrap()))
        .collect()
}

struct Shapes {
    /// Each is the line through its control points.
    edges: Vec<Vec<Point>>,
    /// Each box is its top left and its bottom right.
    nodes: Vec<[Point; 2]>,
    labels: Vec<[Point; 2]>,
}

impl Shapes {
    fn of(svg: &str) -> Self {
        let document = Document::parse(svg).unwrap();
        let all = |tag: &'static str| {
            document
                .descendants()
                .filter(move |it| it.has_tag_name(tag))
        };
        let node = |it: Node<'_, '_>| {
            let [x, y, width, height] = ["x", "y", "width", "height"]
                .map(|name| it.attribute(name).unwrap().parse::<f64>().unwrap());
            [[x, y], [x + width, y + height]]
        };
        let backings = all("polygon").filter(|it| it.attribute("class") == Some("backing"));
        let corners = backings.map(|it| points(it.attribute("points").unwrap()));
        Self {
            edges: all("path")
                .map(|it| points(it.attribute("d").unwrap()))
                .collect(),
            nodes: all("rect")
                .filter(|it| it.has_attribute("x"))
                .map(node)
                .collect(),
            labels: corners.map(|it| [it[0], it[2]]).collect(),
        }
    }

    fn crossings(&self) -> usize {
        let side = |a: Point, b: Point, c: Point| {
            (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
        };
        let parts =
            |a: &[Point], b: &[Point]| side(a[0], a[1], b[0]) * side(a[0], a[1], b[1]) < 0.0;
        let cross = |a: &[Point], b: &[Point]| {
            a.windows(2)
                .any(|a| b.windows(2).any(|b| parts(a, b) && parts(b, a)))
        };
        let each = self.edges.iter().enumerate();
        each.map(|(index, a)| self.edges[..index].iter().filter(|b| cross(a, b)).count())
            .sum()
    }
}

/// Whether two boxes share more than the error of rounding. A straight edge is a thin box.
fn overlap(a: &[Point], b: &[Point]) -> bool {
    (0..2).all(|axis| {
        a[0][axis].max(a[1][axis]) > b[0][axis] + 1.0
            && a[0][axis].min(a[1][axis]) < b[1][axis] - 1.0
    })
}

#[test]
fn edges_keep_out_of_boxes_and_cross_no_more_than_graphviz_s() {
    // With the crossings in what `dot` draws of each.
    let cases = [
        (LEXER, &[][..], 0),
        (LEXER, &["--before"], 0),
        (WALKER, &[], 1),
        (WALKER, &["--before"], 0),
    ];
    for (file, extra, crossings) in cases {
        let shapes = Shapes::of(&graph(file, extra));
        assert!(shapes.edges.len() > 12 && shapes.labels.len() > 8);
        assert!(
            shapes.crossings() <= crossings,
            "{file} {extra:?}: {}",
            shapes.crossings()
        );
        for node in &shapes.nodes {
            let mut steps = shapes.edges.iter().flat_map(|it| it.windows(2));
            assert_eq!(steps.find(|it| overlap(it, node)), None, "{file} {extra:?}");
        }
        for (index, label) in shapes.labels.iter().enumerate() {
            let mut others = shapes.nodes.iter().chain(&shapes.labels[..index]);
            assert_eq!(
                others.find(|it| overlap(label, *it)),
                None,
                "{file} {extra:?}"
            );
        }
    }
}

#[test]
fn each_label_touches_one_edge() {
    for (file, extra) in [(LEXER, &[][..]), (WALKER, &[]), (WALKER, &["--before"])] {
        let shapes = Shapes::of(&graph(file, extra));
        for label in &shapes.labels {
            let touches = |edge: &&Vec<Point>| edge.windows(2).any(|it| overlap(it, label));
            assert_eq!(
                shapes.edges.iter().filter(touches).count(),
                1,
                "{file} {extra:?}: {label:?}"
            );
        }
    }
}

#[test]
fn a_node_may_lead_to_itself_and_twice_to_another() {
    let source = b"#[coro::coroutine] fn f(a: u8) { match a { 0 => {} 1 => {} _ => yield_!() } loop { yield_!() } }";
    let directory = directory_with(&[("a.rs", source)]);
    let shapes = Shapes::of(&run_in(directory.path(), &["graph", "a.rs"]));
    assert_eq!(
        (shapes.nodes.len(), shapes.edges.len(), shapes.labels.len()),
        (4, 6, 5)
    );
}

fn assert_shows(dot: &str, lines: &[&str]) {
    assert!(!dot.contains("__") && !dot.contains("never("), "{dot}");
    for line in lines {
        assert!(dot.contains(&format!("{line}\\l")), "{line} in {dot}");
    }
}

#[test]
fn nodes_show_the_user_s_code() {
    for extra in [&["-f", "dot"][..], &["-f", "dot", "--before"]] {
        let walker = [
            "while let Some(dir) = pending.pop()",
            "let listing = …;",
            "for entry in listing.flatten()",
            "holds pending, iterator of line 17",
        ];
        assert_shows(&graph(WALKER, extra), &walker);
        assert_shows(
            &graph(LEXER, extra),
            &["\"length", "let length = …;", "    found,"],
        );
    }
}

#[test]
fn so_do_operands_delegations_guards_and_saved_loops() {
    let source = b"
        #[coro::coroutine(yield = u8)]
        fn f((a, _): (u8, Log), #[resume] first: u8) -> u8 {
            for (b, _) in pairs() {
                let sum = g(a) + yield_!(b);
                match next() {
                    Some(n) if n > yield_!(sum) => h(&mut make(), yield_!(n)),
                    _ => {}
                }
            }
            yield_from!(child(), first)
        }
        #[coro::coroutine(yield = u8, serde)]
        fn saved(v: Vec<u8>) {
            for (i, x) in v.into_iter().enumerate() { yield_!(x + 1) }
        }";
    let directory = directory_with(&[("a.rs", source)]);
    for extra in [&[][..], &["--before"]] {
        let dot = run_in(
            directory.path(),
            &[&["graph", "a.rs", "-f", "dot"], extra].concat(),
        );
        let lines = [
            "for (b, _) in pairs()",
            "g(a) // kept for later",
            "let sum = g(a) + …;",
            "if matches!(next(), Some(n))",
            "yield_from!(child(), first)",
            "for (i, x) in v.into_iter().enumerate()",
            "yield x + 1",
        ];
        assert_shows(&dot, &lines);
    }
}

#[test]
fn so_does_for_await() {
    let dot = graph("cargo-coro/tests/cli/samples/spellings.rs", &["-f", "dot"]);
    assert_shows(&dot, &["for await n in stream::iter([1, 2])"]);
}
