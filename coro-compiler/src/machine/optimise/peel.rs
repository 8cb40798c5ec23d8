//! Loop peeling: takes the rest of a suspended round out of its loop.
//!
//! Rust has no jump into the middle of a loop, and a switch at its top would run in every round. So
//! the loop gets two chains: what a resume leads to short of the head, and then a plain loop. Code
//! that both need is written twice. Where a copy would mean something else, the switch stays.
//!
//! ```text
//! while c { if p { yield } n += 1 }    =>    n += 1; while c { if p { return yield } n += 1 }
//! ```

use super::copies::Traits;
use crate::machine::layout::Layout;
use crate::machine::regions::Member;
use crate::machine::structure::{Chain, Mode, Node, Section, each_node};
use crate::sorted::Set;

/// Peels the loops that are directly inside `chain`.
pub(super) fn peel(chain: &mut Chain, layout: &Layout) {
    for section in chain
        .sections
        .iter_mut()
        .filter(|_| chain.mode.is_resumable())
    {
        if let Section::Loop(inner) = section
            && let Some(Parts {
                resumed,
                fresh,
                is_resumed_first,
                ..
            }) = parts(inner, layout)
        {
            *section = Section::Peeled {
                resumed,
                fresh,
                is_resumed_first,
            };
        }
    }
}

/// A loop in two.
pub(super) struct Parts {
    pub resumed: Chain,
    pub fresh: Chain,
    /// The first can come first in the text too, as it needs no type that the second settles.
    pub is_resumed_first: bool,
    pub repeats_code: bool,
}

pub(super) fn parts(chain: &Chain, layout: &Layout) -> Option<Parts> {
    let (mut fresh_targets, mut resumed_targets) = (Set::new(), Set::new());
    let fresh = specialise(chain, Mode::Fresh, &mut fresh_targets);
    let resumed = specialise(chain, Mode::Resumed, &mut resumed_targets);
    let variables = &layout.regions.graph.tables.variables;
    let (mut repeated, mut first) = (Traits::new(variables), Traits::new(variables));
    let mut in_fresh: Set<*const crate::machine::hir::Stmt> = Set::new();
    fresh.each_node(&mut |node| in_fresh.extend(code_of(node)));
    let mut repeats_code = false;
    resumed.each_node(&mut |node| {
        first.add(node);
        if code_of(node).is_some_and(|it| in_fresh.contains(&it)) {
            repeated.add(node);
            repeats_code = true;
        }
    });
    repeated.can_be_repeated().then_some(Parts {
        resumed,
        fresh,
        is_resumed_first: !first.needs_inferred_types,
        repeats_code,
    })
}

/// Tells which statement of the user's a node is. Its copies share that statement.
fn code_of(node: &Node) -> Option<*const crate::machine::hir::Stmt> {
    match node {
        Node::Code(code, _) => Some(std::rc::Rc::as_ptr(code)),
        _ => None,
    }
}

/// The part of `chain` that can be reached when it is entered as `mode` says. `targets` gathers the
/// members that this part jumps to, in its own level and in those around it.
fn specialise(chain: &Chain, mode: Mode, targets: &mut Set<Member>) -> Chain {
    let add = |nodes: &[Node], targets: &mut Set<Member>| {
        each_node(nodes, &mut |node| match node {
            Node::Goto(root, _) => _ = targets.insert(Member::Region(*root)),
            Node::Enter { level, .. } => _ = targets.insert(Member::Level(*level)),
            _ => {}
        });
        nodes.to_vec()
    };
    let head = match mode {
        Mode::Resumed => Vec::new(),
        _ => add(&chain.head, targets),
    };
    let mut sections = Vec::new();
    for section in &chain.sections {
        let is_target = targets.contains(&section.member());
        sections.push(match section {
            Section::Join(root, body) if is_target => Section::Join(*root, add(body, targets)),
            Section::Cases(cases) if mode.is_resumable() => {
                cases.iter().for_each(|it| _ = add(&it.body, targets));
                section.clone()
            }
            Section::Loop(inner) if mode.is_resumable() => {
                Section::Loop(specialise(inner, Mode::Switched, targets))
            }
            Section::Loop(inner) if is_target => {
                Section::Loop(specialise(inner, Mode::Fresh, targets))
            }
            _ => continue,
        });
    }
    Chain {
        level: chain.level,
        mode,
        head,
        sections,
        cases: Vec::new(),
        resumed: None,
        likely: None,
        stretches: Vec::new(),
        awaited: Vec::new(),
    }
}
