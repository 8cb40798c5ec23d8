//! The two ways to write a coroutine, parsed.

use super::choice::Kind;
use super::function::Function;
use super::generator::Generator;
use super::options::Options;
use super::survey::Survey;
use crate::definition::Definition;
use crate::walk::visit_mut::VisitMut;
use proc_macro2::{Span, TokenStream};
use syn::Block;
use syn::parse::{ParseStream, Parser};

/// A coroutine as the user wrote it.
#[derive(Clone, Debug)]
pub enum Input {
    /// `#[coro::coroutine(options)] item`
    Function {
        /// What is inside the attribute's parentheses.
        options: TokenStream,
        /// The function, without that attribute.
        item: TokenStream,
    },
    /// The arguments of `coro::generator!`.
    Generator(TokenStream),
}

pub(crate) enum Form {
    Function(Box<Function>),
    Generator(Box<Generator>),
}

impl Form {
    pub fn parse_function(options: TokenStream, item: TokenStream) -> syn::Result<(Options, Self)> {
        let function: Function = syn::parse2(item)?;
        let options: Options =
            (|input: ParseStream<'_>| Options::parse(input, |_| false)).parse2(options)?;
        Ok((options, Self::Function(Box::new(function))))
    }

    pub fn parse_generator(tokens: TokenStream) -> syn::Result<(Options, Self)> {
        let both = |input: ParseStream<'_>| -> syn::Result<(Options, Self)> {
            let options: Options = Options::parse(input, Generator::follows_options)?;
            Ok((options, Self::Generator(input.parse()?)))
        };
        both.parse2(tokens)
    }

    /// `None` for a trait method that has only a signature.
    pub fn body(&self) -> Option<&Block> {
        match self {
            Self::Function(function) => function.body.as_ref(),
            Self::Generator(generator) => Some(&generator.body),
        }
    }

    /// Where `async` is written.
    pub fn asyncness(&self) -> Option<Span> {
        match self {
            Self::Function(function) => function.signature.asyncness.map(|it| it.span),
            Self::Generator(generator) => generator.asyncness,
        }
    }

    /// Visits the parameters, the return type and the body.
    pub fn visit(&mut self, visitor: &mut dyn VisitMut) {
        match self {
            Self::Function(function) => {
                visitor.visit_signature_mut(&mut function.signature);
                if let Some(body) = &mut function.body {
                    visitor.visit_block_mut(body);
                }
            }
            Self::Generator(generator) => {
                if let Some(parameter) = &mut generator.parameter {
                    visitor.visit_pat_mut(parameter);
                }
                if let syn::ReturnType::Type(_, output) = &mut generator.output {
                    visitor.visit_type_mut(output);
                }
                visitor.visit_block_mut(&mut generator.body);
            }
        }
    }

    /// Moves the body and the parameters' patterns out into a [`Definition`].
    pub fn define(
        &mut self,
        options: &Options,
        survey: &Survey,
        kind: Kind,
    ) -> syn::Result<Definition> {
        match self {
            Self::Function(function) => function.define(options, survey, kind),
            Self::Generator(generator) => generator.define(options, survey, kind),
        }
    }
}
