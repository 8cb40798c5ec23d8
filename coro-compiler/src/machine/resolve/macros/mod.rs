//! Resolves macro calls. Ours and std's are parsed, so that their arguments are ordinary operands.
//!
//! ```text
//! format!("{a} {}", b)    =>    Macro(Format) with the operands "{a} {}", b and a = a
//! ```
//!
//! Any other macro keeps its tokens, and `opaque` says what they may do.

mod opaque;

pub(super) use opaque::LocalMacro;

use super::Resolver;
use super::format::captured_names;
use super::scope::identifier;
use crate::machine::hir::{Expr, Kind, MacroCall, Operation, Operator, Site, Yield};
use crate::std_macros::StdMacro;
use crate::syntax::{self, first_span};
use proc_macro2::{Ident, Span};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Lit, Macro, Pat, Token};

/// The arguments of one of std's macros, each with its name if it has one.
#[derive(Default)]
struct Arguments {
    list: Vec<(Option<Ident>, syn::Expr)>,
    is_repeat: bool,
}

impl Resolver<'_> {
    pub(super) fn macro_call(&mut self, call: Macro, is_statement: bool) -> Expr {
        let span = match (&call.path.leading_colon, call.path.segments.first()) {
            (None, Some(first)) => first.ident.span(),
            _ => first_span(&call.path),
        };
        let is_local =
            (call.path.get_ident()).is_some_and(|it| self.scope.local_macro(it).is_some());
        let parsed = match (syntax::Operator::called_by(&call), StdMacro::at(&call.path)) {
            _ if is_local => None,
            (Some(syntax::Operator::Yield), _) => return self.suspension(&call, false, span),
            (Some(syntax::Operator::YieldFrom), _) => return self.suspension(&call, true, span),
            (_, None) => None,
            (_, Some(StdMacro::Inert)) => return opaque::inert(call, span),
            (_, Some(StdMacro::Matches)) => {
                let test = call.parse_body_with(parse_matches).ok();
                test.map(|it| self.expr(it))
            }
            (_, Some(kind)) => {
                let parser = |input: ParseStream<'_>| parse_arguments(input, kind);
                let arguments = parser.parse2(call.tokens.clone()).ok();
                arguments.map(|it| self.std_macro(call.clone(), kind, it, span))
            }
        };
        parsed.unwrap_or_else(|| self.opaque(call, is_statement, span))
    }

    fn suspension(&mut self, call: &Macro, delegates: bool, span: Span) -> Expr {
        self.yields += 1;
        let site = Site {
            number: self.yields,
            own_call: None,
            span,
        };
        let parsed = call.parse_body_with(Punctuated::<syn::Expr, Token![,]>::parse_terminated);
        let operands = parsed.unwrap_or_else(|error| {
            self.fail(error.span(), &error.to_string());
            Punctuated::new()
        });
        match (delegates, operands.len()) {
            (false, 0 | 1) | (true, 1 | 2) => {}
            (false, _) => self.fail(
                span,
                "`yield_!` takes one value: to yield several, make a tuple",
            ),
            (true, _) => self.fail(
                span,
                "write `yield_from!(coroutine)` or `yield_from!(coroutine, first_input)`",
            ),
        }
        let mut operands = operands.into_iter();
        let value = operands.next().map(|it| self.expr(it));
        let first_input = operands.next().map(|it| self.expr(it));
        let kind = match delegates {
            true => Kind::Delegate(Box::new((Yield { value, site }, first_input))),
            false => Kind::Yield(Box::new(Yield { value, site })),
        };
        Expr::new(kind, span)
    }

    fn std_macro(&mut self, mac: Macro, kind: StdMacro, arguments: Arguments, span: Span) -> Expr {
        let template = kind.format_position().and_then(|it| arguments.list.get(it));
        let template = match template {
            Some((
                _,
                syn::Expr::Lit(syn::ExprLit {
                    lit: Lit::Str(it), ..
                }),
            )) => Some(it.clone()),
            _ => None,
        };
        let (mut names, mut operands) = (Vec::new(), Vec::new());
        for (name, argument) in arguments.list {
            names.push(name);
            operands.push(self.expr(argument));
        }
        let written = operands.len();
        for (name, span) in template.iter().flat_map(|it| {
            let names = captured_names(&it.value()).into_iter();
            names.map(|name| (name, it.span()))
        }) {
            if !names.iter().flatten().any(|it| it.unraw() == name)
                && let Some(ident) = identifier(&name, span)
                && let Some(id) = self.scope.lookup(&name, span)
            {
                names.push(Some(ident));
                operands.push(self.scope.value(id, span));
            }
        }
        let call = MacroCall {
            kind,
            names,
            written,
            is_repeat: arguments.is_repeat,
        };
        let attrs = Vec::new();
        let operation = Operation {
            operator: Operator::Macro(Box::new(call)),
            syntax: Box::new(syn::Expr::Macro(syn::ExprMacro { attrs, mac })),
            operands,
        };
        Expr::new(Kind::Operation(operation), span)
    }
}

fn parse_arguments(input: ParseStream<'_>, kind: StdMacro) -> syn::Result<Arguments> {
    let mut arguments = Arguments::default();
    while !input.is_empty() {
        let count = arguments.list.len();
        let is_named = kind.format_position().is_some_and(|it| count > it)
            && input.peek(Ident::peek_any)
            && input.peek2(Token![=])
            && !input.peek2(Token![==]);
        let mut name = None;
        if is_named {
            name = Some(Ident::parse_any(input)?);
            input.parse::<Token![=]>()?;
        }
        arguments.list.push((name, input.parse()?));
        if kind == StdMacro::Vec && count == 0 && input.peek(Token![;]) {
            input.parse::<Token![;]>()?;
            arguments.is_repeat = true;
        } else if !input.is_empty() {
            input.parse::<Token![,]>()?;
        }
    }
    Ok(arguments)
}

/// Parses the arguments of `matches!` as the `match` that they stand for.
fn parse_matches(input: ParseStream<'_>) -> syn::Result<syn::Expr> {
    let scrutinee: syn::Expr = input.parse()?;
    input.parse::<Token![,]>()?;
    let mut test: syn::ExprMatch = syn::parse_quote!(match () {
        _ => true,
        _ => false,
    });
    *test.expr = scrutinee;
    test.arms[0].pat = Pat::parse_multi_with_leading_vert(input)?;
    if let Some(keyword) = input.parse::<Option<Token![if]>>()? {
        test.arms[0].guard = Some((keyword, input.parse()?));
    }
    input.parse::<Option<Token![,]>>()?;
    Ok(syn::Expr::Match(test))
}
