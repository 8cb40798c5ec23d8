//! Has `layout-rs` place the nodes and route the edges. It is told sizes only, never any text.

use super::{Drawing, Edge};
use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::{Point, Position};
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use unicode_width::UnicodeWidthStr;

/// It sizes a label as if each character were a square of this side.
pub const LABEL_CHARACTER: usize = 7;
/// In characters.
const LOOP_CLEARANCE: usize = 12;
/// Untangling more edges than this takes too long.
const MAX_UNTANGLED: usize = 64;
const GAP: Point = Point { x: 44.0, y: 26.0 };

#[derive(Default)]
pub struct Placed {
    /// The centre of each node.
    pub nodes: Vec<Point>,
    pub edges: Vec<Route>,
}

#[derive(Clone, Default)]
pub struct Route {
    /// The start and its control point, then a control point and an end for each cubic curve.
    pub path: Vec<(Point, Point)>,
    /// The path runs from the edge's target to its source.
    pub is_reversed: bool,
    pub label: Option<Point>,
}

pub fn place(drawing: &Drawing, sizes: &[Point]) -> Placed {
    let mut graph: VisualGraph = VisualGraph::new(Orientation::TopToBottom);
    let add = |size: &Point| {
        let mut element: Element = Element::create(
            ShapeKind::new_box(""),
            StyleAttr::simple(),
            Orientation::LeftToRight,
            *size,
        );
        element.pos = Position::new(Point::zero(), *size, Point::zero(), GAP);
        graph.add_node(element)
    };
    let nodes: Vec<_> = sizes.iter().map(add).collect();
    let mut placed: Placed = Placed::default();
    // Its search for cycles takes time exponential in the branches below an edge. There can be no
    // cycle, so the checks are off, and each edge is added before any that is below it.
    graph.dag.set_validate(false);
    placed.edges.resize(drawing.edges.len(), Route::default());
    let mut edges: Vec<(usize, &Edge)> = drawing.edges.iter().enumerate().collect();
    edges.sort_by_key(|(_, edge)| edge.from.min(edge.to));
    for (index, edge) in edges {
        // The label stands in for the edge's own: it is as wide, and says which edge it is on.
        // A way back up gets room too, which keeps it apart from the way down.
        let width: usize = edge.label.width().max(if edge.from > edge.to {
            LOOP_CLEARANCE
        } else {
            0
        });
        let mut arrow: Arrow = Arrow::simple(&if width == 0 {
            String::new()
        } else {
            format!("{index:width$}")
        });
        (arrow.look.font_size, arrow.properties) = (LABEL_CHARACTER, Some(index.to_string()));
        // Nodes are in the order of the source, so only a loop goes back up.
        graph.add_edge(
            arrow,
            nodes[edge.from.min(edge.to)],
            nodes[edge.from.max(edge.to)],
        );
        placed.edges[index].is_reversed = edge.from > edge.to;
    }
    let leaves_crossings: bool = drawing.edges.len() > MAX_UNTANGLED;
    graph.do_it(false, leaves_crossings, false, &mut placed);
    placed.nodes = nodes.iter().map(|it| graph.pos(*it).center()).collect();
    for (edge, route) in drawing.edges.iter().zip(&mut placed.edges) {
        route.label = route
            .label
            .filter(|_| !edge.label.is_empty())
            .map(|it| route.beside(it, edge.label.width()));
    }
    placed
}

impl Route {
    /// The centre of a label of `width` characters that is moved from `place` up to the path.
    fn beside(&self, place: Point, width: usize) -> Point {
        let level = self
            .path
            .iter()
            .skip(1)
            .map(|(_, end)| end)
            .find(|it| (it.y - place.y).abs() < 1.0);
        let offset: f64 = (width * LABEL_CHARACTER) as f64 / 2.0 + 6.0;
        level.map_or(place, |it| Point::new(it.x - offset, it.y))
    }
}

impl Placed {
    fn route(&mut self, index: &str) -> Option<&mut Route> {
        self.edges.get_mut(index.trim().parse::<usize>().ok()?)
    }
}

impl RenderBackend for Placed {
    fn draw_text(&mut self, centre: Point, text: &str, _: &StyleAttr) {
        if let Some(route) = self.route(text) {
            route.label = Some(centre);
        }
    }

    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        _: (bool, bool),
        _: &StyleAttr,
        index: Option<String>,
        _: &str,
    ) {
        if let Some(route) = self.route(&index.unwrap_or_default()) {
            route.path = path.to_vec();
        }
    }

    fn draw_rect(
        &mut self,
        _: Point,
        _: Point,
        _: &StyleAttr,
        _: Option<String>,
        _: Option<ClipHandle>,
    ) {
    }

    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
