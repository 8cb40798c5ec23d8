//! A coroutine as the front end hands it to a back end: parsed, validated and free of `#[cfg]`.

use crate::front::landmarks::Landmarks;
use crate::front::names::Name;
use crate::front::types;
use crate::inquiry::Inquiry;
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
    pub fallibility: Fallibility,
    /// Why it must be a state machine. `None` if it may fall back, or is of another kind.
    pub strictness: Option<Strictness>,
    pub warns_of_fallback: bool,
    pub inquiry: Inquiry,
    pub is_boxed: bool,
    /// The option `lend`: the lifetimes that `yield_type` elides end at the next resume.
    pub lends: bool,
    /// What the user's own yields give, where `boxed` has put another type in `yield_type`.
    pub linked_item: Option<Type>,
    /// Its signature is not that of a trait's method, as far as can be seen.
    pub can_add_a_lifetime: bool,
    /// What tells this function from others of its name. `None` if it cannot keep frames of its own.
    pub identity: Option<Identity>,
    pub clone: bool,
    pub serde: bool,
    pub provenance: Provenance,
    pub body: Block,
}

#[derive(Clone)]
pub(crate) struct Identity {
    /// A type for each generic parameter but the lifetimes. `None` if a constant has no such type.
    pub generics: Option<Vec<Type>>,
}

/// What saves and tools know a coroutine and its yields by.
#[derive(Clone, Default)]
pub(crate) struct Provenance {
    /// The name of each yield, in the order of the text. It may be empty if none has one.
    pub names: Vec<Option<Name>>,
    /// The body calls a macro that may write a yield with a name.
    pub may_hide_names: bool,
    /// With `serde`, the hash of the source.
    pub fingerprint: u64,
    /// The same without the names of its yields, if it has any.
    pub nameless_fingerprint: Option<u64>,
    /// The `N` of `serde(version = N)`.
    pub version: Option<(u32, Landmarks)>,
}

/// Whether a `?` yields its error and ends the coroutine, whose `return_type` is then `()`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fallibility {
    Never,
    /// Only a macro could have such an exit, so types decide.
    Maybe,
    Always,
}

/// What rules the fallback out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Strictness {
    /// The option `machine`.
    Option,
    /// `clone` or `serde`.
    Copied,
    /// Its input is lent for one step.
    Lent,
    NoAllocator,
}

impl Definition {
    pub fn may_fall_back(&self) -> bool {
        self.strictness.is_none()
    }

    pub fn takes_inputs(&self) -> bool {
        !types::is_unit(&self.resume_type)
    }

    /// `ty` with the loans elided, since the body cannot name them.
    pub fn without_loans(&self, ty: &Type) -> Type {
        let mut ty = ty.clone();
        if !self.loans.is_empty() {
            types::each_lifetime(&mut ty, |it| {
                if self.loans.contains(it) {
                    *it = syn::Lifetime::new("'_", it.span());
                }
            });
        }
        ty
    }

    /// What a delegate is asked whether it can be resumed with. One with no first input gets `()`.
    pub fn input_of_a_delegate(&self, has_first_input: bool) -> Type {
        let is_inferred = types::any_part(&self.resume_type, |it| matches!(it, Type::Infer(_)));
        match has_first_input && !is_inferred {
            true => self.without_loans(&self.resume_type),
            false => types::unit(),
        }
    }

    /// Whether a `yield_from!` with no first input may have inputs to drop, as one of an iterable does.
    pub fn may_drop_inputs(&self) -> bool {
        !types::is_unit(&self.resume_type) && !matches!(self.resume_type, Type::Infer(_))
    }

    /// The yielded type as the body can write it, if none of it is left to inference.
    pub fn written_yield_type(&self) -> Option<Type> {
        let is_inferred = types::any_part(&self.yield_type, |it| matches!(it, Type::Infer(_)));
        (!is_inferred).then(|| self.without_loans(&self.yield_type))
    }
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
