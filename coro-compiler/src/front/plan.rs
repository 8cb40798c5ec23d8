//! The front end's passes, in order.

use super::choice::{self, Kind, Reason};
use super::form::{Form, Input};
use super::options::Options;
use super::survey::Survey;
use super::{fingerprint, for_await, groups, landmarks, names, nesting, spelling};
use crate::definition::{Definition, Provenance, Strictness};
use crate::environment::Environment;
use crate::inquiry::Inquiry;

/// A coroutine that may still have `#[cfg]` in it.
pub(crate) struct Parsed {
    pub options: Options,
    pub form: Form,
    /// There may be a `cfg` to resolve.
    pub has_cfg: bool,
    /// It may have had a `yield` keyword or a `for await`.
    pub is_respelt: bool,
    /// A yield may have a name.
    has_names: bool,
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

pub(crate) fn parse(input: &Input) -> syn::Result<Parsed> {
    let (Input::Function { item: tokens, .. } | Input::Generator(tokens)) = input;
    let contents = nesting::check(tokens)?;
    let mut tokens = tokens.clone();
    if contents.invisible_groups {
        tokens = groups::prepare(tokens);
    }
    if contents.awaits {
        tokens = for_await::desugar(tokens)?;
    }
    if contents.other_spellings {
        tokens = spelling::normalise(tokens);
    }
    let (mut options, mut form) = match input {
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
    let has_cfg = contents.configuration;
    Ok(Parsed {
        options,
        form,
        has_cfg,
        is_respelt: contents.other_spellings || contents.awaits,
        has_names: contents.names,
    })
}

pub(crate) fn plan(parsed: Parsed, environment: &Environment<'_>) -> syn::Result<Plan> {
    let Parsed {
        options,
        mut form,
        has_names,
        ..
    } = parsed;
    let hash = |form: &Form| (options.serde.as_ref()).map(|_| fingerprint::of(form, &options));
    let mut provenance = Provenance {
        fingerprint: hash(&form).unwrap_or_default(),
        ..Provenance::default()
    };
    if has_names {
        provenance.names = names::take(&mut form)?;
        provenance.nameless_fingerprint = hash(&form).filter(|it| *it != provenance.fingerprint);
    }
    let survey = Survey::of(form.body())?;
    let (kind, reason) = choice::choose(&options, &form, &survey, environment.features)?;
    let mut definition = form.define(&options, &survey, kind)?;
    choice::check_interface(&options, &definition, kind)?;
    choice::check_lent_error(&mut definition)?;
    provenance.version =
        (options.version).map(|it| (it, landmarks::of(&definition, &provenance.names)));
    provenance.may_hide_names = survey.calls_other_macros;
    definition.provenance = provenance;
    if environment.guards {
        definition.inquiry = Inquiry::of_this_build();
        definition.warns_of_fallback =
            cfg!(feature = "warn-fallback") || definition.inquiry == Inquiry::Reported;
    }
    definition.identity.take_if(|_| !environment.features.alloc);
    definition.strictness = match kind {
        Kind::Machine if definition.clone || definition.serde => Some(Strictness::Copied),
        Kind::Machine if !definition.loans.is_empty() => Some(Strictness::Lent),
        Kind::Machine if !environment.features.alloc => Some(Strictness::NoAllocator),
        Kind::Machine if options.machine.is_some() => Some(Strictness::Option),
        _ => None,
    };
    Ok(Plan {
        form,
        options,
        survey,
        kind,
        reason,
        definition,
    })
}
