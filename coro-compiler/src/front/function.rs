//! A function under the attribute: parses it, splits it into a signature and a `Definition`, and
//! puts it together again.
//!
//! ```text
//! fn f((a, b): Pair, #[resume] r: R) -> T { body }
//! fn f(__coro_argument0: Pair) -> Wrapper<.., R, Y, T> { coroutine }
//! ```

use super::choice::Kind;
use super::interface::Interface;
use super::options::Options;
use super::survey::Survey;
use super::types;
use super::values::tail_gives_value;
use crate::definition::{Captures, Definition, Fallibility, Identity, Parameter, Source};
use crate::syntax::binding;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::spanned::Spanned;
use syn::{
    AttrStyle, Attribute, Block, Error, FnArg, Meta, Pat, PatType, Receiver, ReturnType, Signature,
    Token, Type, TypeParamBound, Visibility, braced, token,
};

pub(crate) struct Function {
    /// Outer and inner.
    pub attributes: Vec<Attribute>,
    pub visibility: Visibility,
    pub signature: Signature,
    pub body: Option<Block>,
    /// The types as the rewritten signature spells them. `define` fills it in.
    pub interface: Interface,
}

impl Function {
    /// Parses up to the body.
    pub fn parse_head(input: ParseStream<'_>) -> syn::Result<Self> {
        let attributes: Vec<Attribute> = input.call(Attribute::parse_outer)?;
        let visibility: Visibility = input.parse()?;
        if !starts_signature(input) {
            return Err(input.error(
                "`#[coro::coroutine]` goes on a function: for a closure, write `coro::generator!(|| ..)`",
            ));
        }
        Ok(Self {
            attributes,
            visibility,
            signature: input.parse()?,
            body: None,
            interface: Interface::default(),
        })
    }

    pub fn define(
        &mut self,
        options: &Options,
        survey: &Survey,
        kind: Kind,
    ) -> syn::Result<Definition> {
        self.check_qualifiers()?;
        let needs_feature = |it: &&Attribute| it.path().is_ident("target_feature");
        if let (Some(_), Some(found)) = (&options.serde, self.attributes.iter().find(needs_feature))
        {
            let message: &str = "`serde` cannot go with `target_feature`: \
                                 a load would run the body on a processor that may lack it";
            return Err(Error::new_spanned(found, message));
        }
        let (parameters, resume_type): (Vec<Parameter>, Option<Type>) = self.take_parameters()?;
        let return_type: Option<Type> = match &self.signature.output {
            ReturnType::Default => None,
            ReturnType::Type(_, ty) => Some((**ty).clone()),
        };
        let yield_type: Type = options.yield_type.clone().unwrap_or_else(types::unit);
        self.check_return_type(survey)?;
        let fallibility = match return_type {
            Some(_) => Fallibility::Never,
            None => survey.fallibility(&yield_type)?,
        };
        let interface: Interface = Interface {
            resume_type: resume_type.unwrap_or_else(types::unit),
            yield_type,
            return_type: return_type.unwrap_or_else(types::unit),
            loans: Vec::new(),
        };
        self.interface = interface.in_signature(&self.signature, kind, options)?;
        self.signature.asyncness = None;

        let mut body: Block = types::empty_block();
        if let Some(written) = &mut self.body {
            body.brace_token = written.brace_token;
            body.stmts = std::mem::take(&mut written.stmts);
        }
        Ok(Definition {
            name: self.signature.ident.unraw().to_string(),
            span: self.signature.ident.span(),
            parameters,
            captures: Captures::None,
            resume_type: types::in_body(&self.interface.resume_type),
            yield_type: types::in_body(&self.interface.yield_type),
            return_type: types::in_body(&self.interface.return_type),
            loans: self.interface.loans.clone(),
            fallibility,
            strictness: None,
            warns_of_fallback: false,
            inquiry: Default::default(),
            is_boxed: options.boxed.is_some(),
            lends: options.lend.is_some(),
            linked_item: None,
            can_add_a_lifetime: options.boxed.is_none()
                && (self.signature.receiver().is_none()
                    || !matches!(self.visibility, Visibility::Inherited)),
            identity: options.boxed.is_none().then(|| identity(&self.signature)),
            clone: options.clone.is_some(),
            serde: options.serde.is_some(),
            provenance: Default::default(),
            body,
        })
    }

    /// The function with another return type, and `statements` as its body if it has one.
    pub fn rewritten(&self, output: &TokenStream, statements: &TokenStream) -> TokenStream {
        let (outer, inner): (Vec<&Attribute>, Vec<&Attribute>) = self
            .attributes
            .iter()
            .partition(|it| matches!(it.style, AttrStyle::Outer));
        let visibility: &Visibility = &self.visibility;
        let signature: Signature = Signature {
            output: ReturnType::Type(
                Token![->](self.signature.ident.span()),
                Box::new(Type::Verbatim(output.clone())),
            ),
            ..self.signature.clone()
        };
        let mut tokens: TokenStream = quote!(#(#outer)* #visibility #signature);
        match &self.body {
            // The user's own braces keep the function theirs, for lints such as `dead_code`.
            Some(body) => body
                .brace_token
                .surround(&mut tokens, |it| it.extend(quote!(#(#inner)* #statements))),
            None => Token![;](self.signature.paren_token.span.close()).to_tokens(&mut tokens),
        }
        tokens
    }

    /// Refuses `-> impl Iterator` on a body that gives no value.
    fn check_return_type(&self, survey: &Survey) -> syn::Result<()> {
        let ReturnType::Type(_, ty) = &self.signature.output else {
            return Ok(());
        };
        let is_iterator = |bound: &TypeParamBound| matches!(bound, TypeParamBound::Trait(it) if it.path.segments.last().is_some_and(|last| last.ident == "Iterator"));
        if matches!(&**ty, Type::ImplTrait(it) if it.bounds.iter().any(is_iterator))
            && !(survey.returns_operand || survey.calls_other_macros)
            && self
                .body
                .as_ref()
                .is_some_and(|it| !tail_gives_value(it, false))
        {
            let message: &str = "the return type is what the coroutine completes with, and the \
                attribute makes the iterator: remove this, and give the item as `yield = T`";
            return Err(Error::new_spanned(ty, message));
        }
        Ok(())
    }

    fn check_qualifiers(&self) -> syn::Result<()> {
        let signature: &Signature = &self.signature;
        if let Some(constness) = &signature.constness {
            let message: &str = "a coroutine cannot be a `const fn`: remove `const`";
            return Err(Error::new(constness.span, message));
        }
        if let Some(abi) = &signature.abi
            && abi.name.as_ref().is_none_or(|name| name.value() != "Rust")
        {
            let message: &str = "a coroutine is a Rust value, which a foreign caller cannot use: \
                                 remove `extern`, and resume it from another function";
            return Err(Error::new_spanned(abi, message));
        }
        match &signature.variadic {
            Some(dots) => Err(Error::new_spanned(dots, "a coroutine cannot be variadic")),
            None => Ok(()),
        }
    }

    /// Leaves plain names in the signature, and no resume parameter. Also gives that one's type.
    fn take_parameters(&mut self) -> syn::Result<(Vec<Parameter>, Option<Type>)> {
        let mut parameters: Vec<Parameter> = Vec::new();
        let mut resume_type: Option<Type> = None;
        for mut input in std::mem::take(&mut self.signature.inputs) {
            let attributes: &mut Vec<Attribute> = attributes_of(&mut input);
            let marker: Option<Attribute> = take_resume_marker(attributes)?;
            // The pattern moves into the body, where only the function's lint levels reach it.
            self.attributes.extend(attributes.extract_if(.., |it| {
                it.path().is_ident("allow") || it.path().is_ident("expect")
            }));
            match (marker, &mut input) {
                (None, FnArg::Receiver(receiver)) => parameters.push(take_receiver(receiver)),
                (None, FnArg::Typed(typed)) => {
                    parameters.push(take_pattern(typed, parameters.len()))
                }
                (Some(marker), FnArg::Receiver(_)) => {
                    let message: &str =
                        "`self` is passed by the call: put `#[resume]` on another parameter";
                    return Err(Error::new_spanned(marker, message));
                }
                (Some(marker), FnArg::Typed(_)) if resume_type.is_some() => {
                    let message: &str = "only one parameter can be `#[resume]`: \
                                         join them, as in `#[resume] (a, b): (A, B)`";
                    return Err(Error::new_spanned(marker, message));
                }
                (Some(_), FnArg::Typed(typed)) => {
                    resume_type = Some((*typed.ty).clone());
                    parameters.push(Parameter {
                        pattern: (*typed.pat).clone(),
                        ty: Some(types::in_body(&typed.ty)),
                        source: Source::Resume,
                    });
                    continue;
                }
            }
            self.signature.inputs.push(input);
        }
        Ok((parameters, resume_type))
    }
}

impl Parse for Function {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let mut function: Self = Self::parse_head(input)?;
        if input.parse::<Option<Token![;]>>()?.is_none() {
            let contents;
            let brace_token: token::Brace = braced!(contents in input);
            function
                .attributes
                .extend(contents.call(Attribute::parse_inner)?);
            let stmts: Vec<syn::Stmt> = contents.call(Block::parse_within)?;
            function.body = Some(Block { brace_token, stmts });
        }
        Ok(function)
    }
}

fn identity(signature: &Signature) -> Identity {
    let types = signature.generics.type_params().map(|it| {
        let name = &it.ident;
        Some(quote!(::core::marker::PhantomData<#name>))
    });
    let constants = signature.generics.const_params().map(|it| {
        let name = &it.ident;
        matches!(&it.ty, Type::Path(ty) if ty.path.is_ident("usize")).then(|| quote!([(); #name]))
    });
    Identity {
        generics: (types.chain(constants))
            .map(|it| it.map(Type::Verbatim))
            .collect(),
    }
}

fn starts_signature(input: ParseStream<'_>) -> bool {
    let ahead = input.fork();
    ahead.parse::<Option<Token![const]>>().is_ok()
        && ahead.parse::<Option<Token![async]>>().is_ok()
        && ahead.parse::<Option<Token![unsafe]>>().is_ok()
        && ahead.parse::<Option<syn::Abi>>().is_ok()
        && ahead.peek(Token![fn])
}

pub(super) fn attributes_of(input: &mut FnArg) -> &mut Vec<Attribute> {
    match input {
        FnArg::Receiver(receiver) => &mut receiver.attrs,
        FnArg::Typed(typed) => &mut typed.attrs,
    }
}

pub(super) fn is_resume_marker(attribute: &Attribute) -> bool {
    attribute.path().is_ident("resume")
}

fn take_resume_marker(attributes: &mut Vec<Attribute>) -> syn::Result<Option<Attribute>> {
    match attributes.extract_if(.., |it| is_resume_marker(it)).last() {
        Some(marker) if !matches!(marker.meta, Meta::Path(_)) => {
            Err(Error::new_spanned(marker, "`#[resume]` takes no arguments"))
        }
        marker => Ok(marker),
    }
}

fn take_receiver(receiver: &Receiver) -> Parameter {
    let name = Ident::new("self", receiver.self_token.span);
    let mutability = receiver.mutability.filter(|_| receiver.reference.is_none());
    Parameter {
        pattern: binding(name.clone(), mutability),
        ty: Some((*receiver.ty).clone()),
        source: Source::Argument(name),
    }
}

fn take_pattern(typed: &mut PatType, position: usize) -> Parameter {
    let name: Ident = match &*typed.pat {
        Pat::Ident(it) if it.by_ref.is_none() && it.subpat.is_none() => it.ident.clone(),
        other => {
            let span: Span = Span::mixed_site().located_at(other.span());
            format_ident!("__coro_argument{position}", span = span)
        }
    };
    Parameter {
        pattern: std::mem::replace(&mut *typed.pat, binding(name.clone(), None)),
        ty: Some(types::in_body(&typed.ty)),
        source: Source::Argument(name),
    }
}
