//! The passes, in order.

use crate::definition::Definition;
use crate::environment::{Environment, Features};
use crate::front::choice::{self, Kind, Reason};
use crate::front::form::Form;
use crate::front::nesting::Contents;
use crate::front::options::Options;
use crate::front::survey::Survey;
use crate::front::{cfg, fingerprint, groups, nesting, spelling, stub};
use crate::kinds;
use proc_macro2::TokenStream;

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

/// What the front end makes of an [`Input`].
pub(crate) struct Plan {
    pub form: Form,
    pub options: Options,
    pub survey: Survey,
    pub kind: Kind,
    pub reason: Reason,
    pub definition: Definition,
}

/// Rewrites `input` as the macros do: a mistake becomes a stub that fails the build with one error.
pub fn expand(input: &Input, environment: &Environment<'_>) -> TokenStream {
    let rewrite = || -> syn::Result<TokenStream> {
        let (options, mut form, has_cfg): (Options, Form, bool) = parse(input)?;
        match environment.cfg {
            _ if !has_cfg => {}
            Some(holds) => cfg::resolve(&mut form, holds),
            None => {
                if let Some(second_call) = cfg::ask_rustc(&mut form, input) {
                    return Ok(second_call);
                }
            }
        }
        kinds::emit(plan(options, form, environment.features)?, environment)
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
    let tokens: TokenStream = kinds::emit(plan, environment)?;
    Ok(Compiled {
        tokens,
        kind,
        reason,
    })
}

/// Runs the front end alone.
pub(crate) fn analyse(input: &Input, environment: &Environment<'_>) -> syn::Result<Plan> {
    let (options, mut form, has_cfg): (Options, Form, bool) = parse(input)?;
    if has_cfg {
        cfg::resolve(&mut form, environment.cfg.unwrap_or(&|_| false));
    }
    plan(options, form, environment.features)
}

/// Also says whether there may be a `cfg` to resolve.
fn parse(input: &Input) -> syn::Result<(Options, Form, bool)> {
    let (Input::Function { item: tokens, .. } | Input::Generator(tokens)) = input;
    let contents: Contents = nesting::check(tokens)?;
    let mut tokens: TokenStream = tokens.clone();
    if contents.invisible_groups {
        tokens = groups::prepare(tokens);
    }
    if contents.other_spellings {
        tokens = spelling::normalise(tokens);
    }
    let (mut options, mut form): (Options, Form) = match input {
        Input::Function { options, .. } => {
            nesting::check(options)?;
            Form::parse_function(options.clone(), tokens)?
        }
        Input::Generator(_) => Form::parse_generator(tokens)?,
    };
    groups::keep_precedence_in_options(&mut options);
    if contents.invisible_groups {
        groups::keep_precedence(&mut form);
    }
    Ok((options, form, contents.configuration))
}

fn plan(options: Options, mut form: Form, features: Features) -> syn::Result<Plan> {
    let survey: Survey = Survey::of(form.body())?;
    let (kind, reason): (Kind, Reason) = choice::choose(&options, &form, &survey, features)?;
    let fingerprint: Option<u64> =
        (options.serde.as_ref()).map(|_| fingerprint::of(&form, &options));
    let mut definition: Definition = form.define(&options, &survey, kind)?;
    definition.fingerprint = fingerprint.unwrap_or_default();
    Ok(Plan {
        form,
        options,
        survey,
        kind,
        reason,
        definition,
    })
}
