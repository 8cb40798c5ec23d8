//! Rewrites a boxed state machine so that it hands its boxed children to its resumer.
//!
//! The result is an ordinary `Definition`, so the state machine back end knows nothing of this.
//!
//! ```text
//! yield_!(v)             =>  resumed(yield_!(Signal::item(v)))
//! yield_from!(c, first)  =>  yield_from!(Operand::new(c).__coro_link(), Some(first))
//! ```

use crate::definition::{Definition, Parameter, Source};
use crate::front::types;
use crate::kinds::closure::first_input;
use crate::kinds::delegate;
use crate::syntax::{
    Operator, binding, ends_in_separator, is_nested_coroutine, leading_macro_call, macro_name,
    refilled,
};
use crate::walk::visit_mut::{self, VisitMut};
use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::{Expr, Macro, Pat, Stmt, Token, Type, parse_quote};

pub(super) fn linked(definition: &Definition, marker: &TokenStream) -> Definition {
    let Definition {
        resume_type,
        yield_type,
        ..
    } = definition;
    let mut linked: Definition = definition.clone();
    let signal: TokenStream =
        quote!(::coro::__private::Signal::<'_, #yield_type, #resume_type, #marker>);
    linked.yield_type = parse_quote!(#signal);
    linked.linked_item = Some(yield_type.clone());
    linked.resume_type = parse_quote!(::core::option::Option<#resume_type>);
    Linker {
        signal,
        marker,
        definition,
    }
    .visit_block_mut(&mut linked.body);
    unwrap_first_input(&mut linked);
    linked
}

/// The resume parameter becomes a `let`. So do those after it, to be dropped before it still.
fn unwrap_first_input(definition: &mut Definition) {
    let is_resume = |parameter: &Parameter| matches!(parameter.source, Source::Resume);
    let mut statements: Vec<Stmt> = Vec::new();
    for parameter in definition
        .parameters
        .iter_mut()
        .skip_while(|it| !is_resume(it))
    {
        let (name, value): (Ident, Expr) = match &parameter.source {
            Source::Argument(name) => (name.clone(), parse_quote!(#name)),
            Source::Resume => {
                let name: Ident = first_input();
                (
                    name.clone(),
                    parse_quote!(::coro::__private::resumed(#name)),
                )
            }
        };
        let pattern: Pat = std::mem::replace(&mut parameter.pattern, binding(name.clone(), None));
        let ty: Type = parameter.ty.clone().unwrap_or_else(types::inferred);
        match pattern {
            Pat::Ident(_) => statements.push(local(pattern, &ty, value)),
            Pat::Wild(_) => statements.push(local(binding(name, None), &ty, value)),
            _ => {
                let whole: Pat = binding(name.clone(), Some(Token![mut](Span::call_site())));
                statements.push(local(whole, &ty, value));
                statements.push(local(pattern, &types::inferred(), parse_quote!(#name)));
            }
        }
        if is_resume(parameter) {
            parameter.ty = Some(parse_quote!(::core::option::Option<#ty>));
        }
    }
    definition.body.stmts.splice(0..0, statements);
}

/// `let pattern: ty = value;`
fn local(pattern: Pat, ty: &Type, value: Expr) -> Stmt {
    let mut statement: Stmt = parse_quote!(let _: _ = #value;);
    if let Stmt::Local(syn::Local {
        pat: Pat::Type(typed),
        ..
    }) = &mut statement
    {
        (*typed.pat, *typed.ty) = (pattern, ty.clone());
    }
    statement
}

struct Linker<'a> {
    signal: TokenStream,
    marker: &'a TokenStream,
    definition: &'a Definition,
}

impl Linker<'_> {
    /// `None` if the operands are malformed, which the back end reports.
    fn operator(&self, name: &Ident, operands: &TokenStream) -> Option<TokenStream> {
        let Self {
            signal,
            marker,
            definition,
        } = self;
        let resume_type = &definition.resume_type;
        let parse = Punctuated::<Expr, Token![,]>::parse_terminated;
        if Operator::named(name) == Some(Operator::YieldFrom)
            && definition.may_drop_inputs()
            && let Ok(written) = parse.parse2(operands.clone())
            && let [child] = Vec::from_iter(written).as_slice()
        {
            let child = delegate::resumable(definition, &child.to_token_stream(), false);
            return Some(self.tokens(&delegate::with_no_first_input(&child)));
        }
        let operands: Vec<Expr> = parse
            .parse2(self.tokens(operands))
            .ok()?
            .into_iter()
            .collect();
        let or_unit =
            |operand: Option<&Expr>| operand.map_or(quote!(()), ToTokens::to_token_stream);
        let span: Span = Span::call_site().located_at(name.span());
        match (Operator::named(name)?, operands.as_slice()) {
            (Operator::Yield, [] | [_]) => {
                let value: TokenStream = or_unit(operands.first());
                Some(
                    quote_spanned!(span=> ::coro::__private::resumed(#name!(#signal::item(#value)))),
                )
            }
            (Operator::YieldFrom, [child] | [child, _]) => {
                let first: TokenStream = or_unit(operands.get(1));
                let child = delegate::resumable(definition, &child.to_token_stream(), true);
                Some(quote_spanned! {span=>
                    #name!(
                        ::coro::__private::Operand::<_, #marker>::new(#child).__coro_link(),
                        ::core::option::Option::<#resume_type>::Some(#first)
                    )
                })
            }
            _ => None,
        }
    }

    fn call(&self, call: &Macro) -> Option<Expr> {
        Operator::called_by(call)?;
        syn::parse2(self.operator(macro_name(call)?, &call.tokens)?).ok()
    }

    /// Rewrites the operators among a macro's arguments.
    fn tokens(&self, tokens: &TokenStream) -> TokenStream {
        let tokens: Vec<TokenTree> = tokens.clone().into_iter().collect();
        let mut output: TokenStream = TokenStream::new();
        let mut index: usize = 0;
        while let Some(token) = tokens.get(index) {
            let is_qualified: bool = ends_in_separator(&tokens[..index]);
            let call: Option<(&Ident, &Group)> = leading_macro_call(&tokens[index..]);
            let whole: Option<TokenStream> = call.and_then(|(name, operands)| {
                let as_written = || tokens[index..index + 3].iter().cloned().collect();
                match Operator::named(name) {
                    Some(_) if !is_qualified => Some(
                        self.operator(name, &operands.stream())
                            .unwrap_or_else(as_written),
                    ),
                    _ => is_nested_coroutine(name).then(as_written),
                }
            });
            index += if whole.is_some() { 3 } else { 1 };
            output.extend(whole.unwrap_or_else(|| match token {
                TokenTree::Group(group) => refilled(group, self.tokens(&group.stream())).into(),
                other => other.clone().into(),
            }));
        }
        output
    }
}

impl VisitMut for Linker<'_> {
    fn visit_stmt_mut(&mut self, statement: &mut Stmt) {
        if let Stmt::Macro(it) = statement
            && let Some(expr) = self.call(&it.mac)
        {
            let attributes: &[syn::Attribute] = &it.attrs;
            // In a block, a call needs no `;` after it, like the braced macro that it may replace.
            let expr: Expr = match it.semi_token {
                Some(_) => parse_quote!(#(#attributes)* #expr),
                None => parse_quote!(#(#attributes)* { #expr }),
            };
            *statement = Stmt::Expr(expr, it.semi_token);
        } else {
            visit_mut::visit_stmt_mut(self, statement);
        }
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        if let Expr::Macro(it) = expr
            && let Some(linked) = self.call(&it.mac)
        {
            *expr = linked;
        } else {
            visit_mut::visit_expr_mut(self, expr);
        }
    }

    fn visit_item_mut(&mut self, _: &mut syn::Item) {}

    fn visit_macro_mut(&mut self, call: &mut Macro) {
        if Operator::called_by(call).is_none() && !macro_name(call).is_some_and(is_nested_coroutine)
        {
            call.tokens = self.tokens(&call.tokens);
        }
    }
}
