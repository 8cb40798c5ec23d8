//! From the command line to the coroutines that it means.

mod check;
mod configuration;
mod file;
mod find;
pub mod for_await;
mod imports;
mod modules;
mod package;
mod source;

pub use check::{Verdict, decide};
pub use file::File;
pub use find::{Coroutine, Found};
pub use source::{Source, is_generated};

use crate::cli::{Common, Edition};
use crate::diagnostic::Diagnostic;
use cargo_metadata::Package;
use configuration::Configuration;
use imports::Exports;
use modules::{Module, Tree};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// The files that were asked for, and which of their coroutines.
pub struct Selection {
    pub files: Vec<File>,
    pub name: Option<String>,
    /// What messages call the files.
    pub title: String,
}

impl Selection {
    pub fn load(common: &Common) -> Result<Self, Vec<Diagnostic>> {
        let mut selection: Self = Self {
            files: Vec::new(),
            name: common.name.clone(),
            title: String::new(),
        };
        let titles: Vec<String> = match common.files.is_empty() {
            true => selection.add_packages(common)?,
            false => selection.add_files(common)?,
        };
        selection.title = titles.join(", ");
        if let Some(output) = common.output.as_ref().and_then(|it| it.canonicalize().ok())
            && selection
                .files
                .iter()
                .any(|it| it.source.path.canonicalize().is_ok_and(|it| it == output))
        {
            let error: Diagnostic = Diagnostic::new(format!(
                "{} is one of the files being read",
                output.display()
            ));
            return Err(error.help("give --output another path").into());
        }
        Ok(selection)
    }

    fn add_packages(&mut self, common: &Common) -> Result<Vec<String>, Vec<Diagnostic>> {
        let mut titles: Vec<String> = Vec::new();
        for package in package::selected(common)? {
            let tree: Tree = Tree::of(&package);
            if !tree.errors.is_empty() {
                return Err(tree.errors);
            }
            tree.warnings.iter().for_each(Diagnostic::print_warning);
            self.add(tree.modules, &[], Some(&package), common);
            titles.push(format!("package `{}`", package.name));
        }
        Ok(titles)
    }

    fn add_files(&mut self, common: &Common) -> Result<Vec<String>, Vec<Diagnostic>> {
        let mut groups: BTreeMap<Option<PathBuf>, Vec<&Path>> = BTreeMap::new();
        let mut errors: Vec<Diagnostic> = Vec::new();
        for path in &common.files {
            let manifest: Option<PathBuf> = common
                .manifest_path
                .clone()
                .or_else(|| package::manifest_above(path));
            groups.entry(manifest).or_default().push(path);
        }
        for (manifest, files) in groups {
            let package: Option<Package> = match manifest.as_deref().map(package::of_manifest) {
                Some(Err(error)) if common.manifest_path.is_some() => return Err(error.into()),
                // A file can be read whatever the state of the package around it.
                answer => answer.and_then(Result::ok).flatten(),
            };
            let tree = Tree::of_files(&files, package.as_ref());
            tree.warnings.iter().for_each(Diagnostic::print_warning);
            errors.extend(tree.errors);
            let modules = tree.modules;
            let looks_outside = |Module { source, .. }: &Module| {
                source.text.contains("crate::") || source.text.contains("super::")
            };
            let neighbours: Tree = match &package {
                Some(package) if modules.iter().any(looks_outside) => Tree::of(package),
                _ => Tree::default(),
            };
            self.add(modules, &neighbours.modules, package.as_ref(), common);
        }
        if !errors.is_empty() {
            return Err(errors);
        }
        Ok(common
            .files
            .iter()
            .map(|it| it.display().to_string())
            .collect())
    }

    /// `neighbours` are only read for what they import.
    fn add(
        &mut self,
        modules: Vec<Module>,
        neighbours: &[Module],
        package: Option<&Package>,
        common: &Common,
    ) {
        let mut exports: Exports = Exports::default();
        let dependencies = package.iter().flat_map(|it| &it.dependencies);
        for dependency in dependencies.filter(|it| it.name == "coro-rs") {
            (dependency.rename.iter()).for_each(|it| exports.add_crate(it.replace('-', "_")));
        }
        let found: Vec<Found> = loop {
            let known: usize = exports.size();
            let all = modules.iter().chain(neighbours);
            let found: Vec<Found> = all.map(|module| find::find(module, &mut exports)).collect();
            if exports.size() == known {
                break found;
            }
        };
        let edition: Edition = common.edition.unwrap_or(match package {
            Some(package) if package.edition < cargo_metadata::Edition::E2024 => Edition::E2021,
            _ => Edition::E2024,
        });
        let configuration: Configuration = Configuration::new(common, package);
        let package = package.cloned().map(Rc::new);
        self.files
            .extend(modules.into_iter().zip(found).map(|(module, found)| File {
                source: module.source,
                package: package.clone(),
                is_release: common.release,
                found,
                edition,
                configuration: configuration.clone(),
            }));
    }

    fn all(&self) -> impl Iterator<Item = (&File, &Coroutine)> {
        self.files
            .iter()
            .flat_map(|file| file.found.coroutines.iter().map(move |it| (file, it)))
    }

    /// Whether `coroutine` has the name that was asked for.
    fn has(&self, coroutine: &Coroutine) -> bool {
        self.name.as_ref().is_none_or(|name| {
            let rest = coroutine.name.strip_suffix(name.trim_start_matches("r#"));
            rest.is_some_and(|rest| rest.is_empty() || rest.ends_with("::"))
        })
    }

    /// Those of the name that was asked for.
    pub fn coroutines(&self) -> impl Iterator<Item = (&File, &Coroutine)> {
        self.all().filter(|(_, it)| self.has(it))
    }

    /// Fails unless there is something to show, and the compiler accepts all of it.
    pub fn check(&self) -> Result<(), Vec<Diagnostic>> {
        for file in self.files.iter().filter(|_| self.name.is_none()) {
            for template in &file.found.templates {
                file.source
                    .diagnostic(
                        "the coroutines that this macro writes are not shown",
                        *template,
                    )
                    .print_warning();
            }
            for function in &file.found.conditional {
                let message = "this coroutine is not shown, as its attribute is inside `cfg_attr`";
                file.source.diagnostic(message, *function).print_warning();
            }
        }
        let known: Vec<String> = self
            .all()
            .map(|(file, it)| format!("\n    {} ({})", it.name, file.place(it)))
            .collect();
        if known.is_empty() {
            let error: Diagnostic = Diagnostic::new(format!("no coroutine in {}", self.title));
            return Err(error
                .help(
                    "a coroutine is a function under `#[coro::coroutine]`, or a `coro::generator!`",
                )
                .into());
        }
        if let (Some(name), None) = (&self.name, self.coroutines().next()) {
            let error: Diagnostic =
                Diagnostic::new(format!("no coroutine is named `{name}` in {}", self.title));
            return Err(error
                .help(&format!("these are known:{}", known.concat()))
                .into());
        }
        let compile = |(file, it): (&File, &Coroutine)| {
            file.compile(it, |environment| {
                coro_compiler::compile(&it.input, environment)
            })
            .err()
        };
        let errors: Vec<Diagnostic> = self.coroutines().filter_map(compile).collect();
        if errors.is_empty() {
            Ok(())
        } else {
            Err(errors)
        }
    }
}
