//! The points of a body and the edges between them.
//!
//! Every user builds this crate, and a graph library would add a quarter to that build.

use super::graph::Point;
use crate::machine::hir::PointId;
use std::ops::{Index, IndexMut};

#[derive(Clone, Copy)]
pub(in crate::machine) enum Direction {
    Forwards,
    Backwards,
}

#[derive(Default)]
pub(in crate::machine) struct Flow {
    points: Vec<Point>,
    /// For each point, its neighbours in each direction. The latest edge is first.
    edges: Vec<[Vec<PointId>; 2]>,
}

impl Flow {
    pub fn add_point(&mut self, point: Point) -> PointId {
        self.points.push(point);
        self.edges.push([Vec::new(), Vec::new()]);
        PointId(self.points.len() - 1)
    }

    /// Adds the edge, unless it is there already.
    pub fn add_edge(&mut self, source: PointId, target: PointId) {
        if !self.successors(source).contains(&target) {
            self.edges[source.0][Direction::Forwards as usize].insert(0, target);
            self.edges[target.0][Direction::Backwards as usize].insert(0, source);
        }
    }

    pub fn remove_edges_from(&mut self, source: PointId) {
        for target in std::mem::take(&mut self.edges[source.0][Direction::Forwards as usize]) {
            self.edges[target.0][Direction::Backwards as usize].retain(|it| *it != source);
        }
    }

    pub fn point_count(&self) -> usize {
        self.points.len()
    }

    pub fn point_ids(&self) -> impl Iterator<Item = PointId> + use<> {
        (0..self.points.len()).map(PointId)
    }

    pub fn neighbours(&self, point: PointId, direction: Direction) -> &[PointId] {
        &self.edges[point.0][direction as usize]
    }

    pub fn successors(&self, point: PointId) -> &[PointId] {
        self.neighbours(point, Direction::Forwards)
    }

    pub fn predecessors(&self, point: PointId) -> &[PointId] {
        self.neighbours(point, Direction::Backwards)
    }
}

impl Index<PointId> for Flow {
    type Output = Point;

    fn index(&self, id: PointId) -> &Point {
        &self.points[id.0]
    }
}

impl IndexMut<PointId> for Flow {
    fn index_mut(&mut self, id: PointId) -> &mut Point {
        &mut self.points[id.0]
    }
}
