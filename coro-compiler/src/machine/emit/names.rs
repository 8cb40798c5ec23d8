//! The identifiers of the output. None relies on hygiene, so the output also works as source text.

use crate::machine::graph::BlockId;
use crate::machine::holds::{Held, Part, Plan};
use crate::machine::regions::LevelId;
use crate::machine::variables::{VariableId, Variables};
use crate::sorted::Map;
use proc_macro2::{Ident, Span};
use quote::format_ident;
use syn::{Lifetime, Member};

pub(super) fn label(kind: &str, index: usize) -> Lifetime {
    Lifetime::new(&format!("'__{kind}{index}"), Span::call_site())
}

/// The block to break out of, or the loop to continue, in order to get to `block`.
pub(super) fn block_label(block: BlockId) -> Lifetime {
    label("block", block.0)
}

/// How control comes into a level: an `Enter`.
pub(super) fn enter(level: LevelId) -> Ident {
    format_ident!("__enter{}", level.0)
}

/// What the head of a level is handed for its next round.
pub(super) fn round(level: LevelId) -> Ident {
    format_ident!("__round{}", level.0)
}

/// The marker of its type.
pub(super) fn round_type(level: LevelId) -> Ident {
    format_ident!("__round{}_type", level.0)
}

pub(super) struct Names<'a> {
    variables: &'a Variables,
    /// How many variables have each name.
    counts: Map<&'a str, usize>,
}

impl<'a> Names<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        let variables: &Variables = &plan.layout.graph.variables;
        let mut counts: Map<&str, usize> = Map::new();
        variables
            .ids()
            .for_each(|id| *counts.slot(&variables[id].name) += 1);
        Self { variables, counts }
    }

    fn derived(&self, variable: VariableId, suffix: &str) -> Ident {
        let name: String = self.variables[variable].name.to_lowercase();
        let name: String = name.chars().filter(|it| it.is_ascii_alphabetic()).collect();
        format_ident!("__{name}{}{suffix}", variable.0)
    }

    /// What `held` is called on its way to a root.
    pub fn in_transit(&self, held: &Held) -> Ident {
        match &held.part {
            Part::Whole => self.derived(held.variable, "_held"),
            Part::Slot => self.derived(held.variable, "_held_slot"),
            Part::Field(Member::Unnamed(index)) => {
                self.derived(held.variable, &format!("_held{}", index.index))
            }
            Part::Field(Member::Named(field)) => {
                format_ident!("{}_{}", self.derived(held.variable, "_field"), field)
            }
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

    /// The marker of whether its slot keeps it.
    pub fn policy(&self, variable: VariableId) -> Ident {
        self.derived(variable, "_policy")
    }

    /// The reference to a variable that stays in place: the user's own name, if nothing can hide it.
    pub fn in_place(&self, variable: VariableId) -> Ident {
        let own: &Ident = &self.variables[variable].ident;
        if self.counts.get(self.variables[variable].name.as_str()) == Some(&1) {
            return own.clone();
        }
        let mut unique: Ident = self.derived(variable, "");
        unique.set_span(own.span());
        unique
    }
}
