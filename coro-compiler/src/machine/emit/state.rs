//! Declares the state: one enum for each level, generic in everything that it holds.
//!
//! Inference fills in the types, so no variable needs an annotation. The fields of a variant are in
//! the reverse order of their declaration, which is the order in which they must be dropped.

use crate::definition::Definition;
use crate::machine::graph::{BlockId, START};
use crate::machine::holds::{Held, Part, Plan, Remains};
use crate::machine::regions::{BODY, LevelId, Member, Root};
use crate::machine::shape::Shape;
use crate::machine::variables::{Origin, VariableId};
use crate::sorted::{self, Map, Set};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

/// What decides the type that a variant holds of a variable.
type Contents<'a> = (Part, Option<&'a Remains>);

pub(super) struct States<'a> {
    definition: &'a Definition,
    plan: &'a Plan,
    /// They take the first type parameters.
    arguments: usize,
    /// The type parameter of each part of each variable.
    parameters: Map<VariableId, Vec<(Contents<'a>, usize)>>,
    /// For each level, the type parameters of its enum.
    generics: Vec<Set<usize>>,
    /// For each level, a variant that can be made from nothing, if it has one.
    blank_variants: Vec<Option<Member>>,
}

pub(super) fn parameter(index: usize) -> Ident {
    format_ident!("T{index}")
}

/// `path` or `path(fields)`, where `fields` has the oldest first.
fn with_fields<T: ToTokens>(
    path: TokenStream,
    fields: impl DoubleEndedIterator<Item = T>,
) -> TokenStream {
    let fields: Vec<T> = fields.rev().collect();
    if fields.is_empty() {
        path
    } else {
        quote!(#path(#(#fields),*))
    }
}

impl<'a> States<'a> {
    pub fn new(definition: &'a Definition, plan: &'a Plan, arguments: usize) -> Self {
        let levels: usize = plan.layout.levels.len();
        let mut states: Self = Self {
            definition,
            plan,
            arguments,
            parameters: Map::new(),
            generics: vec![Set::new(); levels],
            blank_variants: vec![None; levels],
        };
        let mut count: usize = arguments;
        states.generics[BODY.0].extend(0..arguments);
        for level in (0..levels).rev().map(LevelId) {
            let mut generics: Set<usize> = std::mem::take(&mut states.generics[level.0]);
            for member in states.variants(level) {
                if let Member::Level(inner) = member {
                    generics.extend(states.generics[inner.0].iter().copied());
                }
                for held in states.fields(member) {
                    let contents: Contents<'a> = states.contents(member, held);
                    let known = states.parameters.slot(held.variable);
                    if !known.iter().any(|(it, _)| *it == contents) {
                        known.push((contents, count));
                        count += 1;
                    }
                    generics.insert(states.parameter_in(member, held));
                }
            }
            states.generics[level.0] = generics;
            states.blank_variants[level.0] = states.blank_variant(level);
        }
        states
    }

    /// What the variant of `member` holds, an inner enum aside.
    fn fields(&self, member: Member) -> &'a [Held] {
        match member {
            Member::Region(root) => &self.plan.carried[root.0],
            Member::Level(inner) => &self.plan.in_place[inner.0],
        }
    }

    /// Without one, the enum has a variant `Running`, which costs each resume a test.
    fn blank_variant(&self, level: LevelId) -> Option<Member> {
        let graph = &self.plan.layout.graph;
        let has_blank = |held: &Held| {
            let variable = &graph.variables[held.variable];
            let is_wrapped: bool = graph.is_saved && variable.origin == Origin::Driven;
            held.part == Part::Whole
                && matches!(variable.shape, Shape::Primitive | Shape::Range)
                && !is_wrapped
        };
        self.variants(level)
            .into_iter()
            .filter(|it| self.fields(*it).iter().all(has_blank))
            .min_by_key(|it| (matches!(it, Member::Level(_)), self.fields(*it).len()))
    }

    /// Whether the variant of `member` can be left as it is when its fields are taken.
    pub fn is_copied(&self, member: Member) -> bool {
        let variables = &self.plan.layout.graph.variables;
        let is_copy = |it: &Held| it.part == Part::Whole && variables[it.variable].shape.is_copy();
        matches!(member, Member::Region(root) if root != START)
            && self.fields(member).iter().all(is_copy)
    }

    /// Everything that some variant holds, with the index of its type parameter.
    pub fn held(&self) -> Vec<(Held, usize)> {
        let all = self.parameters.iter().flat_map(|&(variable, ref parts)| {
            let parts = parts.iter().cloned();
            parts.map(move |((part, _), index)| (Held { variable, part }, index))
        });
        all.collect()
    }

    fn contents(&self, member: Member, held: &Held) -> Contents<'a> {
        let root: BlockId = match member {
            Member::Region(root) => root,
            Member::Level(inner) => self.plan.layout.levels[inner.0].head,
        };
        (
            held.part.clone(),
            self.plan.remains.get(&(root, held.variable)),
        )
    }

    /// For a state that is saved, and so has no stand-ins.
    pub fn parameter_of(&self, held: &Held) -> usize {
        self.parameter_for(held.variable, (held.part.clone(), None))
    }

    fn parameter_in(&self, member: Member, held: &Held) -> usize {
        self.parameter_for(held.variable, self.contents(member, held))
    }

    fn parameter_for(&self, variable: VariableId, contents: Contents<'a>) -> usize {
        let mut known = self.parameters.get(&variable).into_iter().flatten();
        known
            .find(|(it, _)| *it == contents)
            .map_or(0, |(_, index)| *index)
    }

    /// The members of `level` at which a step can begin, the start aside.
    pub fn variants(&self, level: LevelId) -> Vec<Member> {
        let layout = &self.plan.layout;
        let is_variant = |member: &Member| match member {
            Member::Region(root) => matches!(layout.roots[root.0], Some(Root::Resume(_))),
            Member::Level(_) => true,
        };
        layout.levels[level.0]
            .members
            .iter()
            .copied()
            .filter(is_variant)
            .collect()
    }

    pub fn name(&self, level: LevelId) -> Ident {
        match level {
            BODY => format_ident!("__State"),
            _ => format_ident!("__Loop{}", level.0),
        }
    }

    /// The `&mut` to the level's enum.
    pub fn reference(&self, level: LevelId) -> Ident {
        match level {
            BODY => super::advice::parameter(self.definition),
            _ => format_ident!("__loop{}", level.0),
        }
    }

    fn variant_name(&self, member: Member) -> Ident {
        match member {
            Member::Level(level) => format_ident!("Loop{}", level.0),
            Member::Region(root) => match self.plan.layout.roots[root.0] {
                Some(Root::Resume(index)) => format_ident!("Yield{}", index + 1),
                _ => format_ident!("Start"),
            },
        }
    }

    /// The level whose enum has `member` as a variant.
    pub fn owner(&self, member: Member) -> LevelId {
        match member {
            Member::Region(root) => self.plan.layout.block_levels[root.0],
            Member::Level(level) => self.plan.layout.levels[level.0].parent.unwrap_or(BODY),
        }
    }

    pub fn path(&self, member: Member) -> TokenStream {
        let (name, variant): (Ident, Ident) =
            (self.name(self.owner(member)), self.variant_name(member));
        quote!(#name::#variant)
    }

    /// The variant of `member`, as a value or a pattern. `fields` has the oldest first, and for a
    /// level its enum last.
    pub fn variant<T: ToTokens>(
        &self,
        member: Member,
        fields: impl DoubleEndedIterator<Item = T>,
    ) -> TokenStream {
        with_fields(self.path(member), fields)
    }

    pub fn start<T: ToTokens>(&self, arguments: impl DoubleEndedIterator<Item = T>) -> TokenStream {
        self.variant(Member::Region(START), arguments)
    }

    /// What the level's enum is while the step runs: any variant that holds nothing to drop.
    pub fn placeholder(&self, level: LevelId) -> TokenStream {
        let name: Ident = self.name(level);
        match (level, self.blank_variants[level.0]) {
            (BODY, _) => quote!(#name::Panicked),
            (_, Some(member)) => {
                let blanks = self.fields(member).iter().map(|_| quote!(__coro::blank()));
                let inner: Option<TokenStream> = match member {
                    Member::Level(inner) => Some(self.placeholder(inner)),
                    Member::Region(_) => None,
                };
                self.variant(member, blanks.chain(inner))
            }
            (_, None) => quote!(#name::Running),
        }
    }

    pub fn generics(&self, level: LevelId) -> TokenStream {
        let parameters = self.generics[level.0].iter().map(|index| parameter(*index));
        quote!(<#(#parameters),*>)
    }

    fn declared_variant(&self, member: Member) -> TokenStream {
        let inner: Option<TokenStream> = match member {
            Member::Region(_) => None,
            Member::Level(level) => {
                let (name, generics): (Ident, TokenStream) =
                    (self.name(level), self.generics(level));
                Some(quote!(#name #generics))
            }
        };
        let types = self
            .fields(member)
            .iter()
            .map(|it| parameter(self.parameter_in(member, it)).into_token_stream());
        with_fields(
            self.variant_name(member).into_token_stream(),
            types.chain(inner),
        )
    }

    pub fn declarations(&self) -> TokenStream {
        let derive = self
            .definition
            .clone
            .then(|| quote!(#[derive(::core::clone::Clone)]));
        let advice: Ident = super::advice::state(self.definition);
        let enums = (0..self.plan.layout.levels.len())
            .map(LevelId)
            .map(|level| {
                // The optimiser tests the tags in this order, and loops are where the time goes.
                let members: Vec<Member> = sorted::by_key(self.variants(level), |member| {
                    matches!(member, Member::Region(_))
                });
                let variants = members
                    .into_iter()
                    .map(|member| self.declared_variant(member));
                let (name, others): (Ident, TokenStream) = match level {
                    BODY => {
                        let start: TokenStream =
                            with_fields(quote!(Start), (0..self.arguments).map(parameter));
                        let failed = self.definition.fallible.then(|| quote!(Failed,));
                        (advice.clone(), quote!(#start, #failed Complete, Panicked))
                    }
                    _ => (
                        self.name(level),
                        self.blank_variants[level.0].map_or(quote!(Running), |_| quote!()),
                    ),
                };
                let generics: TokenStream = self.generics(level);
                quote!(#derive enum #name #generics { #(#variants,)* #others })
            });
        let (state, generics, name) = (self.name(BODY), self.generics(BODY), &self.definition.name);
        let failed = self.definition.fallible.then(|| {
            quote!(
                fn failed() -> Self {
                    Self::Failed
                }
            )
        });
        quote! {
            #[allow(non_camel_case_types)]
            #(#enums)*
            use #advice as #state;
            impl #generics __coro::State for #state #generics {
                const NAME: &'static str = #name;
                #[inline] fn complete() -> Self { Self::Complete }
                #[inline] fn panicked() -> Self { Self::Panicked }
                #[inline]
                fn status(&self) -> __coro::Status {
                    match self {
                        Self::Complete => __coro::Status::Complete,
                        Self::Panicked => __coro::Status::Panicked,
                        _ => __coro::Status::Suspended,
                    }
                }
                #failed
            }
        }
    }
}
