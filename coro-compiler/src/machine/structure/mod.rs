//! Structuring: turns the graph back into nested code, as a [`tree`].
//!
//! Rust has no `goto`. A jump forwards becomes a `break` out of a labelled block, and only a loop's
//! back edge goes round again. Each level becomes a *chain*, which is the paper's switch loop. Its
//! *sections* are the level's *members*, its regions and inner levels, in the order of the source:
//!
//! ```text
//! loop { yield n; n += 1 }    =>    Chain { head: [item = n; Suspend], sections: [Cases([n += 1; Repeat])] }
//! ```
//!
//! `region` writes the code between roots, `exits` the ways out of it, and `code` fills the user's
//! statements with what the analyses have found. `inference` and `hidden_jumps` add code for rustc alone.

mod code;
mod exits;
mod hidden_jumps;
mod inference;
mod region;
mod tree;

pub(super) use tree::{Case, Chain, Label, Mode, Node, Section, Value, each_node};

use super::cfg::{Statement, Terminator};
use super::layout::Layout;
use super::loops::{BODY, LevelId};
use super::regions::Member;
use crate::definition::Definition;

pub(super) struct Tree {
    pub layout: Layout,
    /// What one resume runs.
    pub step: Chain,
    /// What runs the whole coroutine in one call, if `optimise` has made that.
    pub drain: Option<Chain>,
    /// Whether to add the hints that only help the optimiser.
    pub has_hints: bool,
}

/// The code of one block, which is moved into the tree when its turn comes.
struct BlockCode {
    statements: Vec<Statement>,
    terminator: Terminator,
    only_returns: bool,
}

struct Structurer<'a> {
    definition: &'a Definition,
    layout: &'a Layout,
    blocks: Vec<BlockCode>,
    hints: inference::Hints,
}

pub(super) fn structure(mut layout: Layout, definition: &Definition) -> Tree {
    let blocks = layout
        .regions
        .graph
        .blocks
        .iter_mut()
        .map(|block| BlockCode {
            only_returns: block.only_returns(),
            statements: std::mem::take(&mut block.statements),
            terminator: std::mem::replace(&mut block.terminator, Terminator::Unreachable),
        });
    let mut structurer = Structurer {
        definition,
        blocks: blocks.collect(),
        hints: inference::Hints::new(&layout.regions),
        layout: &layout,
    };
    let step = structurer.chain(BODY);
    Tree {
        layout,
        step,
        drain: None,
        has_hints: false,
    }
}

impl Structurer<'_> {
    fn chain(&mut self, level: LevelId) -> Chain {
        let regions = &self.layout.regions;
        let head = self.region(regions.levels[level.0].head);
        let sections = regions.members[level.0][1..]
            .iter()
            .map(|member| match *member {
                Member::Level(inner) => Section::Loop(self.chain(inner)),
                Member::Region(root) if regions.is_resume_point(root) => {
                    Section::Cases(vec![Case {
                        root,
                        body: self.region(root),
                    }])
                }
                Member::Region(root) => Section::Join(root, self.region(root)),
            });
        Chain {
            level,
            mode: Mode::Switched,
            head,
            cases: Vec::new(),
            sections: sections.collect(),
            resumed: None,
            likely: None,
            stretches: Vec::new(),
            awaited: Vec::new(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Node, Section};
    use crate::machine::testing::tree;

    #[test]
    fn a_join_follows_the_regions_that_reach_it() {
        let step = tree("if c() { yield_!(); } d();").step;
        assert!(matches!(
            step.sections[..],
            [Section::Cases(_), Section::Join(..)]
        ));
    }

    #[test]
    fn a_value_is_stashed_on_the_path_that_still_has_it() {
        let step = tree("let x = f(); if c() { g(x) } yield_!();").step;
        let mut stashes = 0;
        step.each_node(&mut |it| stashes += usize::from(matches!(it, Node::Stash(..))));
        assert_eq!(stashes, 1);
    }

    #[test]
    fn an_exit_goes_in_stages_past_a_value_that_may_borrow() {
        let stages = |body: &str| {
            let mut count = 0;
            tree(body)
                .step
                .each_node(&mut |it| count += usize::from(matches!(it, Node::Block(..))));
            count
        };
        assert_eq!(
            stages("let a = f(); let b = g(&a); h(b); yield_!(); k(a);"),
            1
        );
        assert_eq!(stages("let a = f(); yield_!(); k(a);"), 0);
    }
}
