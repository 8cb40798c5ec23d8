//! Finds what each region has to declare again, and which variables need a marker of their type.
//!
//! ```text
//! let x; yield; x = 1; f(x)    =>    the region after the yield needs x, which has no value to give it a type
//! ```

use super::Layout;
use crate::machine::hir::{Origin, VariableId};
use crate::machine::ownership::Part;
use crate::machine::questions::Condition;
use crate::sorted::Set;

impl Layout {
    pub(super) fn find_needed(&mut self) {
        let (regions, graph) = (&self.regions, &self.regions.graph);
        let mut needed = vec![Set::new(); graph.blocks.len()];
        for block in graph.block_ids() {
            let Some(root) = regions.block_roots[block.0] else {
                continue;
            };
            let is_ours = |id: &VariableId| !graph.tables.variables[*id].is_out_of_reach();
            needed[root.0].extend(graph[block].mentions.iter().copied().filter(is_ours));
            for target in graph[block].jumps.iter().map(|it| graph.target(*it)) {
                let installed = self
                    .entered(block, target)
                    .map_or(&[][..], |it| &self.in_place[it.0]);
                needed[root.0].extend(
                    self.carried[target.0]
                        .iter()
                        .chain(installed)
                        .map(|it| it.variable),
                );
            }
        }
        for (point, stashes) in self.holdings.stashes.iter() {
            if let Some(root) = regions.block_roots[graph.flow[*point].block.0] {
                needed[root.0].extend(stashes.iter().map(|(variable, _)| *variable));
            }
        }
        self.needed = needed;
    }

    pub(super) fn find_markers(&mut self) {
        let (holdings, graph) = (&self.ownership.holdings, &self.ownership.regions.graph);
        let is_marked = &mut self.is_marked;
        let mut mark =
            |condition: &Condition| condition.each_subject(&mut |id| is_marked[id.0] = true);
        holdings.hazards.iter().for_each(|it| mark(&it.condition));
        holdings.policies.iter().for_each(|(_, it)| mark(it));
        holdings
            .stashes
            .iter()
            .flat_map(|(_, it)| it)
            .for_each(|(_, gate)| mark(gate));
        for held in holdings.held.iter().flatten() {
            if let Part::Remains(remains) = &held.part {
                mark(&remains.condition);
            }
        }
        holdings
            .policies
            .iter()
            .for_each(|(id, _)| is_marked[id.0] = true);
        holdings
            .formers
            .iter()
            .for_each(|((_, id), _)| is_marked[id.0] = true);
        // A region declares such a variable again with no value, and so with no type.
        for &root in &self.ownership.regions.root_blocks {
            let has_value = |id: &VariableId| {
                holdings.held[root.0]
                    .iter()
                    .any(|it| it.variable == *id && it.part != Part::Slot)
            };
            for id in self.needed[root.0]
                .iter()
                .filter(|it| graph.is_in_scope(**it, root) && !has_value(it))
            {
                is_marked[id.0] |= graph.tables.variables[*id].origin != Origin::Outer;
            }
        }
    }
}
