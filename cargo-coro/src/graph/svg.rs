//! SVG, with the coroutines side by side. A yield's node has its number in `data-yield`.

use super::layout::{self, LABEL_CHARACTER, Placed, Route};
use super::{Drawing, Edge, Node, Shape};
use crate::markup::escape;
use ::layout::core::geometry::Point;
use unicode_width::UnicodeWidthStr;

/// The time that a layout takes grows with the cube of this.
const MAX_EDGES: usize = 500;

const CHARACTER: Point = Point { x: 7.9, y: 18.0 };
const PADDING: Point = Point { x: 12.0, y: 7.0 };
const MARGIN: f64 = 16.0;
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
.coro .label { font-size: 11.5px; fill: #59636e; text-anchor: middle; stroke: #fff; stroke-width: 4; paint-order: stroke }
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

pub fn write(drawings: &[Drawing]) -> String {
    let (mut body, mut width, mut height): (String, f64, f64) = (String::new(), MARGIN, 0.0);
    for drawing in drawings {
        let sizes: Vec<Point> = drawing.nodes.iter().map(size).collect();
        let placed: Placed = layout::place(drawing, &sizes);
        let (least, most): (Point, Point) = bounds(drawing, &placed, &sizes);
        body += &format!(
            "<text class=\"title\" x=\"{width:.0}\" y=\"{:.0}\">{}</text>\n",
            MARGIN + 12.0,
            escape(&drawing.title)
        );
        body += &format!(
            "<g transform=\"translate({:.0} {:.0})\">\n",
            width - least.x,
            MARGIN + TITLE_HEIGHT - least.y
        );
        let routes = || drawing.edges.iter().zip(&placed.edges);
        body.extend(routes().map(|(it, route)| edge(it, route)));
        body.extend(
            drawing
                .nodes
                .iter()
                .zip(&placed.nodes)
                .map(|(it, centre)| node(it, *centre)),
        );
        body.extend(routes().filter_map(|(it, route)| label(it, route)));
        body += "</g>\n";
        width += (most.x - least.x).max(drawing.title.width() as f64 * CHARACTER.x) + MARGIN;
        height = height.max(most.y - least.y + TITLE_HEIGHT + 2.0 * MARGIN);
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"coro\" width=\"{width:.0}\" height=\"{height:.0}\" \
         viewBox=\"0 0 {width:.0} {height:.0}\" xml:space=\"preserve\">\n{STYLE}\
         <rect width=\"100%\" height=\"100%\" rx=\"6\" fill=\"#fff\"/>\n{body}</svg>\n"
    )
}

fn size(node: &Node) -> Point {
    let widths: Vec<usize> = node.lines().map(|it| it.width()).collect();
    match widths.iter().max() {
        Some(widest) => Point::new(
            *widest as f64 * CHARACTER.x,
            widths.len() as f64 * CHARACTER.y,
        )
        .add(PADDING.scale(2.0)),
        None => Point::splat(8.0),
    }
}

/// The top left and the bottom right of all that is drawn.
fn bounds(drawing: &Drawing, placed: &Placed, sizes: &[Point]) -> (Point, Point) {
    let mut boxes: Vec<(Point, Point)> = placed
        .nodes
        .iter()
        .copied()
        .zip(sizes.iter().copied())
        .collect();
    for (edge, route) in drawing.edges.iter().zip(&placed.edges) {
        let label: Point = Point::new((edge.label.width() * LABEL_CHARACTER) as f64, CHARACTER.y);
        boxes.extend(route.label.map(|centre| (centre, label)));
        boxes.extend(
            route
                .path
                .iter()
                .flat_map(|(a, b)| [(*a, Point::zero()), (*b, Point::zero())]),
        );
    }
    let corners = boxes
        .iter()
        .flat_map(|(centre, size)| [-0.5, 0.5].map(|half| centre.add(size.scale(half))));
    corners.fold(
        (Point::splat(f64::MAX), Point::splat(f64::MIN)),
        |(least, most), it| {
            (
                Point::new(least.x.min(it.x), least.y.min(it.y)),
                Point::new(most.x.max(it.x), most.y.max(it.y)),
            )
        },
    )
}

fn node(node: &Node, centre: Point) -> String {
    let size: Point = size(node);
    let corner: Point = centre.sub(size.scale(0.5));
    let (attributes, radius): (String, u32) = match node.shape {
        Shape::Start => ("class=\"node\"".to_owned(), 16),
        Shape::Code => ("class=\"node\"".to_owned(), 2),
        Shape::Junction => ("class=\"node junction\"".to_owned(), 4),
        Shape::Yield(index) => (
            format!("class=\"node yield\" data-yield=\"{}\"", index + 1),
            10,
        ),
    };
    let mut text: String = format!(
        "<g {attributes}>\n<rect x=\"{:.0}\" y=\"{:.0}\" width=\"{:.0}\" height=\"{:.0}\" rx=\"{radius}\"/>\n",
        corner.x, corner.y, size.x, size.y
    );
    for (index, line) in node.lines().enumerate() {
        let class: &str = if index < node.code.len() {
            ""
        } else {
            " class=\"note\""
        };
        let start: Point = corner
            .add(PADDING)
            .add(Point::new(0.0, (index as f64 + 0.75) * CHARACTER.y));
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

fn edge(edge: &Edge, route: &Route) -> String {
    let [(start, leaving), rest @ ..] = route.path.as_slice() else {
        return String::new();
    };
    let mut path: String = format!("M{} C{}", pair(*start), pair(*leaving));
    for (index, (control, end)) in rest.iter().enumerate() {
        path += &format!(
            " {}{} {}",
            if index == 0 { "" } else { "S" },
            pair(*control),
            pair(*end)
        );
    }
    let (control, tip): (Point, Point) = match rest.last() {
        Some(last) if !route.is_reversed => *last,
        _ => (*leaving, *start),
    };
    // A polygon, as a marker needs an id, and ids would clash between the graphs of a report.
    let back: Point = control
        .sub(tip)
        .scale(9.0 / control.distance_to(tip).max(0.1));
    let side: Point = Point::new(back.y, -back.x).scale(0.4);
    let head: [String; 3] = [tip, tip.add(back).add(side), tip.add(back).sub(side)].map(pair);
    let class: &str = if edge.resumes { "edge resumes" } else { "edge" };
    format!(
        "<path class=\"{class}\" d=\"{path}\"/>\n<polygon class=\"head\" points=\"{}\"/>\n",
        head.join(" ")
    )
}

fn label(edge: &Edge, route: &Route) -> Option<String> {
    let centre: Point = route.label?;
    Some(format!(
        "<text class=\"label\" x=\"{:.0}\" y=\"{:.0}\">{}</text>\n",
        centre.x,
        centre.y + 4.0,
        escape(&edge.label)
    ))
}
