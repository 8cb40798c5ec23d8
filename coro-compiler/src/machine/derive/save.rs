//! Describes the state as a save has it: a flat list of points, each with its variables by name.
//!
//! Users' saves depend on these names, so they follow the source alone, as `docs/save-format.md`
//! defines them. Nothing of levels, blocks or variable numbers may show.
//!
//! ```text
//! State::Loop1(Loop1::Yield1(n), iterator)    <=>    "yield 1": { "for 1": iterator, "n": n }
//! ```

use super::fingerprints;
use super::stored::{Store, Stored};
use crate::definition::{Definition, Fallibility};
use crate::machine::cfg::{BlockId, Entry, EntryId, Graph, START};
use crate::machine::hir::{Origin, Site, VariableId};
use crate::machine::ownership::{Held, Part, Possession};
use crate::machine::regions::Member;
use crate::sorted::Map;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::ext::IdentExt;

/// A place where the coroutine can be between two steps.
pub(super) struct Point<'a> {
    pub place: Place,
    /// The state there as a pattern, with a `field` for each variable.
    pattern: TokenStream,
    /// The same as a value, which takes each variable out of its `field`.
    value: TokenStream,
    pub variables: Map<String, Saved<'a>>,
    /// The names of the variables in scope that it does not hold, and that have nothing to drop.
    pub spare: Vec<String>,
}

#[derive(Clone, Copy)]
pub(super) enum Place {
    /// With its rank in the text, from 1.
    Yield(usize),
    /// The start or one of the ends, by its name.
    Fixed(&'static str),
}

pub(super) struct Saved<'a> {
    pub stored: &'a Stored,
    pub source: Source<'a>,
}

/// What in the source a saved value is.
#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    /// The variable in scope that has this name, after this many older ones in the body.
    Declared(&'a str, usize),
    /// All or a part of the parameter at this index, which has no name.
    Parameter(usize),
    Operand,
    /// Any other value that has no name.
    Unnamed,
    /// An argument, a capture, an iterator or a delegate: its name in the save says which.
    Evident,
}

/// What the argument or the variable that messages call `name` is, if that is `parameter N`.
fn parameter(name: &str) -> Option<Source<'_>> {
    let number: usize = name.strip_prefix("parameter ")?.parse().ok()?;
    Some(Source::Parameter(number - 1))
}

fn field(stored: &Stored) -> TokenStream {
    format_ident!("__field{}", stored.index).into_token_stream()
}

fn taken(stored: &Stored) -> TokenStream {
    let field = field(stored);
    match stored.is_slot {
        true => quote!(__coro::save::kept(#field)),
        false => quote!(__coro::save::live(#field)),
    }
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

/// Gives each of `held` its name in a save at `root`, and lists the spare names there.
fn saved_names<'a>(
    store: &'a Store<'_>,
    root: BlockId,
    held: &[&Held],
) -> (Map<String, Saved<'a>>, Vec<String>) {
    let graph = &store.layout.regions.graph;
    let mut ranks: Map<(&str, bool), usize> = Map::new();
    let (mut names, mut spare) = (Map::new(), Vec::new());
    let captures = || {
        graph
            .tables
            .arguments
            .iter()
            .filter(|it| it.capture.is_some())
    };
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
        let source = match variable.origin {
            Origin::Iterator | Origin::Delegate => Source::Evident,
            Origin::Operand => Source::Operand,
            Origin::Written if captures().any(|it| it.capture == Some(id)) => Source::Evident,
            Origin::Written => {
                let captured = captures().filter(|it| it.name == stem).count();
                Source::Declared(stem, rank.saturating_sub(captured + 1))
            }
            _ => parameter(stem).unwrap_or(Source::Unnamed),
        };
        // One that has been moved may have a destructor, which a saved value would never run.
        let possession = store.layout.holdings.possessions.get(&(id, root));
        if held.is_none()
            && variable.origin != Origin::Delegate
            && possession != Some(&Possession::Moved)
        {
            spare.push(name.clone());
        }
        for (stored, path) in held.map(|it| store.parts(it)).unwrap_or_default() {
            let steps = path.iter().map(|step| match step {
                syn::Member::Named(it) => format!(".{}", it.unraw()),
                syn::Member::Unnamed(it) => format!(".{}", it.index),
            });
            names.insert(
                name.clone() + &steps.collect::<String>(),
                Saved { stored, source },
            );
        }
    }
    (names, spare)
}

fn point_after<'a>(store: &'a Store<'_>, root: BlockId, site: &Site) -> Point<'a> {
    let state = |leaf: &dyn Fn(&Stored) -> TokenStream| {
        (store.states).state_at(root, &mut |it| store.spell(it, false, leaf))
    };
    let members = store.states.members_at(root);
    let held: Vec<&Held> = members.flat_map(|it| store.layout.held_by(it)).collect();
    let (variables, spare) = saved_names(store, root, &held);
    Point {
        place: Place::Yield(site.number),
        pattern: state(&field),
        value: state(&taken),
        variables,
        spare,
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
        let source = parameter(&argument.name).unwrap_or(Source::Evident);
        let stored = &store.all[index];
        (name, Saved { stored, source })
    });
    let start = |leaf: fn(&Stored) -> TokenStream| {
        let fields = store.all[..arguments.len()].iter().map(leaf).collect();
        store.states.variant(Member::Region(START), fields)
    };
    points.push(Point {
        place: Place::Fixed("start"),
        pattern: start(field),
        value: start(taken),
        variables: variables.collect(),
        spare: Vec::new(),
    });
    let failed = (definition.fallibility != Fallibility::Never).then(|| ("failed", quote!(Failed)));
    let ends = [
        ("complete", quote!(Complete)),
        ("panicked", quote!(Panicked)),
    ]
    .into_iter()
    .chain(failed);
    points.extend(ends.map(|(name, variant)| Point {
        place: Place::Fixed(name),
        pattern: quote!(__State::#variant),
        value: quote!(__State::#variant),
        variables: Map::new(),
        spare: Vec::new(),
    }));
    points
}

/// Declares the state's `Layout`, and evaluates to it.
pub(super) fn describe(definition: &Definition, store: &Store<'_>) -> TokenStream {
    let kind = |stored: &Stored| {
        let (codec, parameter) = (codec(stored), stored.parameter());
        match stored.is_slot {
            true => quote!(__coro::save::Kept<#codec, #parameter>),
            false => quote!(__coro::save::Live<#codec, #parameter>),
        }
    };
    let points = points(definition, store);
    let (mut writes, mut reads) = (TokenStream::new(), TokenStream::new());
    for (index, point) in points.iter().enumerate() {
        let leaves = |leaf: &dyn Fn(&Stored) -> TokenStream| {
            tree(&Vec::from_iter(
                point.variables.iter().map(|(_, it)| leaf(it.stored)),
            ))
        };
        let (types, fields, pattern, value) =
            (leaves(&kind), leaves(&field), &point.pattern, &point.value);
        writes.extend(quote!(#pattern => __writer.write::<#types>(#index, #fields),));
        reads.extend(quote!(#index => __reader.read::<#types>(|#fields| #value),));
    }
    let constants = fingerprints::constants(&definition.provenance, &points);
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
            #constants
            #[inline]
            fn write<W: __coro::save::Writer>(__state: &#state, __writer: W) -> W::Output {
                match __state { #writes _ => __coro::never() }
            }
            #[inline]
            fn read<'de, R: __coro::save::Reader<'de, #state>>(__point: usize, __reader: R) -> R::Output {
                match __point { #reads _ => __coro::never() }
            }
        }
        __Layout(#(#chosen.0),*)
    }
}
