//! Refuses an or-pattern whose alternatives may both match, in a `match` whose guards yield.
//!
//! Rust runs a guard once for each alternative that matches, and the rewritten code runs it once.
//! `(0, _) | (_, 0) if yield_!()` would show the difference, and `0 | 1 if yield_!()` cannot.

use crate::machine::hir::is_capitalised;
use crate::machine::refusal::{Result, refuse};
use crate::syntax::first_span;
use crate::walk::visit::{self, Visit};
use quote::ToTokens;
use syn::{Expr, Lit, Pat};

pub(super) fn refuse_overlap(pattern: &Pat) -> Result<()> {
    let mut finder = Finder(None);
    finder.visit_pat(pattern);
    let problem = "in a `match` whose guards yield, a guard cannot run once for each of these alternatives that matches";
    finder.0.map_or(Ok(()), |it| {
        refuse(first_span(it), problem, "give each an arm of its own")
    })
}

struct Finder<'a>(Option<&'a syn::PatOr>);

impl<'a> Visit<'a> for Finder<'a> {
    fn visit_pat(&mut self, pattern: &'a Pat) {
        if let Pat::Or(alternatives) = pattern {
            let mut cases = alternatives.cases.iter();
            while let Some(one) = cases.next() {
                if !cases.clone().all(|other| are_disjoint(one, other)) {
                    self.0 = Some(alternatives);
                }
            }
        }
        visit::visit_pat(self, pattern);
    }
}

/// What sets an alternative apart from others, if that is evident.
fn constructor(case: &Pat) -> Option<String> {
    let last = |path: &syn::Path| path.segments.last().map(|it| it.ident.to_string());
    match case {
        Pat::Lit(_) => Some(case.to_token_stream().to_string()),
        Pat::Ident(it) if is_capitalised(&it.ident) => Some(it.ident.to_string()),
        Pat::Path(it) => last(&it.path),
        Pat::TupleStruct(it) => last(&it.path),
        Pat::Struct(it) => last(&it.path),
        _ => None,
    }
}

/// The numbers or characters that an alternative covers, if they are literals.
fn interval(case: &Pat) -> Option<(u128, u128)> {
    let value = |literal: &Lit| match literal {
        Lit::Int(it) => it.base10_parse().ok(),
        Lit::Char(it) => Some(u128::from(it.value())),
        Lit::Byte(it) => Some(u128::from(it.value())),
        _ => None,
    };
    let end = |end: &Option<Box<Expr>>, open: u128| match end.as_deref() {
        Some(Expr::Lit(it)) => value(&it.lit),
        Some(_) => None,
        None => Some(open),
    };
    match case {
        Pat::Lit(it) => value(&it.lit).map(|it| (it, it)),
        Pat::Range(it) if it.start.is_some() => {
            let is_open = matches!(it.limits, syn::RangeLimits::HalfOpen(_));
            Some((
                end(&it.start, 0)?,
                end(&it.end, u128::MAX)?.saturating_sub(u128::from(is_open)),
            ))
        }
        _ => None,
    }
}

fn are_disjoint(one: &Pat, other: &Pat) -> bool {
    match (interval(one), interval(other)) {
        (Some(one), Some(other)) => one.1 < other.0 || other.1 < one.0,
        _ => constructor(one)
            .zip(constructor(other))
            .is_some_and(|(one, other)| one != other),
    }
}
