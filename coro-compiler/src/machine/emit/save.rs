//! Describes the state as a save has it: a flat list of points, each with its variables by name.
//!
//! Users' saves depend on these names, so they follow the source alone, as `docs/save-format.md`
//! defines them. Nothing of levels, blocks or variable numbers may show.
//!
//! ```text
//! State::Loop1(Loop1::Yield1(n), iterator)    <=>    "yield 1": { "for 1": iterator, "n": n }
//! ```

use super::Emitter;
use super::options::Stored;
use crate::front::fingerprint;
use crate::machine::graph::{BlockId, Suspension};
use crate::machine::holds::{Held, Part};
use crate::machine::regions::{BODY, Member};
use crate::machine::scopes::{Entry, EntryId};
use crate::machine::variables::{Origin, Variable, VariableId};
use crate::sorted::Map;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::ext::IdentExt;

/// A place where the coroutine can be between two steps.
struct Point {
    name: String,
    /// The state there, as a pattern and as a value, with a `field` for each variable.
    state: TokenStream,
    /// Each variable's name, and the index of its type parameter.
    variables: Map<String, usize>,
}

fn field(index: usize) -> Ident {
    format_ident!("__field{index}")
}

fn codec(index: usize) -> Ident {
    format_ident!("C{index}")
}

/// `leaves` as a balanced tree of pairs.
fn tree(leaves: &[TokenStream]) -> TokenStream {
    match leaves {
        [] => quote!(()),
        [only] => only.clone(),
        _ => {
            let (left, right) = leaves.split_at(leaves.len() / 2);
            let (left, right): (TokenStream, TokenStream) = (tree(left), tree(right));
            quote!((#left, #right))
        }
    }
}

/// The variable's name, before it is told apart from others of that name.
fn stem(variable: &Variable) -> &str {
    match variable.origin {
        Origin::Driven => variable.name.split(' ').next().unwrap_or_default(),
        _ => &variable.name,
    }
}

impl Emitter<'_> {
    /// The variables in scope at `root`, the oldest first.
    fn in_scope(&self, root: BlockId) -> Vec<VariableId> {
        let graph = &self.plan.layout.graph;
        let outward = |it: &EntryId| (*it != EntryId::default()).then(|| graph.scopes.parent(*it));
        let mut variables: Vec<VariableId> =
            std::iter::successors(Some(graph[root].scope), outward)
                .filter_map(|entry| match graph.scopes.entry(entry) {
                    Entry::Variable(id) => Some(*id),
                    _ => None,
                })
                .collect();
        variables.reverse();
        variables
    }

    /// Gives each of `held` its name in a save at `root`.
    fn saved_names(&self, root: BlockId, held: &[&Held]) -> Map<String, usize> {
        let variables = &self.plan.layout.graph.variables;
        let mut ranks: Map<(&str, bool), usize> = Map::new();
        let mut names: Map<String, usize> = Map::new();
        for id in self.in_scope(root) {
            let parts = held.iter().filter(|it| it.variable == id);
            // Temporaries count only while they are held: how many a body has is our own affair.
            let (stem, is_ours): (&str, bool) = match (variables[id].origin, parts.clone().next()) {
                (Origin::Temporary, None) => continue,
                (Origin::Temporary, Some(it)) if it.part == Part::Slot => ("temporary", true),
                (Origin::Temporary, Some(_)) => ("operand", true),
                (origin, _) => (stem(&variables[id]), origin == Origin::Driven),
            };
            let rank: &mut usize = ranks.slot((stem, is_ours));
            *rank += 1;
            let name: String = match (is_ours, *rank) {
                (true, _) => format!("{stem} {rank}"),
                (false, 1) => stem.to_owned(),
                (false, _) => format!("{stem}#{rank}"),
            };
            for held in parts {
                let name: String = match &held.part {
                    Part::Field(syn::Member::Named(it)) => format!("{name}.{}", it.unraw()),
                    Part::Field(syn::Member::Unnamed(it)) => format!("{name}.{}", it.index),
                    Part::Whole | Part::Slot => name.clone(),
                };
                names.insert(name, self.states.parameter_of(held));
            }
        }
        names
    }

    fn point_after(&self, suspension: &Suspension) -> Point {
        let layout = &self.plan.layout;
        let root: BlockId = layout.graph[suspension.jump].to;
        let field = |held: &Held| field(self.states.parameter_of(held)).into_token_stream();
        let mut held: Vec<&Held> = self.plan.carried[root.0].iter().collect();
        let mut state: TokenStream = self
            .states
            .variant(Member::Region(root), held.iter().copied().map(field));
        let levels = layout.enclosing(layout.block_levels[root.0]);
        for level in levels.filter(|it| *it != BODY) {
            let in_place: &[Held] = &self.plan.in_place[level.0];
            let fields = in_place.iter().map(field).chain([state]);
            state = self.states.variant(Member::Level(level), fields);
            held.extend(in_place);
        }
        Point {
            name: format!("yield {}", suspension.number),
            state,
            variables: self.saved_names(root, &held),
        }
    }

    fn points(&self) -> Vec<Point> {
        let layout = &self.plan.layout;
        let is_reached = |it: &&Suspension| layout.graph[it.jump].from.is_some();
        let yields = layout.graph.yields.iter().filter(is_reached);
        let mut points: Vec<Point> = yields.map(|it| self.point_after(it)).collect();
        let mut variables: Map<String, usize> = Map::new();
        for (index, argument) in self.arguments.iter().enumerate() {
            // Only a macro can give two parameters one name.
            let namesakes = self.arguments[..index].iter();
            let name: String = match namesakes.filter(|it| it.name == argument.name).count() {
                0 => argument.name.clone(),
                earlier => format!("{}#{}", argument.name, earlier + 1),
            };
            variables.insert(name, index);
        }
        points.push(Point {
            name: "start".to_owned(),
            state: self.states.start((0..self.arguments.len()).map(field)),
            variables,
        });
        let state: Ident = self.states.name(BODY);
        let mut ends: Vec<(&str, TokenStream)> = vec![
            ("complete", quote!(#state::Complete)),
            ("panicked", quote!(#state::Panicked)),
        ];
        if self.definition.fallible {
            ends.push(("failed", quote!(#state::Failed)));
        }
        points.extend(ends.into_iter().map(|(name, state)| Point {
            name: name.to_owned(),
            state,
            variables: Map::new(),
        }));
        points
    }

    /// Declares the state's `Layout`, and evaluates to it.
    pub(super) fn save_layout(&self, stored: &[Stored]) -> TokenStream {
        let fingerprint: String = format!("{:016x}", self.definition.fingerprint);
        let kinds: Map<usize, TokenStream> = stored
            .iter()
            .map(|it| {
                let (codec, parameter): (Ident, Ident) = (codec(it.index), it.parameter());
                let kind = if it.is_slot {
                    quote!(Kept)
                } else {
                    quote!(Live)
                };
                (it.index, quote!(__coro::save::#kind<#codec, #parameter>))
            })
            .collect();
        let (mut table, mut writes, mut reads): (TokenStream, TokenStream, TokenStream) =
            Default::default();
        for (index, point) in self.points().into_iter().enumerate() {
            let (name, state, names) = (
                &point.name,
                &point.state,
                point.variables.iter().map(|it| &it.0),
            );
            let check: u32 = (fingerprint::hash([fingerprint.as_str(), name]) >> 32) as u32;
            let leaves = |leaf: &dyn Fn(usize) -> TokenStream| {
                tree(&Vec::from_iter(point.variables.iter().map(|it| leaf(it.1))))
            };
            let types: TokenStream = leaves(&|it| kinds.get(&it).to_token_stream());
            let values: TokenStream = leaves(&|it| field(it).into_token_stream());
            table.extend(
                quote!(__coro::save::Point { name: #name, check: #check, variables: &[#(#names),*] },),
            );
            writes.extend(quote!(#state => __writer.write::<#types>(#index, #values),));
            reads.extend(quote!(#index => __reader.read::<#types>().map(|#values| #state),));
        }
        let (state, generics) = (self.states.name(BODY), self.states.generics(BODY));
        let codecs: Vec<Ident> = stored.iter().map(|it| codec(it.index)).collect();
        let declarations = stored.iter().map(Stored::declaration);
        let (values, chosen) = (
            stored.iter().map(Stored::value),
            stored.iter().map(Stored::codec),
        );
        quote! {
            #[allow(dead_code)]
            struct __Layout<#(#codecs),*>(#(#codecs),*);
            #[allow(unreachable_patterns, clippy::all, clippy::pedantic)]
            impl<#(#declarations, #codecs: __coro::save::Codec<#values>),*>
                __coro::save::Layout<#state #generics> for __Layout<#(#codecs),*>
            {
                const FINGERPRINT: &'static str = #fingerprint;
                const POINTS: &'static [__coro::save::Point] = &[#table];
                #[inline]
                fn write<W: __coro::save::Writer>(__state: &#state #generics, __writer: W) -> W::Output {
                    match __state { #writes _ => __coro::never() }
                }
                #[inline]
                fn read<'de, R: __coro::save::Reader<'de>>(__point: usize, __reader: R)
                    -> __coro::save::Result<#state #generics, R::Error>
                {
                    match __point { #reads _ => __coro::never() }
                }
            }
            __Layout(#(#chosen.0),*)
        }
    }
}
