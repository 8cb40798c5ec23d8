//! Makes a second tree, for `fold`, `sum` and `for_each`. It runs a coroutine from its start to its
//! end in one call, and hands each item to a sink:
//!
//! ```text
//! loop { yield n; n += 1 }    =>    loop { sink(n); n += 1 }
//! ```
//!
//! It has the same regions as a step, so every value is dropped exactly when stepping would drop it.

use super::copies::Traits;
use crate::definition::{Definition, Fallibility};
use crate::front::types::is_unit;
use crate::machine::hir::Origin;
use crate::machine::structure::{Chain, Mode, Tree};

/// Each yield nests the code one level deeper.
const MOST_YIELDS: usize = 32;

pub(super) fn drain(tree: &Tree, definition: &Definition) -> Option<Chain> {
    let graph = &tree.layout.regions.graph;
    let variables = &graph.tables.variables;
    let is_plain_iterator = is_unit(&definition.resume_type)
        && is_unit(&definition.return_type)
        && definition.fallibility == Fallibility::Never;
    // Two closures cannot capture one variable.
    let may_capture = variables
        .ids()
        .any(|it| variables[it].origin == Origin::Outer);
    let mut traits = Traits::new(variables);
    tree.step.each_node(&mut |it| traits.add(it));
    let can_drain = is_plain_iterator
        && !(definition.clone || definition.serde || may_capture)
        && !graph
            .tables
            .own_calls
            .as_ref()
            .is_some_and(|it| it.keeps_frames)
        && (1..=MOST_YIELDS).contains(&graph.yields.len())
        && traits.can_be_repeated();
    can_drain.then(|| {
        let mut chain = tree.step.clone();
        chain.rewrite(&mut |it| it.mode = Mode::Draining);
        chain
    })
}
