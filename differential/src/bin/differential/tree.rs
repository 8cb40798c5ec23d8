//! Source text that remembers its structure, so that it can be shrunk.

use crate::types::Type;
use std::fmt::{self, Display};

#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    Statement,
    Expression(Type),
}

#[derive(Clone)]
pub enum Piece {
    Text(String),
    Node(Node),
}

#[derive(Clone)]
pub struct Node {
    /// Unique in its body.
    pub id: usize,
    pub sort: Sort,
    pub pieces: Vec<Piece>,
}

impl Node {
    /// Every node inside this one, outer ones first.
    pub fn descendants(&self) -> Vec<&Node> {
        let mut found: Vec<&Node> = Vec::new();
        for piece in &self.pieces {
            if let Piece::Node(child) = piece {
                found.push(child);
                found.extend(child.descendants());
            }
        }
        found
    }

    pub fn find_mut(&mut self, id: usize) -> Option<&mut Node> {
        if self.id == id {
            return Some(self);
        }
        self.pieces.iter_mut().find_map(|piece| match piece {
            Piece::Node(child) => child.find_mut(id),
            Piece::Text(_) => None,
        })
    }
}

impl Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.pieces.iter().try_for_each(|piece| match piece {
            Piece::Text(text) => f.write_str(text),
            Piece::Node(child) => child.fmt(f),
        })
    }
}
