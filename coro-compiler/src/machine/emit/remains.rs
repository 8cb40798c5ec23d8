//! Writes the code for a variable that may have lost a field. See `holds::remains`.
//!
//! ```text
//! if <x.a was moved> { Kept { b: x.b } } else { x }
//! ```

use super::{Emitter, checks, fields};
use crate::machine::graph::{Loss, Taking};
use crate::machine::holds::{Former, Plan, Remains};
use crate::machine::marks;
use crate::machine::variables::VariableId;
use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::Member;

/// The fields of each struct that the stand-ins need.
pub(super) struct StandIns(Vec<Vec<Member>>);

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

impl StandIns {
    pub fn new(plan: &Plan) -> Self {
        let mut structs: Vec<Vec<Member>> = Vec::new();
        for (_, Remains { kept, .. }) in plan.remains.iter() {
            for prefix in kept.iter().flat_map(|it| (0..it.len()).map(|n| &it[..n])) {
                let members: Vec<Member> = steps(kept, prefix);
                if matches!(members[..], [Member::Named(_), ..]) && !structs.contains(&members) {
                    structs.push(members);
                }
            }
        }
        Self(structs)
    }

    fn name(index: usize) -> Ident {
        format_ident!("__Kept{index}")
    }

    pub fn declarations(&self) -> TokenStream {
        let structs = self.0.iter().enumerate();
        structs
            .map(|(index, members)| fields::declaration(&Self::name(index), members))
            .collect()
    }

    /// The stand-in for the part of `variable` at `prefix`.
    fn value(&self, variable: &Ident, kept: &[Vec<Member>], prefix: &[Member]) -> TokenStream {
        let members: Vec<Member> = steps(kept, prefix);
        if members.is_empty() {
            return quote!(#variable #(.#prefix)*);
        }
        let value = |member: &Member| {
            let path: Vec<Member> = prefix.iter().chain([member]).cloned().collect();
            self.value(variable, kept, &path)
        };
        let values: Vec<TokenStream> = members.iter().map(value).collect();
        match self.0.iter().position(|it| *it == members).map(Self::name) {
            Some(name) => quote!(#name { #(#members: #values),* }),
            None => fields::stand_in(&members.iter().zip(values).collect::<Vec<_>>()),
        }
    }
}

/// A copy of the user's tokens, of which the lints say nothing more.
fn as_ours(tokens: TokenStream, bindings: &[&Ident]) -> TokenStream {
    let respan = |token: TokenTree| match token {
        TokenTree::Group(it) => Group::new(it.delimiter(), as_ours(it.stream(), bindings)).into(),
        // The span is part of what these mean.
        TokenTree::Ident(it) if it == "$crate" || bindings.contains(&&it) => it.into(),
        mut other => {
            other.set_span(Span::call_site());
            other
        }
    };
    tokens.into_iter().map(respan).collect()
}

impl Emitter<'_> {
    /// The marker of the type of the field of `loss`, for unreachable code.
    pub(super) fn lost_type(&self, loss: &Loss) -> TokenStream {
        let (marker, path) = (self.names.type_of(loss.variable), &loss.path);
        quote!(__coro::Type::holding(#marker.any() #(.#path)*))
    }

    /// `Yes` if `loss` is a move and `No` if not, for unreachable code.
    pub(super) fn is_moved(&self, loss: &Loss) -> TokenStream {
        let field: TokenStream = self.lost_type(loss);
        match &loss.taking {
            Taking::Value => quote!(#field.__coro_is_moved()),
            Taking::Pattern(pattern) => {
                let (marker, path) = (self.names.type_of(loss.variable), &loss.path);
                let variables = &self.plan.layout.graph.variables;
                let bindings = marks::bindings(pattern).into_iter();
                let names: Vec<&Ident> = bindings.map(|it| &variables[it].ident).collect();
                let pattern: TokenStream =
                    as_ours(marks::without_marks(pattern).to_token_stream(), &names);
                quote!(match #marker.any() #(.#path)* {
                    #[allow(non_snake_case)]
                    #pattern => __coro::No #(.or(__coro::Type::holding(#names).__coro_is_moved()))*,
                    #[allow(unreachable_patterns)]
                    _ => __coro::never(),
                })
            }
            Taking::Method {
                of_option,
                of_result,
            } => {
                let option =
                    of_option.then(|| quote!(.or(#field.__coro_if_option().__coro_is_moved())));
                let result =
                    of_result.then(|| quote!(.or(#field.__coro_if_result().__coro_is_moved())));
                quote!(__coro::No #option #result)
            }
            Taking::ByName => {
                let marker: Ident = self.names.type_of(loss.variable);
                let whole = quote!(__coro::asked::<__coro::family::Any, _>(&#marker.any()));
                quote!(#whole.__coro_unless_pointer(#field.__coro_is_moved()))
            }
        }
    }

    fn either(&self, remains: &Remains, moved: TokenStream, copied: TokenStream) -> TokenStream {
        let losses = &self.plan.layout.graph.losses;
        let answers = remains.losses.iter().map(|it| self.is_moved(&losses[*it]));
        checks::either(quote!(__coro::No #(.or(#answers))*), moved, copied)
    }

    /// What to hand on of `variable`.
    pub(super) fn remains_of(&self, variable: &Ident, remains: &Remains) -> TokenStream {
        let stand_in: TokenStream = self.stand_ins.value(variable, &remains.kept, &[]);
        self.either(
            remains,
            quote!(__answer.if_yes(#stand_in)),
            quote!(__answer.if_no(#variable)),
        )
    }

    /// Follows an assignment to the variable. It drops what is left of the former value, by passing
    /// the new one through it.
    pub(super) fn replace_former(&self, id: VariableId, former: &Former) -> TokenStream {
        let (old, new): (Ident, &Ident) = (
            self.names.former(id),
            &self.plan.layout.graph.variables[id].ident,
        );
        let fields = former.remains.kept.iter().map(|path| {
            let path: TokenStream = quote!(#(.#path)*);
            quote!(#old #path = __answer.if_yes(#new #path); #new #path = __answer.if_yes(#old #path);)
        });
        let whole = quote!(#old = __answer.if_no(#new); #new = __answer.if_no(#old););
        self.either(&former.remains, fields.collect(), whole)
    }
}
