//! Rewrites the tree into one that means the same and is quicker to run or to check.
//!
//! | Pass | In | Does |
//! |---|---|---|
//! | `drain` | optimised builds | Adds a copy with no switch, for `fold` and `for_each`. |
//! | `merge` | optimised builds | Makes one resume point of several that do the same. |
//! | `peel` | optimised builds | Takes the switch out of each loop. |
//! | `predict` | optimised builds | Has each switch test for its hottest loop first. |
//! | `arrange` | optimised builds | Orders the fields of the state so that few of them move. |
//! | `hoist` | the others | Resumes a simple loop in the body's own switch. |
//! | `fuse` | all builds | Puts neighbouring resume points under one switch. |
//! | `stretch` | all builds | Cuts a very long chain into several. |
//!
//! These passes are the only difference between the output of a debug and of a release build. An
//! optimised tree also has `has_hints`, on which `emit` adds hints for inlining and for branches.

mod arrange;
mod copies;
mod drain;
mod fuse;
mod hoist;
mod merge;
mod peel;
mod predict;
mod stretch;

use super::structure::Tree;
use crate::definition::Definition;

pub(super) struct Optimised(pub Tree);

pub(super) fn optimise(mut tree: Tree, definition: &Definition, for_speed: bool) -> Optimised {
    if for_speed {
        tree.drain = drain::drain(&tree, definition);
        let is_recursive = tree.layout.regions.graph.tables.own_calls.is_some();
        // A save names the yield that it was made at, and a stack of frames looks for its tail calls.
        if !definition.serde && !is_recursive {
            merge::merge(&mut tree);
        }
        tree.step
            .rewrite(&mut |chain| peel::peel(chain, &tree.layout));
        tree.step
            .rewrite(&mut |chain| predict::predict(chain, &tree.layout));
        // Frames stay in memory, where it is their size that counts.
        if !is_recursive {
            arrange::arrange(&mut tree.layout);
        }
        tree.has_hints = true;
    } else {
        hoist::hoist(&mut tree.step, &tree.layout);
    }
    for chain in [&mut tree.step].into_iter().chain(&mut tree.drain) {
        chain.rewrite(&mut fuse::fuse);
        chain.rewrite(&mut stretch::stretch);
    }
    Optimised(tree)
}

#[cfg(test)]
mod tests {
    use crate::machine::loops::LevelId;
    use crate::machine::structure::{Mode, Section};
    use crate::machine::testing::optimised;

    #[test]
    fn a_peeled_loop_has_no_resume_point_left_in_it() {
        let tree = optimised("loop { if a() { yield_!(); } b(); }", true);
        let [Section::Peeled { resumed, fresh, .. }] = &tree.step.sections[..] else {
            panic!("the loop is not peeled");
        };
        assert_eq!((resumed.cases.len(), resumed.sections.len()), (1, 1));
        assert_eq!(
            (fresh.cases.len(), fresh.sections.len(), fresh.mode),
            (0, 1, Mode::Fresh)
        );
    }

    #[test]
    fn a_simple_loop_needs_no_switch_of_its_own() {
        let step = optimised("let mut n = 0; loop { yield_!(); n += 1; }", false).step;
        assert!(step.resumed.is_some());
        assert!(matches!(&step.sections[..], [Section::Loop(it)] if it.mode == Mode::Fresh));
    }

    #[test]
    fn code_with_a_closure_is_never_copied() {
        let tree = optimised("loop { if a() { yield_!(); } b(|| 1); }", true);
        assert!(matches!(tree.step.sections[..], [Section::Loop(_)]));
        assert!(tree.drain.is_none());
        assert!(optimised("loop { yield_!(); }", true).drain.is_some());
    }

    #[test]
    fn resume_points_that_only_go_round_again_are_one() {
        let has_enum = |body: &str| optimised(body, true).layout.has_enum(LevelId(1));
        assert!(!has_enum(
            "loop { if a() { yield_!(); } else { yield_!(); } }"
        ));
        assert!(has_enum(
            "loop { if a() { yield_!(); } else { yield_!(); b(); } }"
        ));
    }

    #[test]
    fn a_yield_may_enter_the_next_loop_early_only_past_literals() {
        let variants = |first: &str| {
            let body = format!(
                "loop {{ let mut n = {first}; while a(&mut n) {{ yield_!(); }} yield_!(); }}"
            );
            optimised(&body, true).layout.resumable(LevelId(1)).count()
        };
        assert_eq!((variants("0"), variants("f()")), (1, 2));
    }

    #[test]
    fn a_run_of_yields_is_one_switch() {
        let step = optimised(&"yield_!();".repeat(100), false).step;
        assert_eq!((step.cases.len(), step.sections.len()), (100, 0));
    }

    #[test]
    fn a_long_chain_is_cut() {
        let step = optimised(&"if a() { yield_!(); } b();".repeat(100), false).step;
        assert!(step.stretches.len() > 1);
    }
}
