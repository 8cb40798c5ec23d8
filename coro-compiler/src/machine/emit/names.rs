//! The identifiers of the output. None relies on hygiene, so the output also works as source text.

use crate::machine::hir::{VariableId, Variables};
use crate::machine::loops::LevelId;
use crate::machine::ownership::{Held, Part};
use crate::machine::regions::Member;
use crate::machine::structure::Label;
use crate::sorted::Map;
use proc_macro2::{Ident, Span};
use syn::Lifetime;

pub(super) fn ours(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

pub(super) fn label(kind: &str, index: usize) -> Lifetime {
    Lifetime {
        apostrophe: Span::call_site(),
        ident: ours(&format!("__{kind}{index}")),
    }
}

pub(super) fn of_label(name: Label) -> Lifetime {
    match name {
        Label::Block(block) => label("block", block.0),
        Label::Stage(exit, stage) => label(&format!("exit{}_", exit.index()), stage),
    }
}

/// The block to break out of in order to get to `member`.
pub(super) fn of_member(member: Member) -> Lifetime {
    match member {
        Member::Region(root) => of_label(Label::Block(root)),
        Member::Level(level) => label("enter", level.0),
    }
}

/// The resume value, until the body takes it.
pub(super) fn input() -> Ident {
    ours("__input")
}

/// How control comes into a level: an `Enter`.
pub(super) fn enter(level: LevelId) -> Ident {
    ours(&format!("__enter{}", level.0))
}

/// What the head of a level is handed for its next round.
pub(super) fn round(level: LevelId) -> Ident {
    ours(&format!("__round{}", level.0))
}

/// The marker of its type.
pub(super) fn round_type(level: LevelId) -> Ident {
    ours(&format!("__round{}_type", level.0))
}

pub(super) struct Names<'a> {
    variables: &'a Variables,
    /// How many variables have each name.
    counts: Map<&'a str, usize>,
}

impl<'a> Names<'a> {
    pub fn new(variables: &'a Variables) -> Self {
        let mut counts: Map<&str, usize> = Map::new();
        variables
            .ids()
            .for_each(|id| *counts.slot(&variables[id].name) += 1);
        Self { variables, counts }
    }

    fn derived(&self, variable: VariableId, suffix: &str) -> Ident {
        let letters = self.variables[variable]
            .name
            .chars()
            .filter(char::is_ascii_alphabetic);
        let name: String = letters.map(|it| it.to_ascii_lowercase()).collect();
        ours(&format!("__{name}{}{suffix}", variable.0))
    }

    /// What `held` is called on its way to a root.
    pub fn in_transit(&self, held: &Held) -> Ident {
        match held.part {
            Part::Slot => self.derived(held.variable, "_held_slot"),
            Part::Whole | Part::Remains(_) => self.derived(held.variable, "_held"),
        }
    }

    /// What a region calls the value that it was handed, where the variable may get another.
    pub fn former(&self, variable: VariableId) -> Ident {
        self.derived(variable, "_former")
    }

    pub fn slot(&self, variable: VariableId) -> Ident {
        self.derived(variable, "_slot")
    }

    /// The macro that names the variable.
    pub fn alias(&self, variable: VariableId) -> Ident {
        self.derived(variable, "_alias")
    }

    /// The marker of the variable's type.
    pub fn type_of(&self, variable: VariableId) -> Ident {
        self.derived(variable, "_type")
    }

    /// The reference to a variable that stays in place: the user's own name, if nothing can hide it.
    pub fn in_place(&self, variable: VariableId) -> Ident {
        let own = &self.variables[variable];
        if self.counts.get(own.name.as_str()) == Some(&1) {
            return own.ident.clone();
        }
        let mut unique = self.derived(variable, "");
        unique.set_span(own.ident.span());
        unique
    }
}
