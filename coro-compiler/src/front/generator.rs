//! The closure in `generator!`: parses it, and makes a `Definition` whose types are inferred.

use super::choice::Kind;
use super::interface::Interface;
use super::options::Options;
use super::survey::Survey;
use super::types;
use super::values::tail_gives_value;
use crate::definition::{Captures, Definition, Fallibility, Parameter, Source};
use proc_macro2::{Ident, Span};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::spanned::Spanned;
use syn::{Block, Error, Expr, ExprClosure, Pat, ReturnType, Stmt, Token, Type, token};

pub(crate) struct Generator {
    pub asyncness: Option<Span>,
    pub captures: Captures,
    /// The closure's opening `|`.
    pub span: Span,
    pub parameter: Option<Pat>,
    pub output: ReturnType,
    pub body: Block,
}

impl Generator {
    /// Whether `input` is past the options, so that it must be the closure.
    pub fn follows_options(input: ParseStream<'_>) -> bool {
        let is_option: bool = input.peek(Ident::peek_any)
            && (input.peek2(Token![,]) || input.peek2(Token![=]) || input.peek2(token::Paren));
        let is_closure: bool =
            input.peek(Token![move]) || input.peek(Token![async]) || input.peek(Token![static]);
        // A forgotten comma is reported as such.
        let lacks_comma: bool =
            input.peek(syn::Ident) && (input.peek2(Token![|]) || input.peek2(Token![move]));
        !is_option && (is_closure || !lacks_comma)
    }

    pub fn define(
        &mut self,
        options: &Options,
        survey: &Survey,
        kind: Kind,
    ) -> syn::Result<Definition> {
        let (pattern, written): (Option<Pat>, Option<Type>) = match self.parameter.take() {
            None => (None, Some(types::unit())),
            Some(Pat::Type(typed)) => (Some(*typed.pat), Some(*typed.ty)),
            Some(pattern) => (Some(pattern), None),
        };
        let gives_value: bool = survey.returns_value || tail_gives_value(&self.body, true);
        let may_give_value: bool = survey.returns_operand || tail_gives_value(&self.body, false);
        let fallibility = match &self.output {
            ReturnType::Default if !gives_value => {
                survey.fallibility(options.yield_type.as_ref().unwrap_or(&types::inferred()))?
            }
            _ => Fallibility::Never,
        };
        // A macro's hidden exit alone is no reason to take the body's last expression for `()`.
        let fallibility = match fallibility {
            Fallibility::Maybe if may_give_value && !survey.suggests_an_exit => Fallibility::Never,
            other => other,
        };
        let fallible = fallibility != Fallibility::Never;
        let return_type: Type = match &self.output {
            ReturnType::Type(_, ty) => (**ty).clone(),
            // An endless loop must not be left to fall back to `!`.
            ReturnType::Default if fallible || !may_give_value => types::unit(),
            ReturnType::Default => types::inferred(),
        };
        let may_yield = survey.yields() || fallible || survey.calls_other_macros;
        let yield_type: Type = match &options.yield_type {
            Some(ty) => ty.clone(),
            None if may_yield => types::inferred(),
            None => types::unit(),
        };
        let mut interface: Interface = Interface {
            resume_type: written.clone().unwrap_or_else(types::inferred),
            yield_type,
            return_type,
            loans: Vec::new(),
        };
        // Elsewhere an elided lifetime is inferred, and is the same at every resume.
        if kind == Kind::Machine && options.boxed.is_none() {
            interface.lend(true);
        }
        Ok(Definition {
            name: "generator!".to_owned(),
            span: self.span,
            parameters: Vec::from_iter(pattern.map(|pattern| Parameter {
                pattern,
                ty: written,
                source: Source::Resume,
            })),
            captures: self.captures,
            resume_type: types::in_body(&interface.resume_type),
            yield_type: types::in_body(&interface.yield_type),
            return_type: types::in_body(&interface.return_type),
            loans: interface.loans,
            fallibility,
            strictness: None,
            warns_of_fallback: false,
            inquiry: Default::default(),
            is_boxed: options.boxed.is_some(),
            lends: options.lend.is_some(),
            linked_item: None,
            can_add_a_lifetime: false,
            identity: None,
            clone: options.clone.is_some(),
            serde: options.serde.is_some(),
            provenance: Default::default(),
            body: std::mem::replace(&mut self.body, types::empty_block()),
        })
    }
}

impl Parse for Generator {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        if input.peek(Token![static]) {
            return Err(input.error("write `pinned,` in place of `static`"));
        }
        let ahead = input.fork();
        ahead.parse::<Option<Token![async]>>()?;
        ahead.parse::<Option<Token![move]>>()?;
        if !ahead.peek(Token![|]) {
            return Err(
                ahead.error("`generator!` takes a closure, as in `generator!(|| { yield 1; })`")
            );
        }
        let closure: ExprClosure = input.parse()?;
        input.parse::<Option<Token![,]>>()?;
        if !input.is_empty() {
            return Err(input.error("the closure comes last: put options before it"));
        }
        let mut parameters = closure.inputs.into_iter();
        let parameter: Option<Pat> = parameters.next();
        if let Some(extra) = parameters.next() {
            let message: &str = "a generator is resumed with one value: \
                                 join the parameters, as in `|(a, b): (A, B)|`";
            return Err(Error::new_spanned(extra, message));
        }
        let body: Block = match *closure.body {
            Expr::Block(it) if it.label.is_none() && it.attrs.is_empty() => it.block,
            // The braces take the user's edition, which decides when temporaries are dropped.
            other => Block {
                brace_token: token::Brace(other.span()),
                stmts: vec![Stmt::Expr(other, None)],
            },
        };
        Ok(Self {
            asyncness: closure.asyncness.map(|it| it.span),
            captures: closure.capture.map_or(Captures::Borrow, |_| Captures::Move),
            span: closure.or1_token.span,
            parameter,
            output: closure.output,
            body,
        })
    }
}
