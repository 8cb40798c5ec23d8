//! Lays out the state: one enum for each level, with a variant for each place where a step begins.
//!
//! ```text
//! let mut n = 0; loop { let a = f(); yield; g(a, &n); yield }    =>    enum State { Loop1(Loop1, n), Start }
//!                                                                       enum Loop1 { Yield1(a), Yield2 }
//! ```
//!
//! Each enum is generic in everything that it holds, and inference fills in the types. The fields of
//! a variant are declared youngest first, which is the order in which they must be dropped.
//! `needs` says what else a region must declare.

mod needs;

use super::cfg::{BlockId, START};
use super::hir::VariableId;
use super::loops::{BODY, LevelId, Root};
use super::ownership::{Held, Ownership, Part};

use super::regions::Member;
use super::verdict::Verdict;
use crate::definition::Definition;
use crate::sorted::{self, Map, Set};
use std::ops::Deref;

/// Wherever an enum is named, rustc notes each parameter whose type is still unknown, and goes over
/// those notes at every later expression. So an enum with more than these is divided into groups.
const MOST_PARAMETERS: usize = 32;
/// How many parameters a group may add to those of its first variant.
const MOST_ADDED: usize = 16;

pub(super) struct Layout {
    ownership: Ownership,
    /// Whether the body falls back is left to its types.
    pub types_decide: bool,
    /// For each root, what is handed to it by value, the oldest first.
    pub carried: Vec<Vec<Held>>,
    /// For each level, what stays in the state while its loop runs, the oldest first.
    pub in_place: Vec<Vec<Held>>,
    /// Those of the levels come first, by their indices.
    pub enums: Vec<Enum>,
    /// Whether the body's enum is `repr(u8)`, with all but the leading fields of a variant in a tuple.
    pub has_own_tag: bool,
    /// For each member that is a variant, the way to it from its level's enum.
    pub paths: Map<Member, Vec<VariantId>>,
    /// For each level, a variant that can be made from nothing, to fill its enum while a step runs.
    pub blanks: Vec<Option<Member>>,
    /// For each root, the variables that its region names or hands on.
    pub needed: Vec<Set<VariableId>>,
    /// For each variable, whether the output needs a marker of its type.
    pub is_marked: Vec<bool>,
}

/// An index into `Layout::enums`, and one into that enum's variants.
pub(super) type VariantId = (usize, usize);

#[derive(Default)]
pub(super) struct Enum {
    pub parameters: Vec<Field>,
    pub variants: Vec<Variant>,
}

pub(super) struct Variant {
    pub kind: VariantKind,
    /// Indices of the enum's parameters, the oldest first.
    pub fields: Vec<usize>,
    /// The positions in `fields` of those that `optimise` has put before the others.
    pub leading: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum VariantKind {
    Member(Member),
    /// It holds another enum, with some of the level's variants.
    Group,
    /// It fills the enum while a step runs. It costs each resume a test, so a blank is better.
    Running,
}

#[derive(Clone, PartialEq)]
pub(super) enum Field {
    Argument(usize),
    Held(Held),
    Enum(usize),
}

pub(super) fn lay_out(verdict: Verdict, definition: &Definition) -> Layout {
    let ownership = verdict.ownership;
    let (regions, held) = (&ownership.regions, &ownership.holdings.held);
    let carried = regions.graph.block_ids().map(|root| {
        let is_taken_out = |id: VariableId| matches!(regions.roots[root.0], Some(Root::Leave(it)) if ownership.homes[id.0].contains(&it));
        let by_value = held[root.0].iter().filter(|it| !ownership.is_in_place(it.variable, root) && !is_taken_out(it.variable));
        by_value.cloned().collect()
    });
    let in_place = regions.levels.iter().enumerate().map(|(index, level)| {
        let stays = |it: &&Held| ownership.homes[it.variable.0].contains(&LevelId(index));
        held[level.head.0].iter().filter(stays).cloned().collect()
    });
    let mut layout = Layout {
        types_decide: verdict.first_hazard.is_some(),
        carried: carried.collect(),
        in_place: in_place.collect(),
        enums: Vec::new(),
        has_own_tag: false,
        paths: Map::new(),
        blanks: Vec::new(),
        needed: Vec::new(),
        is_marked: vec![false; regions.graph.tables.variables.len()],
        ownership,
    };
    layout.add_enums(definition.serde);
    layout.find_needed();
    layout.find_markers();
    layout
}

impl Enum {
    fn add(&mut self, kind: VariantKind, fields: Vec<Field>) -> usize {
        let fields = fields.into_iter().map(|field| {
            let known = self.parameters.iter().position(|it| *it == field);
            known.unwrap_or_else(|| {
                self.parameters.push(field);
                self.parameters.len() - 1
            })
        });
        let fields = fields.collect();
        self.variants.push(Variant {
            kind,
            fields,
            leading: Vec::new(),
        });
        self.variants.len() - 1
    }
}

impl Layout {
    /// The members of `level` at which a step can begin, the start aside.
    pub fn resumable(&self, level: LevelId) -> impl Iterator<Item = Member> {
        let members = self.regions.members[level.0].iter().copied();
        members.filter(|member| !matches!(member, Member::Region(root) if !self.regions.is_resume_point(*root)))
    }

    /// What the variant of `member` holds of the variables.
    pub fn held_by(&self, member: Member) -> &[Held] {
        match member {
            Member::Region(root) => &self.carried[root.0],
            Member::Level(inner) => &self.in_place[inner.0],
        }
    }

    /// A loop with one yield, at which it holds nothing more, needs no enum.
    pub fn has_enum(&self, level: LevelId) -> bool {
        !self.enums[level.0].variants.is_empty()
    }

    /// The group that has the variant of `member`, if its level's enum is divided.
    pub fn group(&self, member: Member) -> Option<usize> {
        self.paths.get(&member)?.get(1).map(|(group, _)| *group)
    }

    /// Whether the state's type is so large that inferring it would take most of a check.
    pub fn is_large(&self) -> bool {
        let parameters = self.enums.iter().map(|it| it.parameters.len());
        parameters.sum::<usize>() > MOST_PARAMETERS
    }

    pub fn fields(&self, member: Member) -> Vec<Field> {
        let mut fields: Vec<Field> = self
            .held_by(member)
            .iter()
            .cloned()
            .map(Field::Held)
            .collect();
        match member {
            Member::Region(START) => {
                fields.extend((0..self.regions.graph.tables.arguments.len()).map(Field::Argument))
            }
            Member::Level(inner) if self.has_enum(inner) => fields.push(Field::Enum(inner.0)),
            _ => {}
        }
        fields
    }

    /// Makes the enums from the members of the levels, in place of any that there were.
    pub fn add_enums(&mut self, is_saved: bool) {
        let levels = self.regions.levels.len();
        self.enums = (0..levels).map(|_| Enum::default()).collect();
        (self.paths, self.blanks) = (Map::new(), vec![None; levels]);
        // From the inside out, since a loop whose enum is needless has no field for it.
        for level in (0..levels).rev().map(LevelId) {
            self.add_enum(level, is_saved);
        }
    }

    fn add_enum(&mut self, level: LevelId, is_saved: bool) {
        // The optimiser tests the tags in this order, and loops are where the time goes.
        let mut members =
            sorted::by_key(self.resumable(level), |it| matches!(it, Member::Region(_)));
        if level == BODY {
            members.push(Member::Region(START));
        } else if let [only @ Member::Region(_)] = members[..]
            && self.held_by(only).is_empty()
        {
            return;
        }
        let mut groups = vec![Enum::default()];
        let mut places = Vec::new();
        let mut most = MOST_PARAMETERS;
        for &member in &members {
            let (fields, last) = (self.fields(member), groups.len() - 1);
            let is_new = |it| !groups[last].parameters.contains(it);
            if groups[last].parameters.len() >= most && fields.iter().any(is_new) {
                groups.push(Enum::default());
                most = fields.len() + MOST_ADDED;
            }
            let group = groups.len() - 1;
            places.push((
                group,
                groups[group].add(VariantKind::Member(member), fields),
            ));
        }
        let first = self.enums.len();
        let is_divided = groups.len() > 1;
        for mut group in groups {
            match is_divided {
                true => {
                    group.add(VariantKind::Running, Vec::new());
                    let inner = vec![Field::Enum(self.enums.len())];
                    self.enums[level.0].add(VariantKind::Group, inner);
                    self.enums.push(group);
                }
                false => self.enums[level.0] = group,
            }
        }
        for (&member, (group, index)) in members.iter().zip(places) {
            let path = match is_divided {
                true => vec![(level.0, group), (first + group, index)],
                false => vec![(level.0, index)],
            };
            self.paths.insert(member, path);
        }
        self.blanks[level.0] = self.blank(level, is_saved);
        if level != BODY && self.blanks[level.0].is_none() {
            self.enums[level.0].add(VariantKind::Running, Vec::new());
        }
    }

    fn blank(&self, level: LevelId, is_saved: bool) -> Option<Member> {
        let has_blank = |held: &Held| {
            let variable = &self.regions.graph.tables.variables[held.variable];
            // A loop's iterator is wrapped for saving, and then is no longer a range.
            held.part == Part::Slot
                || (held.part == Part::Whole
                    && variable.shape.is_number_or_range()
                    && !(is_saved && variable.is_driven()))
        };
        let candidates = self
            .resumable(level)
            .filter(|it| self.held_by(*it).iter().all(has_blank));
        candidates.min_by_key(|it| (matches!(it, Member::Level(_)), self.held_by(*it).len()))
    }

    /// Whether the variant of `member` can be left as it is when its fields are taken.
    pub fn is_copied(&self, member: Member) -> bool {
        let variables = &self.regions.graph.tables.variables;
        let is_copy = |it: &Held| it.part == Part::Whole && variables[it.variable].shape.is_copy();
        matches!(member, Member::Region(root) if root != START)
            && self.held_by(member).iter().all(is_copy)
    }

    /// The level that a jump from `source` to `target` enters from outside.
    pub fn entered(&self, source: BlockId, target: BlockId) -> Option<LevelId> {
        match self.regions.roots[target.0] {
            Some(Root::Head(level)) if !self.regions.is_inside(source, level) => Some(level),
            _ => None,
        }
    }

    /// Whether `held`, which stayed in place in the loop that `root` leaves, can be left there.
    pub fn is_abandoned(&self, held: &Held, root: BlockId) -> bool {
        held.part == Part::Whole
            && self.regions.graph.tables.variables[held.variable]
                .shape
                .is_inert()
            && !self.needed[root.0].contains(&held.variable)
    }
}

impl Deref for Layout {
    type Target = Ownership;

    fn deref(&self) -> &Ownership {
        &self.ownership
    }
}

impl std::ops::DerefMut for Layout {
    fn deref_mut(&mut self) -> &mut Ownership {
        &mut self.ownership
    }
}

#[cfg(test)]
mod tests {
    use crate::machine::loops::LevelId;
    use crate::machine::testing::layout;

    #[test]
    fn a_loop_with_one_bare_yield_has_no_enum() {
        assert!(!layout("let mut n = 0; loop { yield_!(); n += 1; }").has_enum(LevelId(1)));
        assert!(layout("loop { yield_!(); yield_!(); }").has_enum(LevelId(1)));
    }

    #[test]
    fn many_short_lived_variables_are_spread_over_several_enums() {
        let enums = layout(&"{ let n = 1; yield_!(); f(n); }".repeat(200)).enums;
        assert!(enums.len() > 2 && enums.iter().all(|it| it.parameters.len() <= 32));
    }
}
