//! Describes what the passes did, for `cargo coro`, which depends on this exact version.
//!
//! Spans must come from text that `proc-macro2` parsed itself, outside a procedural macro.

pub use crate::inquiry::{CHECKED, FALLS_BACK, FLAG, Inquiry, NO, YES};

use crate::definition::{Definition, Fallibility};
use crate::driver;
use crate::environment::Environment;
use crate::front::choice::{Kind, Reason};
use crate::front::crate_path::CratePath;
use crate::front::form::Input;
use crate::front::nesting;
use crate::front::plan::Plan;
use crate::machine::inspect as machine;
use crate::syntax::{Operator, is_nested_coroutine, leading_macro_call};
use crate::walk::visit::Visit;
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};

/// What became of one coroutine.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Description {
    /// How it runs.
    pub kind: Kind,
    /// Why it runs that way.
    pub reason: Reason,
    /// Whether a state machine gives way to a future.
    pub fallback: Fallback,
    /// It is not just the signature of a trait method.
    pub has_body: bool,
    /// It is a state machine that may delegate to itself, and so has a stack of frames.
    pub has_frames: bool,
    /// What a state machine holds before its first resume.
    pub arguments: Vec<String>,
    /// In a state machine, the first is the state `Yield1`, and so on.
    pub yields: Vec<Yield>,
    /// Every branch and loop, as the graph is first built.
    pub before: Diagram,
    /// With one-way blocks merged, and yield-free branches and loops squashed.
    pub after: Diagram,
}

/// Whether a body with no option falls back.
#[derive(Clone, Debug)]
pub enum Fallback {
    /// It does not, or it is of another kind.
    Never,
    /// It does if the types make one of these true.
    Depends(Vec<Cause>),
    /// It does, whatever the types are.
    Always(Cause),
}

/// A reason to fall back.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cause {
    /// Where it is.
    pub span: Span,
    /// What a state machine cannot do.
    pub problem: String,
    /// What to write to get one.
    pub fix: String,
    /// The variables whose types decide, as a sentence calls them.
    pub variables: Vec<String>,
}

/// A `yield_!` or a `yield_from!`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Yield {
    /// The macro's name, or the keyword.
    pub name: Span,
    /// Its arguments' brackets, or the keyword.
    pub arguments: Span,
    /// The name that it is given, without the apostrophe.
    pub label: Option<String>,
    /// The whole call.
    pub code: String,
    /// The variables in scope, the oldest first. `None` where rustc decides what is held.
    pub variables: Option<Vec<Variable>>,
}

/// A variable that is in scope at a yield.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Variable {
    /// As the expansion spells it, with the field if only that is meant.
    pub name: String,
    /// What it is for, if the compiler made it up.
    pub role: Option<&'static str>,
    /// What a graph calls it: its name, or a word for one that the compiler made up.
    pub label: String,
    /// Where it is declared.
    pub span: Span,
    /// What the yield does with it.
    pub fate: Fate,
}

/// What a yield does with a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    /// Held, as it is used again.
    Held,
    /// The same, and it is not moved from one resume to the next.
    HeldInPlace,
    /// Held, as it is never used, and so may be a guard.
    HeldUnused,
    /// Not used again, and held only if its type has a destructor.
    HeldIfDestructor,
    /// Not used again, and held unless it has been moved, as its type may have a destructor.
    HeldForDestructor,
    /// Held whole, if the fields that the body takes from it are `Copy`.
    HeldIfCopied,
    /// Dropped early. rustc checks that nobody can tell.
    Released,
    /// Its last use may have consumed it. Its type decides what becomes of it.
    InDoubt,
    /// Its value is not used again, and dropping it does nothing.
    Dead,
    /// It has been moved, or not yet assigned.
    Empty,
}

/// A control-flow graph. Control begins at the first node.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Diagram {
    /// In the order of the source.
    pub nodes: Vec<Node>,
    /// Those of one node are in the order of its branches.
    pub edges: Vec<Edge>,
}

/// Code that runs straight through, or a yield.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Node {
    /// Formatted code. A node with none only passes control on.
    pub lines: Vec<String>,
    /// An index into [`Description::yields`].
    pub suspension: Option<usize>,
}

/// A way for control to go from one node to another.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edge {
    /// An index into [`Diagram::nodes`].
    pub from: usize,
    /// An index into [`Diagram::nodes`].
    pub to: usize,
    /// When it is taken. Empty for always.
    pub condition: String,
}

/// A pass whose output can be printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// The validated definition.
    Parse,
    /// Which variable each name means.
    Resolve,
    /// The core language, in which each yield is a statement.
    Desugar,
    /// The blocks, and what each point does to variables.
    Build,
    /// The blocks that are left.
    Simplify,
    /// Where a step can begin.
    Regions,
    /// What each of those places is handed.
    Holds,
    /// The output.
    Emit,
}

/// The output for `input`, with what `inquiry` knows of its types.
///
/// # Errors
/// The first mistake in `input`.
pub fn compile(
    input: &Input,
    environment: &Environment<'_>,
    inquiry: &Inquiry,
) -> syn::Result<TokenStream> {
    let mut plan = driver::analyse(input, environment)?;
    plan.definition.inquiry = inquiry.clone();
    Ok(with_crate_path(
        input,
        crate::kinds::emit(plan, environment)?,
    ))
}

/// `tokens` with the path that `input` gives for `::coro`, if it has the option `crate`.
pub fn with_crate_path(input: &Input, tokens: TokenStream) -> TokenStream {
    match CratePath::of(input) {
        Some(path) => path.apply(tokens),
        None => tokens,
    }
}

/// Whether the output for `input` depends on types.
///
/// # Errors
/// The first mistake in `input`.
pub fn has_questions(input: &Input, environment: &Environment<'_>) -> syn::Result<bool> {
    let output = compile(input, environment, &Inquiry::Reported)?;
    Ok(output.to_string().contains(CHECKED))
}

/// Describes `input`, with what `inquiry` knows of its types.
///
/// # Errors
/// The first mistake in `input`.
pub fn describe(
    input: &Input,
    environment: &Environment<'_>,
    inquiry: &Inquiry,
) -> syn::Result<Description> {
    let mut plan = driver::analyse(input, environment)?;
    plan.definition.inquiry = inquiry.clone();
    let mut calls: Calls = Calls(Vec::new());
    calls.visit_block(&plan.definition.body);
    let mut description: Description = Description {
        kind: plan.kind,
        reason: plan.reason,
        fallback: Fallback::Never,
        has_body: plan.form.body().is_some(),
        has_frames: false,
        arguments: Vec::new(),
        before: machine::as_written(&calls.0),
        after: machine::as_written(&calls.0),
        yields: calls.0,
    };
    let is_in_sight: bool = plan
        .survey
        .yielder
        .or(plan.survey.yield_in_closure)
        .is_none();
    if is_in_sight {
        machine::describe(&plan.definition, &mut description)?;
    }
    restore_names(&plan.definition, &mut description);
    Ok(description)
}

/// Puts back the names that the front end has taken off the yields.
fn restore_names(definition: &Definition, description: &mut Description) {
    for (index, call) in description.yields.iter_mut().enumerate() {
        let mut names = definition.provenance.names.iter().flatten();
        let Some(name) = names.find(|it| it.site.start() == call.name.start()) else {
            continue;
        };
        let nodes = (description.before.nodes.iter_mut()).chain(&mut description.after.nodes);
        let nodes = nodes.filter(|it| it.suspension == Some(index));
        for code in (nodes.filter_map(|it| it.lines.first_mut())).chain([&mut call.code]) {
            // It is a call, or the keyword `yield`.
            let at = match code.starts_with("yield_") {
                true => code.find('(').map_or(code.len(), |it| it + 1),
                false => code.find(' ').unwrap_or(code.len()),
            };
            let (head, rest) = code.split_at(at);
            let before = if head.ends_with('(') { "" } else { " " };
            let is_joined = rest.starts_with(|it: char| it != ')' && !it.is_whitespace());
            let after = if is_joined { " " } else { "" };
            *code = format!("{head}{before}'{}{after}{rest}", name.text);
        }
        call.label = Some(name.text.clone());
    }
}

/// The output of `stage` as text. `None` if a coroutine of this kind does not go through it.
///
/// # Errors
/// The first mistake that the passes up to `stage` find.
pub fn print(
    input: &Input,
    environment: &Environment<'_>,
    stage: Stage,
) -> syn::Result<Option<String>> {
    let plan: Plan = driver::analyse(input, environment)?;
    Ok(match stage {
        Stage::Parse => Some(print_definition(&plan.definition, plan.kind)),
        Stage::Emit => Some(machine::format(compile(input, environment, &Inquiry::Open)?) + "\n"),
        _ if plan.kind != Kind::Machine || plan.form.body().is_none() => None,
        _ => Some(machine::print(&plan.definition, stage)?),
    })
}

/// The first token that is nested past either limit, by the measure that guards the passes.
pub fn too_deep(tokens: &TokenStream, brackets: usize, operators: usize) -> Option<Span> {
    nesting::within(tokens, brackets, operators).err()
}

fn print_definition(definition: &Definition, kind: Kind) -> String {
    let Definition {
        resume_type,
        yield_type,
        return_type,
        body,
        ..
    } = definition;
    let parameters = definition.parameters.iter().map(|parameter| {
        let (pattern, ty) = (&parameter.pattern, parameter.ty.iter());
        quote!(let #pattern #(: #ty)*;)
    });
    let code: String = machine::format(quote! {
        type Resume = #resume_type;
        type Yield = #yield_type;
        type Return = #return_type;
        #(#parameters)*
        #body
    });
    let fallible = match definition.fallibility {
        Fallibility::Never => "false",
        Fallibility::Maybe => "if a macro hides an exit",
        Fallibility::Always => "true",
    };
    format!("kind: {kind}\nfallible: {fallible}\n{code}\n")
}

/// Collects the yields of a body in the order of the text.
struct Calls(Vec<Yield>);

impl Calls {
    fn scan(&mut self, tokens: TokenStream) {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        let mut rest: &[TokenTree] = &tokens;
        while let [first, after @ ..] = rest {
            match (leading_macro_call(rest), first) {
                (Some((name, _)), _) if is_nested_coroutine(name) => {
                    rest = &rest[3..];
                    continue;
                }
                (Some((name, arguments)), _)
                    if Operator::named(name).is_some_and(|it| it != Operator::Yielder) =>
                {
                    self.0.push(Yield {
                        name: name.span(),
                        arguments: arguments.span(),
                        code: machine::format_call(name, arguments.stream()),
                        label: None,
                        variables: None,
                    });
                }
                (_, TokenTree::Group(group)) => self.scan(group.stream()),
                _ => {}
            }
            rest = after;
        }
    }
}

impl Visit<'_> for Calls {
    fn visit_macro(&mut self, call: &syn::Macro) {
        self.scan(call.to_token_stream());
    }

    fn visit_item(&mut self, item: &syn::Item) {
        if let syn::Item::Macro(rules) = item {
            self.visit_macro(&rules.mac);
        }
    }
}
