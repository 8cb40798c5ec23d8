//! Prints the state's enums, and their variants as values and as patterns.

use super::names::ours;
use crate::definition::{Captures, Definition, Fallibility, Strictness};

use crate::machine::cfg::BlockId;
use crate::machine::layout::{Field, Layout, VariantId, VariantKind};
use crate::machine::loops::{BODY, LevelId, Root};
use crate::machine::ownership::{Held, Part};
use crate::machine::regions::Member;
use crate::syntax::ONE_TYPE_FOR_TWO;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use std::cell::Cell;

pub(in crate::machine) struct States<'a> {
    definition: &'a Definition,
    layout: &'a Layout,
    /// The code that is being printed has a `&mut` to this group, and names its variants through that.
    open_group: Cell<Option<usize>>,
}

impl<'a> States<'a> {
    pub(super) fn new(definition: &'a Definition, layout: &'a Layout) -> Self {
        Self {
            definition,
            layout,
            open_group: Cell::new(None),
        }
    }

    /// The borrow checker prints the names of the state's type and of the closure's parameter, so
    /// those say how a borrow can cross a yield.
    fn advice(&self) -> (&'static str, &'static str) {
        match (self.definition.strictness, self.definition.captures) {
            (Some(Strictness::Lent), _) => (
                "CopyWhatYouKeepAcrossAYield_As_pinned_TakesNoLoan",
                "__copy_what_you_keep_across_a_yield_as_pinned_takes_no_loan",
            ),
            (Some(Strictness::Copied), _) => (
                "HoldAnIndexOrAValueAcrossAYieldNotABorrow",
                "__hold_an_index_or_a_value_across_a_yield_not_a_borrow",
            ),
            (Some(Strictness::Option), _) => (
                "ToBorrowALocalAcrossAYieldRemoveTheOption_machine",
                "__to_borrow_a_local_across_a_yield_remove_the_option_machine",
            ),
            (_, Captures::Borrow) => (
                ONE_TYPE_FOR_TWO,
                "__to_borrow_across_a_yield_add_the_option_pinned_or_move_a_reference_in",
            ),
            (_, Captures::Move) => (
                ONE_TYPE_FOR_TWO,
                "__to_borrow_a_local_across_a_yield_add_the_option_pinned",
            ),
            _ => (
                "ToBorrowALocalAcrossAYieldAddTheOption_pinned",
                "__to_borrow_a_local_across_a_yield_add_the_option_pinned",
            ),
        }
    }

    fn enum_name(&self, index: usize) -> Ident {
        ours(&match index {
            0 => "__State".to_owned(),
            _ if index < self.layout.regions.levels.len() => format!("__Loop{index}"),
            _ => format!("__Group{index}"),
        })
    }

    /// The `&mut` to the level's enum.
    pub(super) fn reference(&self, level: LevelId) -> Ident {
        match level {
            BODY => ours(self.advice().1),
            _ => ours(&format!("__loop{}", level.0)),
        }
    }

    fn is_in_open_group(&self, member: Member) -> bool {
        let open = self.open_group.get();
        open.is_some() && open == self.layout.group(member)
    }

    /// The `&mut` through which the variant of `member` is reached.
    pub(super) fn holder(&self, member: Member) -> Ident {
        match self.is_in_open_group(member) {
            true => ours("__group"),
            false => self.reference(self.layout.regions.owner(member)),
        }
    }

    /// What is left in that place when the fields of `member` are moved out.
    pub(super) fn left_by(&self, member: Member) -> Option<TokenStream> {
        match self
            .open_group
            .get()
            .filter(|_| self.is_in_open_group(member))
        {
            Some(group) => {
                let name = self.enum_name(group);
                Some(quote!(#name::Running))
            }
            None => self.placeholder(self.layout.regions.owner(member)),
        }
    }

    /// Runs the one of `arms` that matches, if the state is in the group of `member`.
    pub(super) fn in_group(&self, member: Member, arms: &dyn Fn() -> TokenStream) -> TokenStream {
        let (level, path) = (
            self.layout.regions.owner(member),
            self.layout.paths.get(&member),
        );
        let (state, name) = (self.reference(level), self.enum_name(level.0));
        let variant = path.map(|it| self.variant_name(it[0]));
        self.open_group.set(self.layout.group(member));
        let arms = arms();
        self.open_group.set(None);
        quote!(if let #name::#variant(__group) = #state { match __group { #arms _ => {} } })
    }

    fn variant_name(&self, (owner, index): VariantId) -> Ident {
        ours(&match self.layout.enums[owner].variants[index].kind {
            VariantKind::Member(member) => self.member_name(member),
            VariantKind::Group => format!("Group{index}"),
            VariantKind::Running => "Running".to_owned(),
        })
    }

    fn member_name(&self, member: Member) -> String {
        match member {
            Member::Level(level) if self.layout.has_enum(level) => format!("Loop{}", level.0),
            // It has one yield, which gives it its name.
            Member::Level(level) => self
                .layout
                .resumable(level)
                .map(|it| self.member_name(it))
                .collect(),
            Member::Region(root) => match self.layout.regions.roots[root.0] {
                Some(Root::Resume(index)) => format!("Yield{}", index + 1),
                _ => "Start".to_owned(),
            },
        }
    }

    /// The variant `id` by its `path`, where `fields` has the oldest first.
    fn with_fields(
        &self,
        id: VariantId,
        path: TokenStream,
        fields: Vec<TokenStream>,
    ) -> TokenStream {
        let leading = &self.layout.enums[id.0].variants[id.1].leading;
        let first = leading.iter().map(|it| &fields[*it]);
        let youngest_first = (0..fields.len()).rev().filter(|it| !leading.contains(it));
        let others = youngest_first.map(|it| &fields[it]);
        match id.0 == BODY.0 && self.layout.has_own_tag {
            _ if fields.is_empty() => path,
            true => quote!(#path(#(#first,)* (#(#others,)*))),
            false => quote!(#path(#(#first,)* #(#others),*)),
        }
    }

    /// The variant of `member`, within its level's enum. `finish` adds its fields to its path.
    fn spelt(
        &self,
        member: Member,
        finish: impl FnOnce(VariantId, TokenStream) -> TokenStream,
    ) -> TokenStream {
        let path = self.layout.paths.get(&member).map_or(&[][..], |it| it);
        let mut steps = path[usize::from(self.is_in_open_group(member))..]
            .iter()
            .rev()
            .map(|step| {
                let (name, variant) = (self.enum_name(step.0), self.variant_name(*step));
                (*step, quote!(#name::#variant))
            });
        let innermost = steps.next().map(|(id, path)| finish(id, path));
        steps.fold(
            innermost.unwrap_or_default(),
            |inner, (_, group)| quote!(#group(#inner)),
        )
    }

    /// The variant of `member`, as a value or a pattern. `fields` has the oldest first, and for a
    /// loop that has an enum, that last.
    pub fn variant(&self, member: Member, fields: Vec<TokenStream>) -> TokenStream {
        self.spelt(member, |id, path| self.with_fields(id, path, fields))
    }

    /// The variants that make up the state at `root`, from the inside out.
    pub fn members_at(&self, root: BlockId) -> impl Iterator<Item = Member> {
        let regions = &self.layout.regions;
        let levels = (regions.enclosing(regions.block_levels[root.0])).filter(|it| *it != BODY);
        [Member::Region(root)]
            .into_iter()
            .chain(levels.map(Member::Level))
    }

    /// The whole state at `root`, as a value or a pattern. `spell` gives each field.
    pub fn state_at(
        &self,
        root: BlockId,
        spell: &mut dyn FnMut(&Held) -> TokenStream,
    ) -> TokenStream {
        let layout = self.layout;
        // Each variant holds the one before it.
        let wrap = |inner: Option<TokenStream>, member: Member| {
            let fields = layout
                .held_by(member)
                .iter()
                .map(&mut *spell)
                .chain(inner)
                .collect();
            (layout.has_enum(layout.regions.owner(member))).then(|| self.variant(member, fields))
        };
        self.members_at(root).fold(None, wrap).unwrap_or_default()
    }

    /// The pattern that matches the variant of `member` and binds nothing.
    pub(super) fn any_fields(&self, member: Member) -> TokenStream {
        self.spelt(member, |_, path| {
            match self.layout.fields(member).is_empty() {
                true => path,
                false => quote!(#path(..)),
            }
        })
    }

    /// The pattern for a coroutine that is over, as the last arm of the body's switch.
    pub(super) fn ends(&self) -> TokenStream {
        let failed =
            (self.definition.fallibility != Fallibility::Never).then(|| quote!(| __State::Failed));
        quote!(__State::Complete | __State::Panicked #failed)
    }

    /// What the level's enum is while the step runs: any variant that holds nothing to drop.
    pub(super) fn placeholder(&self, level: LevelId) -> Option<TokenStream> {
        let name = self.enum_name(level.0);
        Some(match (level, self.layout.blanks[level.0]) {
            (BODY, _) => quote!(__State::Panicked),
            _ if !self.layout.has_enum(level) => return None,
            (_, Some(member)) => {
                let mut fields =
                    Vec::from_iter(self.layout.held_by(member).iter().map(
                        |held| match held.part {
                            Part::Slot => quote!(__coro::empty()),
                            _ => quote!(__coro::blank()),
                        },
                    ));
                if let Member::Level(inner) = member {
                    fields.extend(self.placeholder(inner));
                }
                self.variant(member, fields)
            }
            (_, None) => quote!(#name::Running),
        })
    }

    /// The type of the whole state, where `spell` gives that of each argument and variable.
    pub fn full_type(&self, spell: &dyn Fn(&Field) -> TokenStream) -> TokenStream {
        self.enum_type(0, spell)
    }

    fn enum_type(&self, index: usize, spell: &dyn Fn(&Field) -> TokenStream) -> TokenStream {
        let arguments = self.layout.enums[index]
            .parameters
            .iter()
            .map(|field| match field {
                Field::Enum(inner) => self.enum_type(*inner, spell),
                other => spell(other),
            });
        let name = self.enum_name(index);
        quote!(#name<#(#arguments),*>)
    }

    pub(super) fn declarations(&self) -> TokenStream {
        let derive = self
            .definition
            .clone
            .then(|| quote!(#[derive(::core::clone::Clone)]));
        let (advice, mut output) = (
            ours(self.advice().0),
            quote!(#[allow(non_camel_case_types)]),
        );
        let failed = (self.definition.fallibility != Fallibility::Never).then(|| quote!(, Failed));
        let parameter = |index: usize| ours(&format!("T{index}")).into_token_stream();
        let generics = |count: usize| {
            let parameters = (0..count).map(parameter);
            quote!(<#(#parameters),*>)
        };
        for (owner, declared) in self
            .layout
            .enums
            .iter()
            .enumerate()
            .filter(|(_, it)| !it.variants.is_empty())
        {
            let variants = declared
                .variants
                .iter()
                .enumerate()
                .map(|(index, variant)| {
                    let types = variant.fields.iter().copied().map(parameter).collect();
                    self.with_fields(
                        (owner, index),
                        self.variant_name((owner, index)).into_token_stream(),
                        types,
                    )
                });
            let name = if owner == 0 {
                advice.clone()
            } else {
                self.enum_name(owner)
            };
            let generics = generics(declared.parameters.len());
            let ends = (owner == 0).then(|| quote!(Complete, Panicked #failed));
            let repr = (owner == 0 && self.layout.has_own_tag).then(|| quote!(#[repr(u8)]));
            let invariant = self.layout.is_large().then(|| {
                let parameters = (0..declared.parameters.len()).map(parameter);
                quote!(#[allow(dead_code)] Invariant(__coro::Invariant<(#(#parameters,)*)>),)
            });
            output.extend(
                quote!(#derive #repr enum #name #generics { #(#variants,)* #invariant #ends }),
            );
        }
        let (state, name) = (self.enum_name(0), &self.definition.name);
        let parameters = (0..self.layout.enums[0].parameters.len()).map(parameter);
        quote! {
            #output
            use #advice as #state;
            __coro::state!(#state(#(#parameters),*), #name #failed);
        }
    }
}
