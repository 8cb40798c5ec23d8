//! Lets inference see code in the order of the source.
//!
//! In `if c { yield; x = a } else { x.f() }` the `else` branch is written out before the resume
//! point, where `x` may get its type. So the yield gets an unreachable copy of what follows it.

use super::Node;
use super::region::Region;
use crate::machine::cfg::{BlockId, Statement};
use crate::machine::hir::{Expr, Kind, Stmt, VariableId};
use crate::machine::regions::Regions;
use crate::sorted::Map;

/// For each region and each variable, the position of the last block that names it there.
pub(super) struct Hints(Map<(BlockId, VariableId), usize>);

impl Hints {
    pub fn new(regions: &Regions) -> Self {
        let mut last: Map<(BlockId, VariableId), usize> = Map::new();
        let variables = &regions.graph.tables.variables;
        for (block, root) in regions.graph.blocks.iter().zip(&regions.block_roots) {
            let unsettled = block
                .mentions
                .iter()
                .filter(|it| !variables[**it].has_evident_type);
            for key in unsettled.filter_map(|variable| Some(((*root)?, *variable))) {
                let position = last.slot(key);
                *position = block.position.max(*position);
            }
        }
        Self(last)
    }
}

impl Region<'_, '_> {
    /// Copies the beginning of the resume point `resume` into unreachable code, if that helps.
    pub fn hint(&mut self, resume: BlockId) {
        let (root, block, variables) =
            (self.root, &self.graph[resume], &self.graph.tables.variables);
        let is_named_later = |id: &VariableId| {
            self.structurer
                .hints
                .0
                .get(&(root, *id))
                .is_some_and(|it| *it > block.position)
        };
        let is_declared = |id: &VariableId| {
            !self.graph.is_in_scope(*id, root)
                || variables[*id].is_out_of_reach()
                || self.layout.needed[root.0].contains(id)
                || self.is_in_place(*id)
        };
        if !block.mentions.iter().any(is_named_later) || !block.mentions.iter().all(is_declared) {
            return;
        }
        let copies = self.structurer.blocks[resume.0]
            .statements
            .iter()
            .map_while(|statement| match statement {
                Statement::Code(code) => Some(code.clone()),
                // The copy of any other variable would miss the later uses that settle its type.
                Statement::Let(local)
                    if local
                        .value
                        .as_ref()
                        .is_some_and(|it| matches!(it.kind, Kind::Input))
                        || local
                            .pattern
                            .variables()
                            .all(|it| variables[it].has_evident_type) =>
                {
                    Some(Stmt::Let(Box::new(local.clone())))
                }
                _ => None,
            });
        let copies: Vec<Stmt> = copies
            .take_while(|it| !it.any(&mut Expr::has_identity))
            .collect();
        if !copies.is_empty() {
            let nodes = copies
                .into_iter()
                .map(|it| self.code(it, 0, true))
                .collect();
            self.push(Node::Dead(nodes));
        }
    }
}
