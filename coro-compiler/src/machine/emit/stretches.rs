//! Cuts a very long level into stretches, one after another.
//!
//! Each member of a level nests what precedes it one block deeper, and rustc overflows its stack on
//! a thousand. A jump to a later stretch leaves its value in a variable, where that stretch finds it.

use super::{Emitter, names};
use crate::machine::regions::{LevelId, Member};
use crate::sorted::{Map, Set};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::Lifetime;

const MOST_NESTED: usize = 48;

/// The progress of writing one level.
#[derive(Clone, Default)]
pub(super) struct Stretches {
    /// The stretch of each group of members, by its first.
    indices: Map<Member, usize>,
    current: usize,
    /// The members that an earlier stretch jumps to.
    awaited: Set<Member>,
}

impl Stretches {
    pub fn new(followers: &[Vec<Member>]) -> Self {
        let indices = followers
            .iter()
            .enumerate()
            .map(|(index, group)| (group[0], index / MOST_NESTED));
        Self {
            indices: indices.collect(),
            ..Self::default()
        }
    }
}

/// The block to break out of in order to get to `member`.
pub(super) fn label(member: Member) -> Lifetime {
    match member {
        Member::Region(root) => names::block_label(root),
        Member::Level(level) => names::label("enter", level.0),
    }
}

fn mailbox(member: Member) -> Ident {
    format_ident!("{}_value", label(member).ident)
}

fn next_stretch(level: LevelId) -> Ident {
    format_ident!("__stretch{}", level.0)
}

impl Emitter<'_> {
    /// The jump that hands `value` to a later member.
    pub(super) fn forward(&mut self, member: Member, value: TokenStream) -> TokenStream {
        let level: LevelId = self.states.owner(member);
        let stretches: &mut Stretches = &mut self.stretches[level.0];
        let Some(&index) = stretches
            .indices
            .get(&member)
            .filter(|it| **it > stretches.current)
        else {
            let label: Lifetime = label(member);
            return quote!(break #label #value);
        };
        stretches.awaited.insert(member);
        let (mailbox, next, leave) = (
            mailbox(member),
            next_stretch(level),
            names::label("stretch", level.0),
        );
        quote!({ #mailbox = __coro::Some(#value); #next = #index; break #leave })
    }

    /// `first`, and then each of `followers`.
    pub(super) fn with_followers(
        &mut self,
        level: LevelId,
        first: TokenStream,
        followers: &[Vec<Member>],
    ) -> TokenStream {
        if followers.len() <= MOST_NESTED {
            return followers
                .iter()
                .fold(first, |code, group| self.follow(level, code, group));
        }
        let (next, leave): (Ident, Lifetime) =
            (next_stretch(level), names::label("stretch", level.0));
        let mut first: Option<TokenStream> = Some(first);
        let mut written: TokenStream = TokenStream::new();
        for (index, groups) in followers.chunks(MOST_NESTED).enumerate() {
            let stretches: &mut Stretches = &mut self.stretches[level.0];
            stretches.current = index;
            let awaited = groups
                .iter()
                .map(|group| group[0])
                .filter(|it| stretches.awaited.contains(it));
            let (labels, mailboxes): (Vec<Lifetime>, Vec<Ident>) =
                awaited.map(|it| (label(it), mailbox(it))).unzip();
            let opening: TokenStream = first.take().unwrap_or_else(|| {
                quote! {
                    if #next != #index { break #leave }
                    #(if let __coro::Some(__value) = #mailboxes { break #labels __value })*
                    __coro::never()
                }
            });
            let code: TokenStream = groups
                .iter()
                .fold(opening, |code, group| self.follow(level, code, group));
            written.extend(quote!(#leave: { #code };));
        }
        let mailboxes = self.stretches[level.0]
            .awaited
            .iter()
            .map(|it| mailbox(*it));
        quote!(let mut #next: usize = 0; #(let mut #mailboxes = __coro::None;)* #written __coro::never())
    }
}
