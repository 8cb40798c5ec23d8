//! Lets inference see code in the order of the source.
//!
//! In `if c { yield_!(); x = a } else { x.f() }` the `else` branch is written out before the resume
//! point, where `x` may get its type. So the yield gets an unreachable copy of what follows it.

use super::versions;
use crate::machine::graph::{Block, BlockId, Statement};
use crate::machine::holds::Plan;
use crate::machine::marks;
use crate::machine::regions::Layout;
use crate::machine::variables::VariableId;
use crate::sorted::Map;
use syn::{Expr, Local};

/// For each region and each variable, the position of the last block that names it there.
pub(super) struct Hints(Map<(BlockId, VariableId), usize>);

impl Hints {
    pub fn new(layout: &Layout) -> Self {
        let mut last: Map<(BlockId, VariableId), usize> = Map::new();
        for (block, root) in layout.graph.blocks.iter().zip(&layout.regions) {
            for key in block
                .mentions
                .iter()
                .filter_map(|variable| Some(((*root)?, *variable)))
            {
                let position: &mut usize = last.slot(key);
                *position = block.position.max(*position);
            }
        }
        Self(last)
    }

    /// The statements to copy to the yield, in the region of `root`, that resumes at `resume`.
    pub fn after<'a>(&self, plan: &'a Plan, root: BlockId, resume: BlockId) -> &'a [Statement] {
        let layout: &Layout = &plan.layout;
        let block: &Block = &layout.graph[resume];
        let is_named_later = |variable: &VariableId| {
            !layout.graph.variables[*variable].has_evident_type
                && self
                    .0
                    .get(&(root, *variable))
                    .is_some_and(|last| *last > block.position)
        };
        let is_declared = |variable: &VariableId| {
            let scopes = &layout.graph.scopes;
            let is_outer: bool = scopes
                .declaration(*variable)
                .is_some_and(|it| scopes.encloses(it, layout.graph[root].scope));
            !is_outer
                || plan.needed[root.0].contains(variable)
                || plan.is_in_place(*variable, layout.block_levels[root.0])
        };
        if !block.mentions.iter().any(is_named_later)
            || !block.mentions.iter().all(is_declared)
            || !versions::can_repeat_block(block)
        {
            return &[];
        }
        // The copy of a variable would miss the later uses that settle its type.
        let is_settled = |local: &Local| {
            let is_input: bool = local
                .init
                .as_ref()
                .is_some_and(|it| matches!(*it.expr, Expr::Verbatim(_)));
            is_input
                || marks::bindings(&local.pat)
                    .iter()
                    .all(|it| layout.graph.variables[*it].has_evident_type)
        };
        let is_plain = |it: &&Statement| match it {
            Statement::Let(local) => is_settled(local),
            other => matches!(other, Statement::Code(_)),
        };
        &block.statements[..block.statements.iter().take_while(is_plain).count()]
    }
}
