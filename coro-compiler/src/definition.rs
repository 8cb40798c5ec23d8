//! A coroutine as the front end hands it to a back end: parsed, validated and free of `#[cfg]`.

use proc_macro2::{Ident, Span};
use syn::{Block, Pat, Type};

/// One coroutine's body, with what a back end must know of its signature.
///
/// Every type here can be written inside a function body: `impl Trait` has become `_`, and so has
/// whatever is left to inference. Every suspension is spelt `yield_!` or `yield_from!`.
#[derive(Clone)]
pub(crate) struct Definition {
    /// What panics and saves call the coroutine.
    pub name: String,
    /// Where an error about the whole coroutine points.
    pub span: Span,
    /// In the order written, the resume parameter among them.
    pub parameters: Vec<Parameter>,
    pub captures: Captures,
    pub resume_type: Type,
    pub yield_type: Type,
    pub return_type: Type,
    /// The names given to the resume type's elided lifetimes, each of which is fresh at each resume.
    pub loans: Vec<syn::Lifetime>,
    /// `?` yields its error and ends the coroutine, whose `return_type` is `()`.
    pub fallible: bool,
    pub clone: bool,
    pub serde: bool,
    /// With `serde`, the hash of the source by which a save knows this coroutine.
    pub fingerprint: u64,
    pub body: Block,
}

/// A parameter's pattern, as the user wrote it, and where its value comes from.
#[derive(Clone)]
pub(crate) struct Parameter {
    /// A receiver is the identifier pattern `self` or `mut self`; the body still says `self`.
    pub pattern: Pat,
    /// `None` if it is left to inference.
    pub ty: Option<Type>,
    pub source: Source,
}

#[derive(Clone)]
pub(crate) enum Source {
    /// An immutable parameter of the rewritten signature: `self`, the user's name, or a made-up
    /// one in place of a pattern.
    Argument(Ident),
    /// The first resume's value.
    Resume,
}

/// How the body reaches variables outside itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Captures {
    /// A function has no surroundings.
    None,
    /// `generator!(|| ..)`
    Borrow,
    /// `generator!(move || ..)`
    Move,
}
