//! Runs the front end, and then a back end.

use crate::environment::Environment;
use crate::front::choice::{Kind, Reason};
use crate::front::crate_path::CratePath;
use crate::front::form::Input;
use crate::front::plan::{Plan, parse, plan};
use crate::front::{cfg, spelling, stub};
use crate::kinds;
use proc_macro2::TokenStream;

/// A rewritten coroutine.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compiled {
    /// The function or expression that takes the place of the input.
    pub tokens: TokenStream,
    /// How it runs.
    pub kind: Kind,
    /// Why it runs that way.
    pub reason: Reason,
}

/// Rewrites `input` as the macros do: a mistake becomes a stub that fails the build with one error.
pub fn expand(input: &Input, environment: &Environment<'_>) -> TokenStream {
    wherever_coro_is(input, |input| expand_as_coro(input, environment))
}

/// Gives rust-analyzer the coroutine's type and its body as written. The result cannot be built.
pub fn expand_for_editor(input: &Input, environment: &Environment<'_>) -> TokenStream {
    wherever_coro_is(input, |input| {
        kinds::editor::view(input, environment)
            .unwrap_or_else(|| expand_as_coro(input, environment))
    })
}

/// Applies the option `crate` to a rewriting whose output says `::coro`.
fn wherever_coro_is(input: &Input, rewrite: impl Fn(&Input) -> TokenStream) -> TokenStream {
    match CratePath::of(input) {
        Some(path) => path.apply(rewrite(&path.prepare(input))),
        None => rewrite(input),
    }
}

fn expand_as_coro(input: &Input, environment: &Environment<'_>) -> TokenStream {
    let rewrite = || -> syn::Result<TokenStream> {
        let mut parsed = parse(input)?;
        if let Input::Function { item, .. } = input
            && parsed.is_respelt
            && environment.guards
        {
            spelling::refuse_keyword(item)?;
        }
        match environment.cfg {
            _ if !parsed.has_cfg => {}
            Some(holds) => cfg::resolve(&mut parsed.form, holds),
            None => {
                if let Some(second_call) = cfg::ask_rustc(&mut parsed.form, input) {
                    return Ok(second_call);
                }
            }
        }
        kinds::emit(plan(parsed, environment)?, environment)
    };
    rewrite().unwrap_or_else(|error| stub::with_error(input, &error, environment))
}

/// Finishes the expansion of a coroutine whose `cfg` predicates rustc has now evaluated.
pub fn expand_configured(
    arguments: TokenStream,
    probe: TokenStream,
    environment: &Environment<'_>,
) -> TokenStream {
    match cfg::Answers::read(arguments, probe) {
        Ok((input, answers)) => {
            let holds = |predicate: &TokenStream| answers.holds(predicate);
            let cfg: Option<&dyn Fn(&TokenStream) -> bool> = Some(&holds);
            expand(
                &input,
                &Environment {
                    cfg,
                    ..*environment
                },
            )
        }
        Err(error) => error.into_compile_error(),
    }
}

/// Rewrites `input` for a tool. If the environment has no `cfg`, every predicate is false.
///
/// # Errors
/// The first mistake in `input`.
pub fn compile(input: &Input, environment: &Environment<'_>) -> syn::Result<Compiled> {
    let plan: Plan = analyse(input, environment)?;
    let (kind, reason): (Kind, Reason) = (plan.kind, plan.reason);
    let mut tokens: TokenStream = kinds::emit(plan, environment)?;
    if let Some(path) = CratePath::of(input) {
        tokens = path.apply(tokens);
    }
    Ok(Compiled {
        tokens,
        kind,
        reason,
    })
}

/// Runs the front end alone.
pub(crate) fn analyse(input: &Input, environment: &Environment<'_>) -> syn::Result<Plan> {
    let prepared = CratePath::of(input).map(|path| path.prepare(input));
    let mut parsed = parse(prepared.as_ref().unwrap_or(input))?;
    if parsed.has_cfg {
        cfg::resolve(&mut parsed.form, environment.cfg.unwrap_or(&|_| false));
    }
    plan(parsed, environment)
}
