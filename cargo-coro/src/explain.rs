//! `cargo coro explain`: which kind was chosen and why, and what each yield holds.

use crate::diagnostic::Diagnostic;
use crate::input::{Coroutine, File, Selection, Verdict, is_generated};
use crate::markup::printable;
use anstyle::{AnsiColor, Style};
use coro_compiler::inspect::{self, Cause, Description, Fallback, Fate, Stage, Variable, Yield};
use coro_compiler::{Kind, Reason};
use proc_macro2::LineColumn;

const BOLD: Style = Style::new().bold();
const YIELD: Style = AnsiColor::Cyan.on_default().bold();
/// Begins each sentence about a possible cause of a fallback.
pub const IT_MAY: &str = "It may";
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
        text.extend(
            summary(file, coroutine, &description)
                .iter()
                .map(|it| format!("  {it}\n")),
        );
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
pub fn summary(file: &File, coroutine: &Coroutine, description: &Description) -> Vec<String> {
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
    let falls_back = matches!(description.fallback, Fallback::Always(_))
        || matches!(coroutine.verdict, Verdict::FallsBack(..));
    let holds: String = match kind {
        _ if !description.has_body => "It is only a signature.".to_owned(),
        Kind::Machine if falls_back => AS_A_FUTURE.to_owned(),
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
    match (&description.fallback, &coroutine.verdict) {
        (_, Verdict::FallsBack(place, sentence)) => {
            let (problem, fix) = sentence
                .split_once(": ")
                .unwrap_or((sentence, "see the manual"));
            lines.push(certain(file, *place, problem, fix));
        }
        (Fallback::Always(it), _) => {
            lines.push(certain(file, it.span.start(), &it.problem, &it.fix))
        }
        (_, Verdict::Machine(_)) => {
            lines.push("rustc has checked its types, and it does not fall back.".to_owned());
        }
        (Fallback::Never, _) => {}
        (Fallback::Depends(causes), verdict) => {
            lines.push("Whether it falls back to a boxed future depends on types.".to_owned());
            if let Verdict::Unknown(reason) = verdict {
                lines.push(format!("Those are not known, as {reason}."));
            }
            lines.extend(causes.iter().map(|cause| match &cause.variables[..] {
                [] => format!("{IT_MAY}{}", because(cause)),
                variables => format!(
                    "{IT_MAY}, by the type of {}{}",
                    variables.join(" and "),
                    because(cause)
                ),
            }));
        }
    }
    if description.has_frames && !falls_back {
        lines.push(
            "Where it delegates to itself, it keeps the callers on one growing stack.".to_owned(),
        );
    }
    lines.push(holds);
    lines
}

/// The sentence about a body that does fall back. It names the variable or macro at `place`.
fn certain(file: &File, place: LineColumn, problem: &str, fix: &str) -> String {
    let line = file.source.text.lines().nth(place.line.saturating_sub(1));
    let rest = line.unwrap_or_default().chars().skip(place.column);
    let word: String = rest
        .take_while(|it| it.is_alphanumeric() || *it == '_')
        .collect();
    let at = match word.is_empty() {
        true => String::new(),
        false => format!(", at `{word}`"),
    };
    format!(
        "It falls back to a boxed future (line {}{at}): {problem}. To avoid that, {fix}.",
        place.line
    )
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
    let line = suspension.name.start().line;
    match &suspension.label {
        Some(name) => format!("yield '{name}, line {line}"),
        None => format!("yield {}, line {line}", index + 1),
    }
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
            | Fate::HeldForDestructor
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
        Fate::HeldForDestructor => (
            "holds",
            "unless it has been moved, it waits to be dropped at the end of its scope",
        ),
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
