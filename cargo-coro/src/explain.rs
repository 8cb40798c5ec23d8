//! `cargo coro explain`: which kind was chosen and why, and what each yield holds.

use crate::diagnostic::Diagnostic;
use crate::input::{Coroutine, File, Selection, is_generated};
use crate::markup::printable;
use anstyle::{AnsiColor, Style};
use coro_compiler::inspect::{self, Cause, Description, Fallback, Fate, Stage, Variable, Yield};
use coro_compiler::{Kind, Reason};

const BOLD: Style = Style::new().bold();
const YIELD: Style = AnsiColor::Cyan.on_default().bold();
const AS_A_FUTURE: &str =
    "Each yield holds what an `.await` there would. Nothing is released early.";

fn heading(file: &File, coroutine: &Coroutine) -> String {
    format!(
        "{BOLD}{}{BOLD:#} ({})\n",
        coroutine.name,
        file.place(coroutine)
    )
}

pub fn run(selection: &Selection) -> Result<String, Diagnostic> {
    let mut parts: Vec<String> = Vec::new();
    for (file, coroutine) in selection.coroutines() {
        let description: Description = file.describe(coroutine)?;
        let mut text: String = heading(file, coroutine);
        text.extend(summary(&description).iter().map(|it| format!("  {it}\n")));
        for (index, suspension) in description.yields.iter().enumerate() {
            text += &format!(
                "  {YIELD}{}{YIELD:#}: {}\n",
                title(index, suspension),
                code(suspension)
            );
            text.extend(details(suspension).iter().map(|it| format!("    {it}\n")));
        }
        parts.push(text);
    }
    Ok(parts.join("\n"))
}

pub fn stage(selection: &Selection, stage: Stage) -> Result<String, Diagnostic> {
    let mut parts: Vec<String> = Vec::new();
    for (file, coroutine) in selection.coroutines() {
        let text: Option<String> =
            file.compile(coroutine, |it| inspect::print(&coroutine.input, it, stage))?;
        let text: &str = text
            .as_deref()
            .unwrap_or("Only the body of a state machine goes through this pass.\n");
        parts.push(heading(file, coroutine) + text);
    }
    Ok(parts.join("\n"))
}

/// Sentences about the coroutine as a whole.
pub fn summary(description: &Description) -> Vec<String> {
    let Description { kind, reason, .. } = description;
    let place: String = match reason {
        Reason::Option(span)
        | Reason::Async(span)
        | Reason::YieldInClosure(span)
        | Reason::Yielder(span) => {
            format!(" (line {})", span.start().line)
        }
        _ => String::new(),
    };
    let holds: String = match kind {
        _ if !description.has_body => "It is only a signature.".to_owned(),
        Kind::Machine if matches!(description.fallback, Fallback::Always(_)) => {
            AS_A_FUTURE.to_owned()
        }
        Kind::Machine if description.arguments.is_empty() => {
            "Before the first resume it holds nothing.".to_owned()
        }
        Kind::Machine => format!(
            "Before the first resume it holds `{}`.",
            description.arguments.join("`, `")
        ),
        Kind::Stackful => "Each yield holds its whole stack. Nothing is released early.".to_owned(),
        _ => AS_A_FUTURE.to_owned(),
    };
    let mut lines = vec![format!("Kind: {kind}, because {reason}{place}.")];
    match &description.fallback {
        Fallback::Never => {}
        Fallback::Always(cause) => {
            lines.push(format!("It falls back to a boxed future{}", because(cause)))
        }
        Fallback::Depends(causes) => {
            lines.push("Whether it falls back to a boxed future depends on types.".to_owned());
            lines.extend(causes.iter().map(|cause| match &cause.variables[..] {
                [] => format!("It may{}", because(cause)),
                variables => format!(
                    "It may, by the type of {}{}",
                    variables.join(" and "),
                    because(cause)
                ),
            }));
        }
    }
    lines.push(holds);
    lines
}

fn because(
    Cause {
        span, problem, fix, ..
    }: &Cause,
) -> String {
    format!(
        " (line {}): {problem}. To avoid that, {fix}.",
        span.start().line
    )
}

pub fn title(index: usize, suspension: &Yield) -> String {
    format!("yield {}, line {}", index + 1, suspension.name.start().line)
}

/// The call on one line.
fn code(suspension: &Yield) -> String {
    let lines: Vec<&str> = suspension.code.lines().map(str::trim).collect();
    printable(&lines.join(" "))
}

pub fn is_held(fate: Fate) -> bool {
    matches!(
        fate,
        Fate::Held
            | Fate::HeldInPlace
            | Fate::HeldUnused
            | Fate::HeldIfDestructor
            | Fate::HeldIfCopied
    )
}

/// One line for each variable in scope: first those that are held.
pub fn details(suspension: &Yield) -> Vec<String> {
    let Some(variables) = &suspension.variables else {
        return Vec::new();
    };
    let (held, others): (Vec<&Variable>, Vec<&Variable>) =
        variables.iter().partition(|it| is_held(it.fate));
    let nothing: Option<String> = held.is_empty().then(|| "holds nothing".to_owned());
    nothing
        .into_iter()
        .chain(held.into_iter().chain(others).map(detail))
        .collect()
}

fn detail(variable: &Variable) -> String {
    let (verb, why): (&str, &str) = match variable.fate {
        Fate::Held => ("holds", "it is used again"),
        Fate::HeldInPlace => (
            "holds",
            "it is used again, and stays in place while the loop runs",
        ),
        Fate::HeldUnused => ("holds", "it is never used, so it may be a guard"),
        Fate::HeldIfDestructor => ("may hold", "only if it has a destructor that is yet to run"),
        Fate::HeldIfCopied => (
            "may hold",
            "all of it, if the fields taken from it are `Copy`",
        ),
        Fate::Released => (
            "releases",
            "it is not used again, and has no destructor that could tell",
        ),
        Fate::InDoubt => (
            "may release",
            "its last use may have consumed it, so its type decides",
        ),
        Fate::Dead => (
            "releases",
            "its value is not used again, and has no destructor to wait for",
        ),
        Fate::Empty => (
            "leaves out",
            "its last use took its value, or it has none yet",
        ),
    };
    let line: Option<String> =
        (!is_generated(variable.span)).then(|| format!("line {}", variable.span.start().line));
    let notes: Vec<&str> = variable.role.into_iter().chain(line.as_deref()).collect();
    format!("{verb} `{}` ({}): {why}", variable.name, notes.join(", "))
}
