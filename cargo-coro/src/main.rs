//! `cargo coro`: shows what coro's compiler did.
//!
//! `input` reads the files and finds their coroutines. Each subcommand is one module that turns
//! those into text.
#![forbid(unsafe_code)]

mod cli;
mod diagnostic;
mod expand;
mod explain;
mod graph;
mod input;
mod markup;
mod report;

use cli::{Cli, Command, Common, Format};
use diagnostic::Diagnostic;
use expand::View;
use graph::Destination;
use input::Selection;
use std::io::{self, Write};
use std::process::ExitCode;
use std::{fs, thread};

/// Parsing and printing recurse. This is enough for any input within the limits of `input::source`.
const STACK_SIZE: usize = 512 << 20;

fn main() -> ExitCode {
    let cli: Cli = Cli::from_arguments();
    cli.color.apply();
    let worker = thread::Builder::new().stack_size(STACK_SIZE);
    let errors: Vec<Diagnostic> = match worker.spawn(move || run(&cli.command)).map(|it| it.join())
    {
        Ok(Ok(Ok(()))) => return ExitCode::SUCCESS,
        Ok(Ok(Err(errors))) => errors,
        Ok(Err(_)) => Diagnostic::new("cargo-coro crashed, which is a bug").into(),
        Err(cause) => Diagnostic::new(format!("cannot start a thread: {cause}")).into(),
    };
    errors.iter().for_each(Diagnostic::print_error);
    ExitCode::FAILURE
}

fn run(command: &Command) -> Result<(), Vec<Diagnostic>> {
    let common: &Common = command.common();
    let mut selection: Selection = Selection::load(common)?;
    selection.check()?;
    let needs_types = match command {
        Command::Expand {
            fallback,
            full,
            raw,
            ..
        } => !(*fallback || *full || *raw),
        Command::Explain { stage, .. } => stage.is_none(),
        Command::Graph { .. } | Command::Report { .. } => true,
    };
    if needs_types {
        input::decide(&mut selection, common);
    }
    let text: String = match command {
        Command::Expand { raw: true, .. } => expand::run(&selection, View::Raw)?,
        Command::Expand { full: true, .. } => expand::run(&selection, View::Full)?,
        Command::Expand { fallback: true, .. } => expand::run(&selection, View::Fallback)?,
        Command::Expand { .. } => expand::run(&selection, View::Folded)?,
        Command::Graph { format, before, .. } => {
            match Destination::of(*format, common.output.as_deref()) {
                Destination::Text(format) => graph::run(&selection, format, *before)?,
                Destination::Image(image) => {
                    return Ok(image.draw(&graph::run(&selection, Format::Dot, *before)?)?);
                }
            }
        }
        Command::Explain { stage: None, .. } => explain::run(&selection)?,
        Command::Explain {
            stage: Some(stage), ..
        } => explain::stage(&selection, *stage)?,
        Command::Report { .. } => report::run(&selection)?,
    };
    // Only `explain` has colours. Filtering them out of the others could eat a part of the source.
    let is_styled: bool = matches!(command, Command::Explain { .. });
    Ok(write(&text, is_styled, common)?)
}

fn write(text: &str, is_styled: bool, common: &Common) -> Result<(), Diagnostic> {
    if let Some(path) = &common.output {
        let written: io::Result<()> = match is_styled {
            true => fs::write(path, anstream::adapter::strip_str(text).to_string()),
            false => fs::write(path, text),
        };
        return written
            .map_err(|cause| Diagnostic::new(format!("cannot write {}: {cause}", path.display())));
    }
    let mut output: Box<dyn Write> = match is_styled {
        true => Box::new(anstream::stdout().lock()),
        false => Box::new(io::stdout().lock()),
    };
    match output
        .write_all(text.as_bytes())
        .and_then(|()| output.flush())
    {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => Err(Diagnostic::new(format!(
            "cannot write to standard output: {cause}"
        ))),
        _ => Ok(()),
    }
}
