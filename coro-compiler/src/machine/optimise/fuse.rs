//! Puts resume points that follow each other under one switch, which spares a jump and a level of
//! nesting for each. Those that follow the head become arms of the level's own switch.
//!
//! ```text
//! [head, Cases[1], Cases[2], Join, Cases[3], Cases[4]]    =>    [head, 1, 2], Join, Cases[3, 4]
//! ```

use crate::machine::structure::{Chain, Section};

pub(super) fn fuse(chain: &mut Chain) {
    // Without a switch, a resume point is jumped to like a join.
    if !chain.mode.is_resumable() {
        return;
    }
    for section in std::mem::take(&mut chain.sections) {
        match (chain.sections.last_mut(), section) {
            (None, Section::Cases(cases)) => chain.cases.extend(cases),
            (Some(Section::Cases(earlier)), Section::Cases(cases)) => earlier.extend(cases),
            (_, section) => chain.sections.push(section),
        }
    }
}
