//! Orders the fields of the state, where rustc's own layout would cost every resume.
//!
//! ```text
//! enum State { Loop1(Loop1, at, text), Start(text) }
//!     =>    #[repr(u8)] enum State { Loop1(Loop1, text, (at,)), Start(text) }
//! ```
//!
//! Once a step is inlined, each word of the state is a variable of the consumer's loop, and LLVM
//! makes use of those that stop changing. This pass gives it three kinds:
//!
//! - **The tag.** rustc would put `Start` among the spare values of a loop's own tag, which changes
//!   at each yield. A tag of its own changes once, so LLVM peels that round off and tests it no more.
//! - **An argument that a loop keeps.** It is never moved if it has the same offset in each variant.
//! - **A variable that crosses several yields.** It keeps its offset if younger ones come after it.
//!
//! Only what has no destructor leaves its place, so the order of drops is as it was.

use crate::machine::hir::VariableId;
use crate::machine::layout::{Field, Layout, VariantKind};
use crate::machine::loops::{BODY, LevelId};
use crate::machine::ownership::Part;
use crate::machine::regions::Member;
use crate::sorted;
use std::cmp::Reverse;

/// Those that a byte can tell apart, less the ones that end a coroutine.
const MOST_VARIANTS: usize = 250;

pub(super) fn arrange(layout: &mut Layout) {
    let kept = kept_arguments(layout);
    let has_a_changing_tag = matches!(
        Vec::from_iter(layout.resumable(BODY))[..],
        [Member::Level(only)] if has_tag(layout, only)
    );
    layout.has_own_tag = (has_a_changing_tag || !kept.is_empty())
        && !layout.is_large()
        && layout.enums[BODY.0].variants.len() <= MOST_VARIANTS;
    for owner in 0..layout.enums.len() {
        for index in 0..layout.enums[owner].variants.len() {
            let (declared, variant) = (&layout.enums[owner], &layout.enums[owner].variants[index]);
            let fields = Vec::from_iter(variant.fields.iter().map(|it| &declared.parameters[*it]));
            let leading = match variant.kind {
                _ if owner == BODY.0 && layout.has_own_tag => {
                    beside_the_tag(&fields, &kept, layout)
                }
                VariantKind::Member(Member::Region(_)) => (0..fields.len())
                    .filter(|it| is_inert(fields[*it], layout))
                    .collect(),
                _ => continue,
            };
            layout.enums[owner].variants[index].leading = leading;
        }
    }
}

fn is_inert(field: &Field, layout: &Layout) -> bool {
    let variables = &layout.regions.graph.tables.variables;
    matches!(field, Field::Held(it) if it.part == Part::Whole && variables[it.variable].shape.is_inert())
}

/// Whether a resume can come into the loop `level` at more than one place.
fn has_tag(layout: &Layout, level: LevelId) -> bool {
    match Vec::from_iter(layout.resumable(level))[..] {
        [Member::Level(only)] => has_tag(layout, only),
        [Member::Region(_)] => false,
        _ => true,
    }
}

/// The arguments that stay unchanged in an outermost loop, each with its index. Those that the most
/// loops keep come first.
fn kept_arguments(layout: &Layout) -> Vec<(usize, VariableId)> {
    let tables = &layout.regions.graph.tables;
    let mut kept = Vec::new();
    for (index, argument) in tables.arguments.iter().enumerate() {
        let Some(id) = argument.variable else {
            continue;
        };
        let keeps = |member: &Member| {
            matches!(member, Member::Level(_))
                && layout.held_by(*member).iter().any(|it| it.variable == id)
        };
        let (keepers, variable) = (
            layout.resumable(BODY).filter(keeps).count(),
            &tables.variables[id],
        );
        if keepers > 0 && variable.shape.is_inert() && !variable.is_mutable {
            kept.push((keepers, (index, id)));
        }
    }
    let kept = sorted::by_key(kept, |(keepers, _)| Reverse(*keepers));
    kept.iter().map(|(_, it)| *it).collect()
}

/// The positions of those of `fields` that get fixed offsets. rustc is still free to pack the others.
fn beside_the_tag(fields: &[&Field], kept: &[(usize, VariableId)], layout: &Layout) -> Vec<usize> {
    let position = |&(argument, id): &(usize, VariableId)| {
        fields.iter().position(|field| match field {
            Field::Argument(index) => *index == argument,
            Field::Held(held) => held.variable == id && held.part == Part::Whole,
            Field::Enum(_) => false,
        })
    };
    let mut leading: Vec<usize> = kept.iter().filter_map(position).collect();
    // A loop's enum is its youngest field. A small one fits beside the tag, and moves no argument.
    if let Some(Field::Enum(inner)) = fields.last()
        && (leading.is_empty() || layout.enums[*inner].parameters.is_empty())
    {
        leading.insert(0, fields.len() - 1);
    }
    leading
}
