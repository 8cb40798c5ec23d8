//! Cuts a very long chain into stretches, which run one after another.
//!
//! Each section nests what precedes it one block deeper, and rustc overflows its stack on a thousand.
//! A jump to a later stretch leaves its values in a variable, where that stretch finds them.
//!
//! ```text
//! 'b: { 'a: { .. break 'b x .. } A } B    =>    's: { 'a: { .. b = Some(x); break 's .. } A }  B(b)
//! ```

use crate::machine::regions::Member;
use crate::machine::structure::{Chain, Node, Section, each_node};
use crate::sorted::Set;

const MOST_NESTED: usize = 48;

pub(super) fn stretch(chain: &mut Chain) {
    if chain.sections.len() <= MOST_NESTED {
        return;
    }
    let mut targets: Set<Member> = Set::new();
    let add = |node: &Node, targets: &mut Set<Member>| match node {
        Node::Goto(root, _) | Node::Suspend(root, ..) => _ = targets.insert(Member::Region(*root)),
        Node::Enter { level, .. } => _ = targets.insert(Member::Level(*level)),
        _ => {}
    };
    each_node(&chain.head, &mut |it| add(it, &mut targets));
    (chain.cases.iter()).for_each(|case| each_node(&case.body, &mut |it| add(it, &mut targets)));
    for (index, sections) in chain.sections.chunks(MOST_NESTED).enumerate() {
        chain.stretches.push(index * MOST_NESTED);
        // The switch at the top can jump to any section but a join.
        let is_awaited = |it: &&Section| {
            targets.contains(&it.member())
                || (chain.mode.is_resumable() && !matches!(it, Section::Join(..)))
        };
        chain.awaited.extend(
            sections
                .iter()
                .filter(|it| index > 0 && is_awaited(it))
                .map(Section::member),
        );
        sections
            .iter()
            .for_each(|section| section.each_node(&mut |it| add(it, &mut targets)));
    }
}
