//! SVG, with the coroutines side by side. A yield's node has its number in `data-yield`.

use super::{Drawing, Edge, Node, Shape, layout};
use crate::markup::escape;
use graphlay::{Layout, Point, Rect, Size};
use unicode_width::UnicodeWidthStr;

/// A layout takes many seconds past this.
const MAX_EDGES: usize = 500;

const CHARACTER: Point = Point { x: 7.9, y: 18.0 };
const LABEL_CHARACTER: Point = Point { x: 7.0, y: 14.0 };
const PADDING: Point = Point { x: 12.0, y: 7.0 };
const MARGIN: f64 = 16.0;
const HEAD_LENGTH: f64 = 8.0;
const BEND_RADIUS: f64 = 10.0;
const TITLE_HEIGHT: f64 = 30.0;

const STYLE: &str = "<style>
.coro text { font: 13px ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace; fill: #1f2328; white-space: pre }
.coro .title { font-weight: bold }
.coro .node rect { fill: #f6f8fa; stroke: #818b98 }
.coro .junction rect { fill: #818b98 }
.coro .yield rect { fill: #ddf4ff; stroke: #0969da }
.coro .note { fill: #0550ae; font-style: italic }
.coro .edge { fill: none; stroke: #59636e; stroke-width: 1.2 }
.coro .resumes { stroke-dasharray: 5 4 }
.coro .head { fill: #59636e }
.coro .label { font-size: 11.5px; fill: #59636e; text-anchor: middle }
.coro .backing { fill: #fff }
</style>
";

pub fn check_size(drawing: &Drawing) -> Result<(), String> {
    match drawing.edges.len() {
        ..=MAX_EDGES => Ok(()),
        edges => Err(format!(
            "this graph has {edges} edges, and the limit for SVG is {MAX_EDGES}"
        )),
    }
}

pub fn write(drawings: &[Drawing]) -> Result<String, String> {
    let (mut body, mut width, mut height): (String, f64, f64) = (String::new(), MARGIN, 0.0);
    for drawing in drawings {
        let sizes: Vec<Size> = drawing.nodes.iter().map(size).collect();
        let labels: Vec<Option<Size>> = drawing.edges.iter().map(label_size).collect();
        let placed = layout::place(drawing, &sizes, &labels)
            .map_err(|cause| format!("`{}` cannot be laid out: {cause}", drawing.title))?;
        let bounds = bounds(&placed, &labels);
        body += &format!(
            "<text class=\"title\" x=\"{width:.0}\" y=\"{:.0}\">{}</text>\n",
            MARGIN + 12.0,
            escape(&drawing.title)
        );
        body += &format!(
            "<g transform=\"translate({:.0} {:.0})\">\n",
            width - bounds.min.x,
            MARGIN + TITLE_HEIGHT - bounds.min.y
        );
        let routes = || drawing.edges.iter().zip(&placed.edges);
        body.extend(routes().map(|(it, route)| edge(it, &route.points)));
        let nodes = drawing.nodes.iter().zip(&placed.nodes);
        body.extend(nodes.map(|(it, place)| node(it, place.center)));
        body.extend(routes().filter_map(|(it, route)| Some(label(it, route.label_anchor?))));
        body += "</g>\n";
        width += bounds
            .width()
            .max(drawing.title.width() as f64 * CHARACTER.x)
            + MARGIN;
        height = height.max(bounds.height() + TITLE_HEIGHT + 2.0 * MARGIN);
    }
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"coro\" width=\"{width:.0}\" height=\"{height:.0}\" \
         viewBox=\"0 0 {width:.0} {height:.0}\" xml:space=\"preserve\">\n{STYLE}\
         <rect width=\"100%\" height=\"100%\" rx=\"6\" fill=\"#fff\"/>\n{body}</svg>\n"
    ))
}

fn size(node: &Node) -> Size {
    let widths: Vec<usize> = node.lines().map(|it| it.width()).collect();
    match widths.iter().max() {
        Some(widest) => Size::new(
            (*widest as f64 * CHARACTER.x + 2.0 * PADDING.x).round(),
            widths.len() as f64 * CHARACTER.y + 2.0 * PADDING.y,
        ),
        None => Size::new(12.0, 12.0),
    }
}

fn label_size(edge: &Edge) -> Option<Size> {
    let width = edge.label.width() as f64 * LABEL_CHARACTER.x + 4.0;
    (!edge.label.is_empty()).then_some(Size::new(width, LABEL_CHARACTER.y))
}

/// The box around all that is drawn. The layout's own has only the middle of each label.
fn bounds(placed: &Layout, labels: &[Option<Size>]) -> Rect {
    let routes = placed.edges.iter().zip(labels);
    let labels =
        routes.filter_map(|(route, size)| Some(Rect::from_center(route.label_anchor?, (*size)?)));
    labels.fold(placed.bounds, Rect::union)
}

fn node(node: &Node, centre: Point) -> String {
    let size = size(node);
    let corner = Rect::from_center(centre, size).min;
    let (attributes, radius): (String, u32) = match node.shape {
        Shape::Start => ("class=\"node\"".to_owned(), 16),
        Shape::Code => ("class=\"node\"".to_owned(), 2),
        Shape::Junction => ("class=\"node junction\"".to_owned(), 6),
        Shape::Yield(index) => (
            format!("class=\"node yield\" data-yield=\"{}\"", index + 1),
            10,
        ),
    };
    let mut text: String = format!(
        "<g {attributes}>\n<rect x=\"{:.0}\" y=\"{:.0}\" width=\"{:.0}\" height=\"{:.0}\" rx=\"{radius}\"/>\n",
        corner.x, corner.y, size.width, size.height
    );
    for (index, line) in node.lines().enumerate() {
        let class: &str = if index < node.code.len() {
            ""
        } else {
            " class=\"note\""
        };
        let baseline = (index as f64 + 0.75) * CHARACTER.y;
        let start = Point::new(corner.x + PADDING.x, corner.y + PADDING.y + baseline);
        text += &format!(
            "<text{class} x=\"{:.0}\" y=\"{:.0}\">{}</text>\n",
            start.x,
            start.y,
            escape(line)
        );
    }
    text + "</g>\n"
}

fn pair(point: Point) -> String {
    format!("{:.0},{:.0}", point.x, point.y)
}

fn distance(a: Point, b: Point) -> f64 {
    (a.x - b.x).hypot(a.y - b.y)
}

/// The point that is `length` from `from` on the way to `to`.
fn towards(from: Point, to: Point, length: f64) -> Point {
    let share = length / distance(from, to).max(0.1);
    Point::new(
        from.x + (to.x - from.x) * share,
        from.y + (to.y - from.y) * share,
    )
}

/// A line through `points` with its bends rounded, and an arrowhead.
fn edge(edge: &Edge, points: &[Point]) -> String {
    let (Some(start), &[.., last_bend, tip]) = (points.first(), points) else {
        return String::new();
    };
    let mut path = format!("M{}", pair(*start));
    for bend in points.windows(3) {
        let (before, corner, after) = (bend[0], bend[1], bend[2]);
        let radius = BEND_RADIUS.min(distance(before, corner).min(distance(corner, after)) / 2.0);
        let [entry, exit] = [before, after].map(|it| pair(towards(corner, it, radius)));
        path += &format!(" L{entry} Q{} {exit}", pair(corner));
    }
    path += &format!(" L{}", pair(tip));
    // A polygon, as a marker needs an id, and ids would clash between the graphs of a report.
    let base = towards(tip, last_bend, HEAD_LENGTH);
    let corner = |side: f64| {
        Point::new(
            base.x + side * (base.y - tip.y),
            base.y - side * (base.x - tip.x),
        )
    };
    let head: [String; 3] = [tip, corner(0.45), corner(-0.45)].map(pair);
    let class: &str = if edge.resumes { "edge resumes" } else { "edge" };
    format!(
        "<path class=\"{class}\" d=\"{path}\"/>\n<polygon class=\"head\" points=\"{}\"/>\n",
        head.join(" ")
    )
}

/// It hides the line under it, which would show between its words.
fn label(edge: &Edge, centre: Point) -> String {
    let Rect { min, max } = Rect::from_center(centre, label_size(edge).unwrap_or_default());
    let corners = [min, Point::new(max.x, min.y), max, Point::new(min.x, max.y)];
    format!(
        "<polygon class=\"backing\" points=\"{}\"/>\n<text class=\"label\" x=\"{:.0}\" y=\"{:.0}\">{}</text>\n",
        corners.map(pair).join(" "),
        centre.x,
        centre.y + 4.0,
        escape(&edge.label)
    )
}
