//! Chooses how a coroutine runs, and refuses options and bodies that cannot run that way.

use super::form::Form;
use super::options::Options;
use super::survey::Survey;
use super::types;
use crate::definition::{Definition, Fallibility, Source};
use crate::environment::Features;
use proc_macro2::{Ident, Span};
use quote::ToTokens;
use std::fmt;
use syn::{Error, Type};

/// How a coroutine runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A state machine made by this compiler, or the future that it falls back to.
    Machine,
    /// A future made by rustc, resumed in place.
    Pinned,
    /// A closure on a stack of its own.
    Stackful,
    /// A future made by rustc, polled as a stream.
    Stream,
}

/// Why a coroutine is of its [`Kind`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Reason {
    /// Nothing asks for another kind than a state machine.
    Default,
    /// The option here asks for it.
    Option(Span),
    /// The body is declared `async` here.
    Async(Span),
    /// The yield here is inside a closure.
    YieldInClosure(Span),
    /// The body uses `yielder!()` here.
    Yielder(Span),
}

impl fmt::Display for Kind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Machine => "state machine",
            Self::Pinned => "pinned",
            Self::Stackful => "stackful",
            Self::Stream => "stream",
        })
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Default => "it is the default",
            Self::Option(_) => "an option asks for it",
            Self::Async(_) => "the body is `async`",
            Self::YieldInClosure(_) => "a yield is inside a closure",
            Self::Yielder(_) => "the body uses `yielder!()`",
        })
    }
}

pub(crate) fn choose(
    options: &Options,
    form: &Form,
    survey: &Survey,
    features: Features,
) -> syn::Result<(Kind, Reason)> {
    let asyncness: Option<Ident> = form.asyncness().map(|span| Ident::new("async", span));
    check_pairs(options, &asyncness)?;
    check_features(options, &asyncness, features)?;
    let needs_a_stack = (survey.yielder.map(Reason::Yielder))
        .or(survey.yield_in_closure.map(Reason::YieldInClosure));
    let choice: (Kind, Reason) = match (&options.stackful, needs_a_stack) {
        (Some(word), _) => (Kind::Stackful, Reason::Option(word.span())),
        (None, Some(reason)) => {
            check_stack(options, &asyncness, reason)?;
            (Kind::Stackful, reason)
        }
        (None, None) => match (
            &asyncness,
            options.pinned.as_ref().or(options.lend.as_ref()),
        ) {
            (Some(word), _) => (Kind::Stream, Reason::Async(word.span())),
            (None, Some(word)) => (Kind::Pinned, Reason::Option(word.span())),
            (None, None) => (Kind::Machine, Reason::Default),
        },
    };
    check_awaits(survey, choice.0)?;
    Ok(choice)
}

fn check_pairs(options: &Options, asyncness: &Option<Ident>) -> syn::Result<()> {
    let boxed: Option<Ident> = options.boxed.as_ref().map(|it| it.word.clone());
    let refuse = |first: &Option<Ident>, second: &Option<Ident>, why: &str| match (first, second) {
        (Some(first), Some(second)) => {
            let message: String =
                format!("`{first}` cannot go with `{second}`: {why}; remove one of them");
            Err(Error::new(first.span(), message))
        }
        _ => Ok(()),
    };
    for other in [
        &options.machine,
        &options.stackful,
        &boxed,
        &options.clone,
        &options.serde,
    ] {
        refuse(
            &options.lend,
            other,
            "a lending coroutine runs where its caller has pinned it",
        )?;
    }
    let len = options.len.as_ref().map(|(word, _)| word.clone());
    refuse(
        &len,
        &options.lend,
        "a lending coroutine has no `size_hint`",
    )?;
    if asyncness.is_none() {
        refuse(
            &len,
            &boxed,
            "`Boxed` is one type for coroutines of any length",
        )?;
    }
    for (copying, verb) in [(&options.clone, "cloned"), (&options.serde, "saved")] {
        for other in [&options.pinned, &options.stackful, asyncness] {
            refuse(
                copying,
                other,
                &format!("only a state machine can be {verb}"),
            )?;
        }
        refuse(
            copying,
            &boxed,
            &format!("the box hides the state that would be {verb}"),
        )?;
    }
    for other in [&options.pinned, &options.stackful, asyncness] {
        refuse(
            &options.machine,
            other,
            "they are different kinds of coroutine",
        )?;
    }
    refuse(
        &options.pinned,
        &options.stackful,
        "a stack may already borrow its own locals",
    )?;
    refuse(
        &options.pinned,
        asyncness,
        "a stream may already borrow its own locals",
    )?;
    refuse(
        &options.stackful,
        asyncness,
        "a stream has no stack of its own",
    )?;
    refuse(
        &sendable(options),
        &options.stackful,
        "a stack cannot move to another thread",
    )
}

fn sendable(options: &Options) -> Option<Ident> {
    options
        .boxed
        .as_ref()?
        .send
        .map(|span| Ident::new("Send", span))
}

fn check_features(
    options: &Options,
    asyncness: &Option<Ident>,
    features: Features,
) -> syn::Result<()> {
    let needs: [(Option<&Ident>, &str, bool); 3] = [
        (asyncness.as_ref(), "stream", features.stream),
        (options.serde.as_ref(), "serde", features.serde),
        (
            options.boxed.as_ref().map(|it| &it.word),
            "alloc",
            features.alloc,
        ),
    ];
    for (word, feature, is_on) in needs {
        if let (Some(word), false) = (word, is_on) {
            let message: String = format!(
                "`{word}` needs coro's cargo feature `{feature}`, which is off: \
                 add `features = [\"{feature}\"]` to the dependency in Cargo.toml"
            );
            return Err(Error::new(word.span(), message));
        }
    }
    Ok(())
}

/// A body that needs a stack cannot have an option that rules one out.
fn check_stack(options: &Options, asyncness: &Option<Ident>, reason: Reason) -> syn::Result<()> {
    let (span, what, fix): (Span, &str, &str) = match reason {
        Reason::YieldInClosure(span) => (
            span,
            "a yield inside a closure",
            "use a loop in place of the closure",
        ),
        Reason::Yielder(span) => (
            span,
            "`yielder!()`",
            "make the callee a coroutine and use `yield_from!`",
        ),
        _ => return Ok(()),
    };
    let send: Option<Ident> = sendable(options);
    let rivals = [
        asyncness,
        &options.machine,
        &options.pinned,
        &options.lend,
        &options.clone,
        &options.serde,
        &send,
    ];
    match rivals.into_iter().flatten().next() {
        Some(rival) => {
            let message: String = format!(
                "{what} needs a stack of its own, which cannot go with `{rival}`: {fix}, or remove `{rival}`"
            );
            Err(Error::new(span, message))
        }
        None => Ok(()),
    }
}

/// Refuses a type that the coroutine's caller would have no way to use.
pub(crate) fn check_interface(
    options: &Options,
    definition: &Definition,
    kind: Kind,
) -> syn::Result<()> {
    let resumed = (definition.parameters.iter())
        .find(|it| matches!(it.source, Source::Resume) && definition.takes_inputs());
    let refuse = |tokens: &dyn ToTokens, message: &str| Err(Error::new_spanned(tokens, message));
    let (result, lent) = (&definition.return_type, options.yield_type.as_ref());
    match resumed {
        Some(input) if definition.lends => refuse(
            &input.pattern,
            "a lending coroutine is not resumed with a value: remove this, or lend a `&mut` for the caller to write to",
        ),
        Some(input) if kind == Kind::Stream && definition.is_boxed => refuse(
            &input.pattern,
            "a `boxed` stream is not resumed with a value: remove this, or remove `boxed` and use `Box::pin`",
        ),
        _ if !definition.lends => Ok(()),
        _ if !(types::is_unit(result) || matches!(result, Type::Infer(_))) => refuse(
            result,
            "a lending coroutine has nowhere to put a result: remove the return type, and for errors write `lend = Result<..>`",
        ),
        _ => match lent.and_then(types::first_impl_trait) {
            Some(opaque) => refuse(
                &opaque,
                "a lent type cannot be `impl Trait`: name it, or lend a `&dyn Trait`",
            ),
            None => Ok(()),
        },
    }
}

/// An error that ends the body comes after its variables have gone, so it cannot be lent.
pub(crate) fn check_lent_error(definition: &mut Definition) -> syn::Result<()> {
    let error = types::borrowed_error(&definition.yield_type).filter(|_| definition.lends);
    match (error, definition.fallibility) {
        (None, _) => {}
        (Some(error), Fallibility::Always) => {
            let message = "`?` ends the body, so its error cannot borrow from it: \
                name this lifetime, as in `&'static str`, or `yield_!(Err(..))` in place of `?`";
            return Err(Error::new_spanned(error, message));
        }
        (Some(_), _) => definition.fallibility = Fallibility::Never,
    }
    Ok(())
}

/// Only in a pinned body would rustc accept an `.await`, so only there must macros be doubted.
fn check_awaits(survey: &Survey, kind: Kind) -> syn::Result<()> {
    let found: Option<Span> = match kind {
        Kind::Stream => None,
        Kind::Pinned => survey.awaits.or(survey.awaits_in_macro),
        Kind::Machine | Kind::Stackful => survey.awaits,
    };
    let message: &str = "`.await` is only allowed in an `async` body: \
                         make this coroutine `async`, and it becomes a stream";
    found.map_or(Ok(()), |span| Err(Error::new(span, message)))
}
