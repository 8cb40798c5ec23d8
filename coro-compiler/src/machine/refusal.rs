//! Why a body cannot be a state machine.
//!
//! A [`Refusal`] is valid Rust that the rewriting cannot express. With no option such a body falls
//! back to a future. Under `machine` the refusal becomes an error that says what to write.

use crate::definition::{Definition, Strictness};
use proc_macro2::Span;

pub(crate) type Result<T> = std::result::Result<T, Failure>;

pub(crate) enum Failure {
    /// No kind of coroutine would accept it.
    Mistake(syn::Error),
    Refusal(Refusal),
}

#[derive(Clone)]
pub(crate) struct Refusal {
    pub span: Span,
    pub problem: String,
    /// What to write to get a state machine.
    pub fix: String,
}

impl Refusal {
    pub fn new(span: Span, problem: impl Into<String>, fix: impl Into<String>) -> Self {
        Self {
            span,
            problem: problem.into(),
            fix: fix.into(),
        }
    }

    pub fn sentence(&self) -> String {
        format!("{}: {}", self.problem, self.fix)
    }

    /// The text of the error. It offers only fixes that work with the options written.
    pub fn message(&self, definition: &Definition) -> String {
        let alternative = match definition.strictness {
            Some(Strictness::Option) => ", or remove `machine`",
            Some(Strictness::NoAllocator) | None => ", or use the option `pinned`",
            Some(Strictness::Copied | Strictness::Lent) => "",
        };
        self.sentence() + alternative
    }
}

impl Failure {
    pub fn into_error(self, definition: &Definition) -> syn::Error {
        match self {
            Self::Mistake(error) => error,
            Self::Refusal(it) => syn::Error::new(it.span, it.message(definition)),
        }
    }
}

impl From<syn::Error> for Failure {
    fn from(error: syn::Error) -> Self {
        Self::Mistake(error)
    }
}

pub(super) fn refuse<T>(span: Span, problem: impl Into<String>, fix: &str) -> Result<T> {
    Err(Failure::Refusal(Refusal::new(span, problem, fix)))
}

/// The fix for most refusals that are about where a yield stands.
pub(super) const HOIST: &str = "put the yield in a `let` of its own before this statement";
