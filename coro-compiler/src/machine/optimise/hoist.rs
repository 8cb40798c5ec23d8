//! Moves the rest of an interrupted round into the switch that resumes it, which spares a second switch.
//!
//! ```text
//! match state { Start => .., Yield1 => {} } loop { if resumed { n += 1 } .. }
//!     =>    match state { Start => .., Yield1 => n += 1 } loop { .. }
//! ```
//!
//! It needs a loop that comes first in its chain, and that can be peeled without repeating any code.

use super::peel::{self, Parts};
use crate::machine::layout::Layout;
use crate::machine::structure::{Chain, Section};

pub(super) fn hoist(chain: &mut Chain, layout: &Layout) {
    if let Some(Section::Loop(first)) = chain.sections.first_mut()
        && chain.mode.is_resumable()
        && !layout.has_enum(first.level)
        && let Some(Parts {
            resumed,
            fresh,
            is_resumed_first: true,
            repeats_code: false,
        }) = peel::parts(first, layout)
    {
        *first = fresh;
        chain.resumed = Some(Box::new(resumed));
    }
}
