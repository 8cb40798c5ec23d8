//! What is in scope at each place of the split code.
//!
//! A place is an entry of one tree, and the path from the root to it lists what encloses it, in the
//! order of the source. That is also the reverse of the order in which things are dropped.
//!
//! ```text
//! let a; { let b; } let c;    =>    root - a -+- open - b
//!                                             +- c
//! ```

use super::graph::BlockId;
use crate::machine::desugar::Braces;
use crate::machine::hir::VariableId;
use syn::ItemMacro;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::machine) struct EntryId(usize);

pub(in crate::machine) enum Entry {
    Root,
    Variable(VariableId),
    Macro(Box<ItemMacro>),
    Open(Open),
    Loop { head: BlockId },
}

/// A pair of braces.
pub(in crate::machine) struct Open {
    /// What comes after the closing brace.
    pub follow: BlockId,
    pub braces: Braces,
}

struct Node {
    entry: Entry,
    parent: EntryId,
    /// Entries are added depth first, so those inside this one are the ones up to `last`.
    last: usize,
    innermost_loop: Option<BlockId>,
    /// The innermost entry, this one included, that is not a variable.
    structure: EntryId,
}

pub(in crate::machine) struct Scopes {
    nodes: Vec<Node>,
    /// For each variable that split code declares, its entry.
    declarations: Vec<Option<EntryId>>,
}

impl Default for Scopes {
    fn default() -> Self {
        let root = Node {
            entry: Entry::Root,
            parent: EntryId(0),
            last: 0,
            innermost_loop: None,
            structure: EntryId(0),
        };
        Self {
            nodes: vec![root],
            declarations: Vec::new(),
        }
    }
}

impl Scopes {
    pub fn add(&mut self, parent: EntryId, entry: Entry) -> EntryId {
        let last = self.nodes.len();
        if let Entry::Variable(variable) = entry {
            self.declarations
                .resize(self.declarations.len().max(variable.0 + 1), None);
            self.declarations[variable.0] = Some(EntryId(last));
        }
        let innermost_loop = match entry {
            Entry::Loop { head } => Some(head),
            _ => self.innermost_loop(parent),
        };
        let structure = match entry {
            Entry::Variable(_) => self.nodes[parent.0].structure,
            _ => EntryId(last),
        };
        self.nodes.push(Node {
            entry,
            parent,
            last,
            innermost_loop,
            structure,
        });
        EntryId(last)
    }

    /// Call this after the last `add`, and before `encloses`.
    pub fn finish(&mut self) {
        for index in (1..self.nodes.len()).rev() {
            let (parent, last) = (self.nodes[index].parent.0, self.nodes[index].last);
            self.nodes[parent].last = self.nodes[parent].last.max(last);
        }
    }

    pub fn entry(&self, id: EntryId) -> &Entry {
        &self.nodes[id.0].entry
    }

    pub fn parent(&self, id: EntryId) -> EntryId {
        self.nodes[id.0].parent
    }

    pub fn encloses(&self, outer: EntryId, place: EntryId) -> bool {
        (outer.0..=self.nodes[outer.0].last).contains(&place.0)
    }

    /// `None` for a variable that lives and dies inside yield-free code.
    pub fn declaration(&self, variable: VariableId) -> Option<EntryId> {
        self.declarations.get(variable.0).copied().flatten()
    }

    /// The variables that split code declares. Of two that are in scope together, the older is first.
    pub fn variables(&self) -> impl Iterator<Item = VariableId> {
        self.nodes.iter().filter_map(|node| match node.entry {
            Entry::Variable(variable) => Some(variable),
            _ => None,
        })
    }

    /// The entries around `place` that are not variables, from the inside out.
    pub fn structure(&self, place: EntryId) -> Vec<EntryId> {
        let outward = |it: &EntryId| (it.0 != 0).then(|| self.nodes[self.parent(*it).0].structure);
        std::iter::successors(Some(self.nodes[place.0].structure), outward).collect()
    }

    /// The head of the innermost split loop around `place`.
    pub fn innermost_loop(&self, place: EntryId) -> Option<BlockId> {
        self.nodes[place.0].innermost_loop
    }
}
