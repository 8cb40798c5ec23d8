//! Lists what the state stores, and gives each a type parameter that is the same in all its enums.

use crate::machine::emit::{StandIns, States};
use crate::machine::hir::Origin;
use crate::machine::layout::{Field, Layout};
use crate::machine::ownership::{Held, Part};
use crate::sorted;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::Member;

pub(super) struct Store<'a> {
    pub layout: &'a Layout,
    pub states: &'a States<'a>,
    stand_ins: &'a StandIns,
    /// A save has each field of a stand-in on its own.
    splits_fields: bool,
    /// The arguments, and then what the variables hold, in the order of the source.
    pub all: Vec<Stored>,
}

pub(super) struct Stored {
    pub index: usize,
    key: Key,
    pub is_slot: bool,
    pub span: Span,
    pub role: Role,
}

#[derive(PartialEq)]
enum Key {
    Whole(Field),
    Field(crate::machine::hir::VariableId, Vec<Member>),
}

/// What a message calls a held value.
pub(super) enum Role {
    Argument(String),
    Variable(String),
    Iterator,
    Delegate,
    Operand,
}

impl<'a> Store<'a> {
    pub fn new(
        layout: &'a Layout,
        states: &'a States<'a>,
        stand_ins: &'a StandIns,
        splits_fields: bool,
    ) -> Self {
        let graph = &layout.regions.graph;
        let mut store = Self {
            layout,
            states,
            stand_ins,
            splits_fields,
            all: Vec::new(),
        };
        for (index, argument) in graph.tables.arguments.iter().enumerate() {
            let (key, role) = (
                Key::Whole(Field::Argument(index)),
                Role::Argument(argument.name.clone()),
            );
            store.all.push(Stored {
                index,
                key,
                is_slot: false,
                span: argument.ident.span(),
                role,
            });
        }
        let held = layout
            .enums
            .iter()
            .flat_map(|it| &it.parameters)
            .filter_map(|field| match field {
                Field::Held(held) => Some(held),
                _ => None,
            });
        for held in sorted::by_key(held, |it| graph.scopes.declaration(it.variable)) {
            for (key, _) in store.keys(held) {
                store.add(key, held);
            }
        }
        store
    }

    fn add(&mut self, key: Key, held: &Held) {
        let variable = &self.layout.regions.graph.tables.variables[held.variable];
        if self.all.iter().all(|it| it.key != key) {
            self.all.push(Stored {
                index: self.all.len(),
                key,
                is_slot: held.part == Part::Slot,
                span: variable.ident.span(),
                role: match variable.origin {
                    Origin::Iterator => Role::Iterator,
                    Origin::Delegate => Role::Delegate,
                    Origin::Operand => Role::Operand,
                    _ => Role::Variable(variable.name.clone()),
                },
            });
        }
    }

    /// What is stored of `held`, each with its path within the variable.
    fn keys<'h>(&self, held: &'h Held) -> Vec<(Key, &'h [Member])> {
        match &held.part {
            Part::Remains(remains) if self.splits_fields => remains
                .kept
                .iter()
                .map(|path| (Key::Field(held.variable, path.clone()), &path[..]))
                .collect(),
            _ => vec![(Key::Whole(Field::Held(held.clone())), &[])],
        }
    }

    /// As [`Self::keys`], with what each key stands for.
    pub fn parts<'h>(&self, held: &'h Held) -> Vec<(&Stored, &'h [Member])> {
        let find = |(key, path)| Some((self.all.iter().find(|it| it.key == key)?, path));
        self.keys(held).into_iter().filter_map(find).collect()
    }

    /// `held` as a pattern or a value, or with `is_type` as a type. `leaf` spells each stored part.
    pub fn spell(
        &self,
        held: &Held,
        is_type: bool,
        leaf: &dyn Fn(&Stored) -> TokenStream,
    ) -> TokenStream {
        let parts = self.parts(held);
        let leaf = |path: &[Member]| {
            parts
                .iter()
                .filter(|(_, it)| *it == path)
                .map(|(it, _)| leaf(it))
                .collect()
        };
        match &held.part {
            Part::Remains(remains) if self.splits_fields => {
                self.stand_ins.spell(&remains.kept, &[], is_type, &leaf)
            }
            _ => leaf(&[]),
        }
    }

    pub fn state_type(&self) -> TokenStream {
        let parameter = |it: &Stored| it.parameter().into_token_stream();
        self.states.full_type(&|field| match field {
            Field::Held(held) => self.spell(held, true, &parameter),
            Field::Argument(index) | Field::Enum(index) => parameter(&self.all[*index]),
        })
    }
}

impl Stored {
    pub fn parameter(&self) -> Ident {
        format_ident!("T{}", self.index)
    }

    /// The type of the value itself.
    pub fn value(&self) -> TokenStream {
        let parameter = self.parameter();
        match self.is_slot {
            true => quote!(<#parameter as __coro::Slot>::Value),
            false => quote!(#parameter),
        }
    }

    /// The parameter with its bound.
    pub fn declaration(&self) -> TokenStream {
        let (parameter, bound) = (
            self.parameter(),
            self.is_slot.then(|| quote!(: __coro::Slot)),
        );
        quote!(#parameter #bound)
    }

    /// The variable that has its codec.
    pub fn codec(&self) -> Ident {
        format_ident!("__codec{}", self.index)
    }
}
