//! Has a switch test for one inner loop first: one comparison, where a `match` decodes the whole tag.
//!
//! ```text
//! match state { Start => .., Loop1(..) => .. }    =>    if let Loop1(..) = state { .. } match state { .. }
//! ```
//!
//! The loop that keeps the most variables is taken to be where the time goes.

use crate::machine::layout::Layout;
use crate::machine::regions::Member;
use crate::machine::structure::Chain;

pub(super) fn predict(chain: &mut Chain, layout: &Layout) {
    let loops = chain
        .sections
        .iter()
        .rev()
        .filter_map(|section| match section.member() {
            Member::Level(inner) if chain.mode.is_resumable() => Some(inner),
            _ => None,
        });
    chain.likely = loops.max_by_key(|it| layout.in_place[it.0].len());
}
