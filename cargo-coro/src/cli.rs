//! The command line.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use coro_compiler::inspect::Stage;
use std::ffi::OsString;
use std::path::PathBuf;

/// Shows what coro's compiler does with your coroutines
#[derive(Parser)]
#[command(name = "cargo-coro", bin_name = "cargo coro", version)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// When to use colour
    #[arg(
        long,
        global = true,
        value_name = "WHEN",
        default_value = "auto",
        env = "CARGO_TERM_COLOR",
        hide_env = true
    )]
    pub color: Color,
}

impl Cli {
    /// cargo passes the subcommand's name first, and a direct call does not.
    pub fn from_arguments() -> Self {
        let mut arguments: Vec<OsString> = std::env::args_os().collect();
        if arguments.get(1).is_some_and(|it| it == "coro") {
            arguments.remove(1);
        }
        Self::parse_from(arguments)
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// Print the source with its coroutines rewritten
    Expand {
        /// Print the future that a body falls back to, in the place of its state machine
        #[arg(long, conflicts_with_all = ["full", "raw"])]
        fallback: bool,
        /// Keep the type probes, and both the state machine and its fallback
        #[arg(long)]
        full: bool,
        /// As --full, with the compiler's lint allowances, long names, spare braces and jumps
        #[arg(long)]
        raw: bool,
        #[command(flatten)]
        common: Common,
    },
    /// Draw the control-flow graph
    Graph {
        /// [default: by the extension of --output, or else svg]
        #[arg(long, short)]
        format: Option<Format>,
        /// Draw it before simplification, with every branch and loop
        #[arg(long)]
        before: bool,
        #[command(flatten)]
        common: Common,
    },
    /// Say which kind was chosen and why, and what each yield holds
    Explain {
        /// Print the output of one pass of the compiler instead
        #[arg(long, value_parser = stage_parser())]
        stage: Option<Stage>,
        #[command(flatten)]
        common: Common,
    },
    /// Write one HTML page with source, graph and expansion side by side
    Report {
        #[command(flatten)]
        common: Common,
    },
}

impl Command {
    pub fn common(&self) -> &Common {
        match self {
            Self::Expand { common, .. }
            | Self::Graph { common, .. }
            | Self::Explain { common, .. }
            | Self::Report { common } => common,
        }
    }
}

#[derive(Args)]
pub struct Common {
    /// Rust source files [default: those of the current package]
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Only this coroutine: its name, or the end of its path, such as Tree::walk
    #[arg(long, short)]
    pub name: Option<String>,
    /// Write to this file instead of standard output
    #[arg(long, short, value_name = "PATH")]
    pub output: Option<PathBuf>,
    /// Show the code of an optimised build, which has no debug assertions
    #[arg(long, short)]
    pub release: bool,
    /// Build nothing, and so leave open whatever depends on types
    #[arg(long)]
    pub no_check: bool,
    /// The package to read, in a workspace
    #[arg(long, short, value_name = "NAME", conflicts_with = "files", help_heading = PACKAGE)]
    pub package: Option<String>,
    /// Path to Cargo.toml
    #[arg(long, value_name = "PATH", help_heading = PACKAGE)]
    pub manifest_path: Option<PathBuf>,
    /// [default: the package's, or else 2024]
    #[arg(long, help_heading = PACKAGE)]
    pub edition: Option<Edition>,
    /// Features to turn on, separated by commas or spaces
    #[arg(long, short = 'F', help_heading = CONFIGURATION)]
    pub features: Vec<String>,
    /// Turn on all of the package's features
    #[arg(long, help_heading = CONFIGURATION)]
    pub all_features: bool,
    /// Leave the `default` feature off
    #[arg(long, help_heading = CONFIGURATION)]
    pub no_default_features: bool,
    /// Another option that holds, such as test or 'key="value"'
    #[arg(long, value_name = "SPEC", help_heading = CONFIGURATION)]
    pub cfg: Vec<String>,
}

impl Common {
    /// Those of `--cfg`, in the form `name` or `name="value"`.
    pub fn options(&self) -> impl Iterator<Item = String> {
        self.cfg.iter().map(|spec| match spec.split_once('=') {
            Some((name, value)) => format!("{}={:?}", name.trim(), value.trim().trim_matches('"')),
            None => spec.clone(),
        })
    }
}

const PACKAGE: &str = "Package";
const CONFIGURATION: &str = "For #[cfg] inside a coroutine";

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Edition {
    #[value(name = "2021")]
    E2021,
    #[value(name = "2024")]
    E2024,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    Svg,
    Dot,
    Mermaid,
}

/// Each pass, with its name and its help.
#[rustfmt::skip]
const STAGES: [(Stage, &str, &str); 8] = [
    (Stage::Parse, "parse", "The validated definition"),
    (Stage::Resolve, "resolve", "Which variable each name means"),
    (Stage::Desugar, "desugar", "The core language, in which each yield is a statement"),
    (Stage::Build, "build", "The blocks, and what each point does to variables"),
    (Stage::Simplify, "simplify", "The blocks that are left"),
    (Stage::Regions, "regions", "Where a step can begin"),
    (Stage::Holds, "holds", "What each of those places is handed"),
    (Stage::Emit, "emit", "The output"),
];

fn stage_parser() -> impl TypedValueParser<Value = Stage> {
    let names = STAGES.map(|(_, name, help)| PossibleValue::new(name).help(help));
    PossibleValuesParser::new(names).try_map(|name: String| {
        let found: Option<&(Stage, &str, &str)> = STAGES.iter().find(|it| it.1 == name);
        found.map(|it| it.0).ok_or("no such pass")
    })
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Color {
    Auto,
    Always,
    Never,
}

impl Color {
    pub fn apply(self) {
        let choice: anstream::ColorChoice = match self {
            Self::Auto => anstream::ColorChoice::Auto,
            Self::Always => anstream::ColorChoice::Always,
            Self::Never => anstream::ColorChoice::Never,
        };
        choice.write_global();
    }
}
