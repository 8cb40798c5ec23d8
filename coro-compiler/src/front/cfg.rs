//! Resolves `#[cfg]` and `#[cfg_attr]` in the body and on parameters.
//!
//! They reach a macro unevaluated. rustc does evaluate an item's own attributes before it calls an
//! attribute macro, so one more macro call answers every predicate at once:
//!
//! ```text
//! #[::coro::__private::configured((options) (function))]
//! #[cfg_attr(unix, holds(unix))] #[cfg_attr(test, holds(test))]
//! fn probe() {}
//! ```

use super::form::{Form, Input};
use crate::sorted::Set;
use crate::syntax::{is_punct, takes_expressions};
use crate::walk::visit_mut::{self, VisitMut};
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use std::cell::RefCell;
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Attribute, Block, Expr, Meta, Token};

/// Removes what is configured out, and every `cfg` and `cfg_attr` from what stays.
pub(crate) fn resolve(form: &mut Form, holds: &dyn Fn(&TokenStream) -> bool) {
    form.visit(&mut Resolver {
        holds,
        changed: false,
    });
}

pub(crate) fn resolve_signature(
    signature: &mut syn::Signature,
    holds: &dyn Fn(&TokenStream) -> bool,
) {
    Resolver {
        holds,
        changed: false,
    }
    .visit_signature_mut(signature);
}

/// The second macro call, if `form` has any predicate. `form` is then of no further use.
pub(crate) fn ask_rustc(form: &mut Form, input: &Input) -> Option<TokenStream> {
    let (seen, predicates) = (RefCell::new(Set::new()), RefCell::new(Vec::new()));
    // Answering yes reaches every predicate that any other answers could.
    resolve(form, &|predicate| {
        if seen.borrow_mut().insert(predicate.to_string()) {
            predicates.borrow_mut().push(predicate.clone());
        }
        true
    });
    let predicates: Vec<TokenStream> = predicates.into_inner();
    let probe: TokenStream = quote!(#(#[cfg_attr(#predicates, holds(#predicates))])* fn probe() {});
    (!predicates.is_empty()).then(|| match input {
        Input::Function { options, item } => {
            quote!(#[::coro::__private::configured((#options) (#item))] #probe)
        }
        Input::Generator(tokens) => quote!({ #[::coro::__private::configured((#tokens))] #probe }),
    })
}

/// The predicates that rustc found to hold.
pub(crate) struct Answers(Set<String>);

impl Answers {
    /// Takes apart the call that [`ask_rustc`] made.
    pub fn read(arguments: TokenStream, probe: TokenStream) -> syn::Result<(Input, Self)> {
        let input: Input = match arguments.clone().into_iter().collect::<Vec<_>>().as_slice() {
            [TokenTree::Group(tokens)] => Input::Generator(tokens.stream()),
            [TokenTree::Group(options), TokenTree::Group(item)] => Input::Function {
                options: options.stream(),
                item: item.stream(),
            },
            _ => {
                return Err(syn::Error::new_spanned(
                    arguments,
                    "only generated code calls this",
                ));
            }
        };
        let attributes: Vec<Attribute> = syn::parse2::<syn::ItemFn>(probe)?.attrs;
        let lists = attributes
            .iter()
            .filter_map(|it| it.meta.require_list().ok());
        Ok((input, Self(lists.map(|it| key(&it.tokens)).collect())))
    }

    pub fn holds(&self, predicate: &TokenStream) -> bool {
        self.0.contains(&key(predicate))
    }
}

/// A predicate's text, whatever white space and invisible groups it has gained on its way.
fn key(tokens: &TokenStream) -> String {
    let each = tokens.clone().into_iter().map(|token| match token {
        TokenTree::Group(it) if it.delimiter() == proc_macro2::Delimiter::None => key(&it.stream()),
        TokenTree::Group(it) => format!("({})", key(&it.stream())),
        other => other.to_string(),
    });
    each.collect()
}

struct Resolver<'a> {
    holds: &'a dyn Fn(&TokenStream) -> bool,
    changed: bool,
}

impl Resolver<'_> {
    /// Resolves the attributes, and says whether what they are on stays.
    fn keeps(&mut self, attributes: &mut Vec<Attribute>) -> bool {
        let mut pending: Vec<Attribute> = std::mem::take(attributes);
        pending.reverse();
        while let Some(attribute) = pending.pop() {
            match &attribute.meta {
                Meta::List(list) if list.path.is_ident("cfg") => {
                    self.changed = true;
                    if !(self.holds)(&split_predicate(&list.tokens).0) {
                        return false;
                    }
                }
                Meta::List(list) if list.path.is_ident("cfg_attr") => {
                    let (predicate, rest): (TokenStream, TokenStream) =
                        split_predicate(&list.tokens);
                    let Ok(metas) = Punctuated::<Meta, Token![,]>::parse_terminated.parse2(rest)
                    else {
                        attributes.push(attribute);
                        continue;
                    };
                    self.changed = true;
                    if (self.holds)(&predicate) {
                        let unwrapped = metas.into_iter().rev();
                        pending.extend(unwrapped.map(|meta| Attribute {
                            meta,
                            ..attribute.clone()
                        }));
                    }
                }
                _ => attributes.push(attribute),
            }
        }
        true
    }

    /// As [`Self::keeps`], for a node of many variants: syn gives no common access to their
    /// attributes, but visits those first.
    fn keeps_node(&mut self, visit: impl FnOnce(&mut OuterAttributes<'_>)) -> bool {
        let mut kept: bool = true;
        visit(&mut OuterAttributes(Some(&mut |attributes| {
            kept = self.keeps(attributes)
        })));
        kept
    }

    fn retain<T>(
        &mut self,
        list: &mut Punctuated<T, Token![,]>,
        keeps: impl Fn(&mut Self, &mut T) -> bool,
    ) {
        let mut pairs: Vec<_> = std::mem::take(list).into_pairs().collect();
        pairs.retain_mut(|pair| keeps(self, pair.value_mut()));
        list.extend(pairs);
    }

    fn retain_operands(&mut self, list: &mut Punctuated<Expr, Token![,]>) {
        self.retain(list, |this, it| {
            this.keeps_node(|outer| outer.visit_expr_mut(it))
        });
    }
}

/// Hands the first list of attributes that it meets to a function.
struct OuterAttributes<'a>(Option<Action<'a>>);

type Action<'a> = &'a mut dyn FnMut(&mut Vec<Attribute>);

impl VisitMut for OuterAttributes<'_> {
    fn visit_attributes_mut(&mut self, attributes: &mut Vec<Attribute>) {
        if let Some(action) = self.0.take() {
            action(attributes);
        }
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        match expr {
            _ if self.0.is_none() => {}
            // On such a statement, syn gives the attributes to the leftmost operand.
            Expr::Assign(it) if it.attrs.is_empty() => self.visit_expr_mut(&mut it.left),
            Expr::Binary(it) if it.attrs.is_empty() => self.visit_expr_mut(&mut it.left),
            Expr::Cast(it) if it.attrs.is_empty() => self.visit_expr_mut(&mut it.expr),
            _ => visit_mut::visit_expr_mut(self, expr),
        }
    }
}

impl VisitMut for Resolver<'_> {
    fn visit_block_mut(&mut self, block: &mut Block) {
        block
            .stmts
            .retain_mut(|it| self.keeps_node(|outer| outer.visit_stmt_mut(it)));
        visit_mut::visit_block_mut(self, block);
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Array(it) => self.retain_operands(&mut it.elems),
            Expr::Call(it) => self.retain_operands(&mut it.args),
            Expr::MethodCall(it) => self.retain_operands(&mut it.args),
            Expr::Tuple(it) => self.retain_operands(&mut it.elems),
            Expr::Match(it) => it.arms.retain_mut(|arm| self.keeps(&mut arm.attrs)),
            Expr::Struct(it) => self.retain(&mut it.fields, |this, it| this.keeps(&mut it.attrs)),
            Expr::Closure(it) => self.retain(&mut it.inputs, |this, it| {
                this.keeps_node(|outer| outer.visit_pat_mut(it))
            }),
            _ => {}
        }
        visit_mut::visit_expr_mut(self, expr);
    }

    fn visit_pat_mut(&mut self, pattern: &mut syn::Pat) {
        if let syn::Pat::Struct(pattern) = pattern {
            self.retain(&mut pattern.fields, |this, it| this.keeps(&mut it.attrs));
        }
        visit_mut::visit_pat_mut(self, pattern);
    }

    fn visit_signature_mut(&mut self, signature: &mut syn::Signature) {
        self.retain(&mut signature.inputs, |this, it| {
            this.keeps_node(|outer| outer.visit_fn_arg_mut(it))
        });
        visit_mut::visit_signature_mut(self, signature);
    }

    /// An item is emitted as written, so rustc resolves what is inside it.
    fn visit_item_mut(&mut self, _: &mut syn::Item) {}

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        if !takes_expressions(call) || !call.tokens.to_string().contains("cfg") {
            return;
        }
        let operands =
            |input: ParseStream<'_>| Punctuated::<Expr, Token![,]>::parse_terminated(input);
        let mut name: Vec<TokenTree> = call.tokens.clone().into_iter().collect();
        let rest = name.split_off(super::names::leading(&name).map_or(0, |it| it.1));
        if let Ok(mut operands) = operands.parse2(rest.into_iter().collect()) {
            let changed_before: bool = std::mem::take(&mut self.changed);
            self.retain_operands(&mut operands);
            operands.iter_mut().for_each(|it| self.visit_expr_mut(it));
            if self.changed {
                call.tokens = quote!(#(#name)* #operands);
            }
            self.changed |= changed_before;
        }
    }
}

/// What comes before and after the first comma.
fn split_predicate(tokens: &TokenStream) -> (TokenStream, TokenStream) {
    let mut tokens = tokens.clone().into_iter();
    let predicate: TokenStream = tokens
        .by_ref()
        .take_while(|it| !is_punct(it, ','))
        .collect();
    (predicate, tokens.collect())
}
