//! Asks rustc what only types can tell: which coroutines fall back, and which values the others hold.
//!
//! It has cargo check each target with such a coroutine in it, and reads the warnings that
//! `coro_compiler::inspect::FLAG` makes the macro give. They include those of `warn-fallback`.

use super::modules::Tree;
use super::{Coroutine, File, Selection};
use crate::cli::Common;
use crate::diagnostic::Diagnostic;
use cargo_metadata::diagnostic::{Diagnostic as Warning, DiagnosticLevel};
use cargo_metadata::{Message, Package, Target, TargetKind};
use coro_compiler::inspect::{self, CHECKED, FALLS_BACK, FLAG, Fallback, NO, YES};
use proc_macro2::LineColumn;
use std::io::IsTerminal;
use std::path::Path;
use std::process::{Command, Stdio};
use std::rc::Rc;

/// What is known of the types in one coroutine.
#[derive(Clone, Default)]
pub enum Verdict {
    /// Its output does not depend on them.
    #[default]
    Needless,
    /// With why rustc has not told.
    Unknown(&'static str),
    /// It is a state machine. These are its conditions, and whether each holds.
    Machine(Vec<(String, bool)>),
    /// With the place of the cause, and the warning's sentence about it.
    FallsBack(LineColumn, String),
}

/// A warning or an error, by where it points.
struct Remark {
    /// Relative to the workspace.
    file: String,
    place: LineColumn,
    text: String,
}

/// Gives each selected coroutine its verdict.
pub fn decide(selection: &mut Selection, common: &Common) {
    let mut packages: Vec<Rc<Package>> = Vec::new();
    for index in 0..selection.files.len() {
        let file = &selection.files[index];
        let reason = match &file.package {
            _ if common.no_check => "`--no-check` was given",
            None => "the file is in no package",
            Some(_) => "no target of the package has the file",
        };
        let verdict = |it: &Coroutine| {
            let has_questions = selection.has(it)
                && matches!(
                    file.compile(it, |build| inspect::has_questions(&it.input, build)),
                    Ok(true)
                );
            match has_questions {
                true => Verdict::Unknown(reason),
                false => Verdict::Needless,
            }
        };
        let verdicts: Vec<Verdict> = file.found.coroutines.iter().map(verdict).collect();
        let file = &mut selection.files[index];
        for (coroutine, verdict) in file.found.coroutines.iter_mut().zip(verdicts) {
            coroutine.verdict = verdict;
        }
        if let Some(package) = file.package.as_ref().filter(|_| is_open(file))
            && !common.no_check
            && !packages.iter().any(|it| it.id == package.id)
        {
            packages.push(package.clone());
        }
    }
    for package in packages {
        let tree = Tree::of(&package);
        for (index, target) in package.targets.iter().enumerate() {
            let is_inside = |file: &&mut File| {
                let mut modules = tree.modules.iter().filter(|it| it.target == Some(index));
                modules.any(|it| is_same_file(&it.source.path, &file.source.path))
            };
            let open = selection.files.iter_mut().filter(|it| is_open(it));
            let mut files: Vec<&mut File> = open.filter(is_inside).collect();
            ask(&package, target, &mut files, common);
        }
    }
}

fn is_open(file: &File) -> bool {
    let mut coroutines = file.found.coroutines.iter();
    coroutines.any(|it| matches!(it.verdict, Verdict::Unknown(_)))
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    a.file_name() == b.file_name()
        && a.canonicalize()
            .is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

fn ask(package: &Package, target: &Target, files: &mut [&mut File], common: &Common) {
    let mut reason = "this configuration leaves the coroutine out";
    // What the first build leaves out may be under `cfg(test)`.
    let is_for_tests = common.cfg.iter().any(|it| it == "test");
    let has_two_builds = !is_for_tests && !target.is_test() && !target.is_bench();
    for as_test in [is_for_tests]
        .into_iter()
        .chain(has_two_builds.then_some(true))
    {
        if !files.iter().any(|it| is_open(it)) {
            return;
        }
        let Some(mut command) = command(package, target, as_test, common) else {
            reason = "cargo cannot check a build script alone";
            break;
        };
        match run(&mut command) {
            Ok(remarks) => (files.iter_mut()).for_each(|it| learn(it, package, &remarks)),
            Err(cause) => {
                let message = format!(
                    "rustc cannot say which coroutines of `{}` fall back, as it does not build",
                    target.name
                );
                let warning = Diagnostic::new(message).details(&cause);
                warning.help("--no-check skips this step").print_warning();
                reason = "the package does not build";
                break;
            }
        }
    }
    for coroutine in files.iter_mut().flat_map(|it| &mut it.found.coroutines) {
        if let Verdict::Unknown(why) = &mut coroutine.verdict {
            *why = reason;
        }
    }
}

/// `cargo rustc` gives its last arguments to one crate, so the user's own builds stay fresh.
fn command(package: &Package, target: &Target, as_test: bool, common: &Common) -> Option<Command> {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.args(["rustc", "--message-format=json", "--manifest-path"]);
    command.arg(&package.manifest_path);
    command.args(["--package", &package.id.repr]);
    match target.kind.first()? {
        TargetKind::Bin => command.args(["--bin", &target.name]),
        TargetKind::Example => command.args(["--example", &target.name]),
        TargetKind::Test => command.args(["--test", &target.name]),
        TargetKind::Bench => command.args(["--bench", &target.name]),
        TargetKind::CustomBuild => return None,
        _ => command.arg("--lib"),
    };
    // The profile `check` gives `cfg(test)` to the targets that are tests, and to no others.
    let needs_a_test_build = as_test && !target.is_test() && !target.is_bench();
    command.args([
        "--profile",
        if needs_a_test_build { "test" } else { "check" },
    ]);
    let asked = common.features.iter().flat_map(|it| it.split([',', ' ']));
    let has = |name: &str| {
        package
            .dependencies
            .iter()
            .any(|it| it.rename.as_ref().unwrap_or(&it.name) == name)
    };
    let known = asked.filter(|it| match it.split_once('/') {
        Some((owner, _)) => has(owner) || package.name.as_str() == owner,
        None => package.features.contains_key(*it),
    });
    for feature in known.chain(target.required_features.iter().map(String::as_str)) {
        command.args(["--features", feature]);
    }
    command.args(common.all_features.then_some("--all-features"));
    command.args(
        common
            .no_default_features
            .then_some("--no-default-features"),
    );
    // The warnings are those of a deprecated method, which the crate may allow or deny.
    command.args(["--", FLAG, "--force-warn=deprecated", "--cap-lints=warn"]);
    command.args(common.release.then_some("-Cdebug-assertions=off"));
    for option in common.options().filter(|it| it != "test") {
        command.args(["--cfg", &option]);
    }
    Some(command)
}

/// What rustc said, or else the first error.
fn run(command: &mut Command) -> Result<Vec<Remark>, String> {
    // A first check can take minutes, so whoever is watching sees cargo's progress.
    if std::io::stderr().is_terminal() {
        command.stderr(Stdio::inherit());
    }
    let output = (command.output()).map_err(|cause| format!("cannot run cargo: {cause}"))?;
    let mut warnings = Message::parse_stream(&output.stdout[..]).filter_map(|it| match it {
        Ok(Message::CompilerMessage(it)) => Some(it.message),
        _ => None,
    });
    if !output.status.success() {
        let first = warnings.find(|it| it.level == DiagnosticLevel::Error);
        return Err(first.and_then(|it| it.rendered).unwrap_or_else(|| {
            let log = String::from_utf8_lossy(&output.stderr);
            log[log.find("error").unwrap_or(0)..].to_owned()
        }));
    }
    Ok(warnings.filter_map(remark).collect())
}

fn remark(warning: Warning) -> Option<Remark> {
    let span = warning.spans.into_iter().find(|it| it.is_primary)?;
    let (_, text) = warning.message.split_once("::coro`: ")?;
    Some(Remark {
        file: span.file_name,
        place: LineColumn {
            line: span.line_start,
            column: span.column_start.saturating_sub(1),
        },
        text: text.to_owned(),
    })
}

/// Gives a verdict to each open coroutine of `file` that rustc has seen.
fn learn(file: &mut File, package: &Package, remarks: &[Remark]) {
    let is_here = |remark: &&Remark| {
        let mut roots = package.manifest_path.as_std_path().ancestors().skip(1);
        roots.any(|it| is_same_file(&it.join(&remark.file), &file.source.path))
    };
    let mut texts: Vec<Vec<&Remark>> = vec![Vec::new(); file.found.coroutines.len()];
    for remark in remarks.iter().filter(is_here) {
        if let Some(index) = owner(file, remark) {
            texts[index].push(remark);
        }
    }
    for (coroutine, remarks) in file.found.coroutines.iter_mut().zip(texts) {
        if !matches!(coroutine.verdict, Verdict::Unknown(_)) {
            continue;
        }
        let cause = |it: &&Remark| Some((it.place, it.text.strip_prefix(FALLS_BACK)?.to_owned()));
        let answer = |it: &&Remark| match it.text.strip_prefix(YES) {
            Some(key) => Some((key.to_owned(), true)),
            None => Some((it.text.strip_prefix(NO)?.to_owned(), false)),
        };
        if let Some((place, sentence)) = remarks.iter().find_map(cause) {
            coroutine.verdict = Verdict::FallsBack(place, sentence);
        } else if remarks.iter().any(|it| it.text == CHECKED) {
            coroutine.verdict = Verdict::Machine(remarks.iter().filter_map(answer).collect());
        }
    }
}

/// The innermost coroutine around a remark, unless that is about a cause which only an outer one has.
fn owner(file: &File, remark: &Remark) -> Option<usize> {
    let coroutines = &file.found.coroutines;
    let around: Vec<usize> = (0..coroutines.len())
        .rev()
        .filter(|it| {
            let (first, last) = coroutines[*it].extent;
            (first.start()..last.end()).contains(&remark.place)
        })
        .collect();
    let has_the_cause = |index: &&usize| {
        let causes = match file.describe(&coroutines[**index]).map(|it| it.fallback) {
            Ok(Fallback::Depends(causes)) => causes,
            Ok(Fallback::Always(cause)) => vec![cause],
            _ => Vec::new(),
        };
        (causes.iter())
            .any(|it| it.span.start() == remark.place && remark.text.contains(&it.problem))
    };
    let is_in_doubt = around.len() > 1 && remark.text.starts_with(FALLS_BACK);
    let found = around.iter().filter(|_| is_in_doubt).find(has_the_cause);
    found.or(around.first()).copied()
}
