//! Runs the compiler on the coroutines of one file.

use super::configuration::Configuration;
use super::{Coroutine, Found, Source, Verdict, is_generated};
use crate::cli::Edition;
use crate::diagnostic::Diagnostic;
use cargo_metadata::Package;
use coro_compiler::inspect::{self, Description, Inquiry};
use coro_compiler::{Environment, Features};
use proc_macro2::{Span, TokenStream};
use std::rc::Rc;

/// A source file, and how it is built.
pub struct File {
    pub source: Source,
    pub found: Found,
    pub edition: Edition,
    pub is_release: bool,
    pub(super) package: Option<Rc<Package>>,
    pub(super) configuration: Configuration,
}

impl File {
    /// Runs a part of the compiler on `coroutine`.
    pub fn compile<T>(
        &self,
        coroutine: &Coroutine,
        run: impl FnOnce(&Environment<'_>) -> syn::Result<T>,
    ) -> Result<T, Diagnostic> {
        let holds = |predicate: &TokenStream| self.configuration.holds(predicate);
        let environment: Environment<'_> = Environment {
            features: Features::ALL,
            cfg: Some(&holds),
            guards: false,
            optimise: self.is_release,
        };
        run(&environment).map_err(|error| {
            let span: Span = Some(error.span())
                .filter(|it| !is_generated(*it))
                .unwrap_or(coroutine.span);
            self.source.diagnostic(error.to_string(), span)
        })
    }

    pub fn describe(&self, coroutine: &Coroutine) -> Result<Description, Diagnostic> {
        let inquiry = match &coroutine.verdict {
            Verdict::Needless | Verdict::Unknown(_) => Inquiry::Open,
            Verdict::Machine(answers) => Inquiry::Answered(answers.clone()),
            Verdict::FallsBack(..) => Inquiry::FallsBack,
        };
        self.compile(coroutine, |environment| {
            inspect::describe(&coroutine.outline, environment, &inquiry)
        })
    }

    /// `path:line`
    pub fn place(&self, coroutine: &Coroutine) -> String {
        format!(
            "{}:{}",
            self.source.path.display(),
            coroutine.span.start().line
        )
    }
}
