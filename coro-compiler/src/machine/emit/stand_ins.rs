//! Prints the stand-ins for a variable that may have lost a field. See `ownership::partial`.
//!
//! A stand-in has the same fields as the variable, so `x.b` works on either:
//!
//! ```text
//! if <x.a was moved> { Kept { b: x.b } } else { x }
//! ```

use super::questions::Asked;
use super::{Emitter, names, unreachable};
use crate::machine::hir::VariableId;
use crate::machine::layout::Layout;
use crate::machine::ownership::{Part, Remains};
use crate::machine::questions::Condition;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::Member;

/// No tuple is this long: the index is a mistake, which rustc will report.
const LONGEST_TUPLE: u32 = 1000;

/// The fields of each struct that the stand-ins need.
pub(in crate::machine) struct StandIns(Vec<Vec<Member>>);

/// The different steps that `paths` take after `prefix`.
fn steps(paths: &[Vec<Member>], prefix: &[Member]) -> Vec<Member> {
    let mut steps: Vec<Member> = Vec::new();
    for path in paths {
        if let Some([step, ..]) = path.strip_prefix(prefix)
            && !steps.contains(step)
        {
            steps.push(step.clone());
        }
    }
    steps
}

fn name(index: usize) -> Ident {
    names::ours(&format!("__Kept{index}"))
}

/// A tuple with `values` at the indices of `members`, and `()` at the others.
fn tuple(members: &[Member], values: &[TokenStream]) -> TokenStream {
    let index = |member: &Member| match member {
        Member::Unnamed(it) => Some(it.index),
        Member::Named(_) => None,
    };
    let last = members.iter().filter_map(index).max().unwrap_or_default();
    let elements = (0..=last.min(LONGEST_TUPLE)).map(|at| {
        let found = members.iter().position(|it| index(it) == Some(at));
        found.map_or(quote!(()), |it| values[it].clone())
    });
    quote!((#(#elements,)*))
}

impl StandIns {
    pub(super) fn new(layout: &Layout) -> Self {
        let mut structs: Vec<Vec<Member>> = Vec::new();
        for held in layout.holdings.held.iter().flatten() {
            let Part::Remains(remains) = &held.part else {
                continue;
            };
            for prefix in remains
                .kept
                .iter()
                .flat_map(|it| (0..it.len()).map(|n| &it[..n]))
            {
                let members = steps(&remains.kept, prefix);
                if matches!(members[..], [Member::Named(_), ..]) && !structs.contains(&members) {
                    structs.push(members);
                }
            }
        }
        Self(structs)
    }

    pub(super) fn declarations(&self) -> TokenStream {
        let declaration = |(index, members): (usize, &Vec<Member>)| {
            let types: Vec<Ident> = (0..members.len())
                .map(|it| names::ours(&format!("T{it}")))
                .collect();
            let name = name(index);
            quote! {
                #[allow(dead_code, non_snake_case)]
                #[derive(::core::clone::Clone)]
                struct #name<#(#types),*> { #(#members: #types),* }
            }
        };
        self.0.iter().enumerate().map(declaration).collect()
    }

    /// The stand-in for the part at `prefix`, as a value or a pattern, or with `is_type` as a type.
    /// `leaf` gives each of the `kept` fields.
    pub fn spell(
        &self,
        kept: &[Vec<Member>],
        prefix: &[Member],
        is_type: bool,
        leaf: &dyn Fn(&[Member]) -> TokenStream,
    ) -> TokenStream {
        let members = steps(kept, prefix);
        let part = |member: &Member| {
            self.spell(
                kept,
                &[prefix, std::slice::from_ref(member)].concat(),
                is_type,
                leaf,
            )
        };
        let parts: Vec<TokenStream> = members.iter().map(part).collect();
        match self.0.iter().position(|it| *it == members).map(name) {
            _ if members.is_empty() => leaf(prefix),
            Some(name) if is_type => quote!(#name<#(#parts),*>),
            Some(name) => quote!(#name { #(#members: #parts),* }),
            None => tuple(&members, &parts),
        }
    }
}

impl Emitter<'_> {
    /// Runs `yes` or `no`, by `condition`, whose answer both can name as `__answer`. The other begins
    /// with a call that returns an empty type, so the borrow checker skips it.
    fn either(&self, condition: &Condition, yes: TokenStream, no: TokenStream) -> TokenStream {
        let mut asked = Asked::default();
        let (answer, statements) = (self.formula(condition, &mut asked), asked.statements);
        let tie = unreachable(quote!(#statements __answer.is_type_of(&#answer);));
        quote!({
            let __answer = __coro::Type::INFERRED;
            #tie
            if __answer.holds() { __answer.prove(); #yes } else { __answer.disprove(); #no }
        })
    }

    /// What to hand on of `variable`.
    pub(super) fn remains(&self, variable: &TokenStream, remains: &Remains) -> TokenStream {
        let stand_in = self.stand_ins.spell(
            &remains.kept,
            &[],
            false,
            &|path| quote!(#variable #(.#path)*),
        );
        match remains.condition {
            Condition::Yes => stand_in,
            _ => self.either(
                &remains.condition,
                quote!(__answer.if_yes(#stand_in)),
                quote!(__answer.if_no(#variable)),
            ),
        }
    }

    /// Follows an assignment to the variable. It drops what is left of the former value, by passing
    /// the new one through it.
    pub(super) fn replace_former(&self, id: VariableId, remains: &Remains) -> TokenStream {
        let (old, new) = (self.names.former(id), &self.variables[id].ident);
        let fields = remains.kept.iter().map(|path| {
            let path = quote!(#(.#path)*);
            quote!(#old #path = __answer.if_yes(#new #path); #new #path = __answer.if_yes(#old #path);)
        });
        let whole = quote!(#old = __answer.if_no(#new); #new = __answer.if_no(#old););
        self.either(&remains.condition, fields.collect(), whole)
    }
}
