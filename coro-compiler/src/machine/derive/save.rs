//! Describes the state as a save has it: a flat list of points, each with its variables by name.
//!
//! Users' saves depend on these names, so they follow the source alone, as `docs/save-format.md`
//! defines them. Nothing of levels, blocks or variable numbers may show.
//!
//! ```text
//! State::Loop1(Loop1::Yield1(n), iterator)    <=>    "yield 1": { "for 1": iterator, "n": n }
//! ```

use super::stored::{Store, Stored};
use crate::definition::{Definition, Fallibility};
use crate::front::fingerprint;
use crate::machine::cfg::{BlockId, Entry, EntryId, Graph, START};
use crate::machine::hir::{Origin, Site, VariableId};
use crate::machine::loops::BODY;
use crate::machine::ownership::{Held, Part};
use crate::machine::regions::Member;
use crate::sorted::Map;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::ext::IdentExt;

/// A place where the coroutine can be between two steps.
struct Point<'a> {
    name: String,
    /// The state there, as a pattern and as a value, with a `field` for each variable.
    state: TokenStream,
    variables: Map<String, &'a Stored>,
}

fn field(stored: &Stored) -> TokenStream {
    format_ident!("__field{}", stored.index).into_token_stream()
}

/// The type parameter of its codec.
fn codec(stored: &Stored) -> Ident {
    format_ident!("C{}", stored.index)
}

/// `leaves` as a balanced tree of pairs.
fn tree(leaves: &[TokenStream]) -> TokenStream {
    match leaves {
        [] => quote!(()),
        [only] => only.clone(),
        _ => {
            let (left, right) = leaves.split_at(leaves.len() / 2);
            let (left, right) = (tree(left), tree(right));
            quote!((#left, #right))
        }
    }
}

/// The variables in scope at `root`, the oldest first.
fn in_scope(graph: &Graph, root: BlockId) -> Vec<VariableId> {
    let outward = |it: &EntryId| (*it != EntryId::default()).then(|| graph.scopes.parent(*it));
    let entries = std::iter::successors(Some(graph[root].scope), outward);
    let mut variables: Vec<VariableId> =
        (entries.filter_map(|entry| match graph.scopes.entry(entry) {
            Entry::Variable(id) => Some(*id),
            _ => None,
        }))
        .collect();
    variables.reverse();
    variables
}

/// Gives each of `held` its name in a save at `root`.
fn saved_names<'a>(store: &'a Store<'_>, root: BlockId, held: &[&Held]) -> Map<String, &'a Stored> {
    let graph = &store.layout.regions.graph;
    let mut ranks: Map<(&str, bool), usize> = Map::new();
    let mut names = Map::new();
    for id in in_scope(graph, root) {
        let (variable, held) = (
            &graph.tables.variables[id],
            held.iter().find(|it| it.variable == id),
        );
        // Operands count only while they are held: how many a body has is our own affair.
        let (stem, is_ours) = match (variable.origin, held) {
            (Origin::Operand, None) | (Origin::Temporary(_) | Origin::Outer, _) => continue,
            (Origin::Operand, Some(it)) if it.part == Part::Slot => ("temporary", true),
            (Origin::Operand, Some(_)) => ("operand", true),
            (Origin::Iterator, _) => ("for", true),
            (Origin::Delegate, _) => ("yield_from", true),
            _ => (variable.name.as_str(), false),
        };
        let rank = ranks.slot((stem, is_ours));
        *rank += 1;
        let name = match (is_ours, *rank) {
            (true, _) => format!("{stem} {rank}"),
            (false, 1) => stem.to_owned(),
            (false, _) => format!("{stem}#{rank}"),
        };
        for (stored, path) in held.map(|it| store.parts(it)).unwrap_or_default() {
            let steps = path.iter().map(|step| match step {
                syn::Member::Named(it) => format!(".{}", it.unraw()),
                syn::Member::Unnamed(it) => format!(".{}", it.index),
            });
            names.insert(name.clone() + &steps.collect::<String>(), stored);
        }
    }
    names
}

fn point_after<'a>(store: &'a Store<'_>, root: BlockId, site: &Site) -> Point<'a> {
    let (layout, regions) = (store.layout, &store.layout.regions);
    let levels = regions
        .enclosing(regions.block_levels[root.0])
        .filter(|it| *it != BODY);
    let (mut held, mut state): (Vec<&Held>, Option<TokenStream>) = (Vec::new(), None);
    // From the inside out, each variant holds the one before it.
    for member in [Member::Region(root)]
        .into_iter()
        .chain(levels.map(Member::Level))
    {
        held.extend(layout.held_by(member));
        let fields = layout
            .held_by(member)
            .iter()
            .map(|it| store.spell(it, false, &field));
        let fields = fields.chain(state).collect();
        state = layout
            .has_enum(regions.owner(member))
            .then(|| store.states.variant(member, fields));
    }
    Point {
        name: format!("yield {}", site.number),
        state: state.unwrap_or_default(),
        variables: saved_names(store, root, &held),
    }
}

fn points<'a>(definition: &Definition, store: &'a Store<'_>) -> Vec<Point<'a>> {
    let graph = &store.layout.regions.graph;
    let yields = graph
        .yields
        .iter()
        .map(|(exit, site)| point_after(store, graph.target(*exit), site));
    let mut points: Vec<Point<'_>> = yields.collect();
    let arguments = &graph.tables.arguments;
    let variables = arguments.iter().enumerate().map(|(index, argument)| {
        // Only a macro can give two parameters one name.
        let name = match arguments[..index]
            .iter()
            .filter(|it| it.name == argument.name)
            .count()
        {
            0 => argument.name.clone(),
            earlier => format!("{}#{}", argument.name, earlier + 1),
        };
        (name, &store.all[index])
    });
    points.push(Point {
        name: "start".to_owned(),
        state: store.states.variant(
            Member::Region(START),
            store.all[..arguments.len()].iter().map(field).collect(),
        ),
        variables: variables.collect(),
    });
    let failed = (definition.fallibility != Fallibility::Never).then(|| ("failed", quote!(Failed)));
    let ends = [
        ("complete", quote!(Complete)),
        ("panicked", quote!(Panicked)),
    ]
    .into_iter()
    .chain(failed);
    points.extend(ends.map(|(name, variant)| Point {
        name: name.to_owned(),
        state: quote!(__State::#variant),
        variables: Map::new(),
    }));
    points
}

/// Declares the state's `Layout`, and evaluates to it.
pub(super) fn describe(definition: &Definition, store: &Store<'_>) -> TokenStream {
    let fingerprint = format!("{:016x}", definition.fingerprint);
    let kind = |stored: &Stored| {
        let (codec, parameter) = (codec(stored), stored.parameter());
        match stored.is_slot {
            true => quote!(__coro::save::Kept<#codec, #parameter>),
            false => quote!(__coro::save::Live<#codec, #parameter>),
        }
    };
    let (mut table, mut writes, mut reads) =
        (TokenStream::new(), TokenStream::new(), TokenStream::new());
    for (
        index,
        Point {
            name,
            state,
            variables,
        },
    ) in points(definition, store).into_iter().enumerate()
    {
        let check = (fingerprint::hash([fingerprint.as_str(), &name]) >> 32) as u32;
        let leaves = |leaf: &dyn Fn(&Stored) -> TokenStream| {
            tree(&Vec::from_iter(variables.iter().map(|(_, it)| leaf(it))))
        };
        let (types, values, names) = (
            leaves(&kind),
            leaves(&field),
            variables.iter().map(|(name, _)| name),
        );
        table.extend(
            quote!(__coro::save::Point { name: #name, check: #check, variables: &[#(#names),*] },),
        );
        writes.extend(quote!(#state => __writer.write::<#types>(#index, #values),));
        reads.extend(quote!(#index => __reader.read::<#types>().map(|#values| #state),));
    }
    let (state, codecs): (TokenStream, Vec<Ident>) =
        (store.state_type(), store.all.iter().map(codec).collect());
    let declarations = store.all.iter().map(Stored::declaration);
    let (values, chosen) = (
        store.all.iter().map(Stored::value),
        store.all.iter().map(Stored::codec),
    );
    quote! {
        #[allow(dead_code)]
        struct __Layout<#(#codecs),*>(#(#codecs),*);
        #[allow(unreachable_patterns, clippy::all, clippy::pedantic)]
        impl<#(#declarations, #codecs: __coro::save::Codec<#values>),*> __coro::save::Layout<#state> for __Layout<#(#codecs),*> {
            const FINGERPRINT: &'static str = #fingerprint;
            const POINTS: &'static [__coro::save::Point] = &[#table];
            #[inline]
            fn write<W: __coro::save::Writer>(__state: &#state, __writer: W) -> W::Output {
                match __state { #writes _ => __coro::never() }
            }
            #[inline]
            fn read<'de, R: __coro::save::Reader<'de>>(__point: usize, __reader: R) -> __coro::save::Result<#state, R::Error> {
                match __point { #reads _ => __coro::never() }
            }
        }
        __Layout(#(#chosen.0),*)
    }
}
