//! From the command line to the coroutines that it means.

mod configuration;
mod file;
mod find;
mod imports;
mod package;
mod source;

pub use file::File;
pub use find::{Coroutine, Found};
pub use source::{Source, is_generated};

use crate::cli::{Common, Edition};
use crate::diagnostic::Diagnostic;
use cargo_metadata::Package;
use configuration::Configuration;
use imports::Exports;
use package::{Module, Tree};
use std::collections::BTreeMap;
use std::path::PathBuf;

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
            self.add(tree.modules, &[], Some(&package), common);
            titles.push(format!("package `{}`", package.name));
        }
        Ok(titles)
    }

    fn add_files(&mut self, common: &Common) -> Result<Vec<String>, Vec<Diagnostic>> {
        let mut groups: BTreeMap<Option<PathBuf>, Vec<Module>> = BTreeMap::new();
        let mut errors: Vec<Diagnostic> = Vec::new();
        for path in &common.files {
            let manifest: Option<PathBuf> = common
                .manifest_path
                .clone()
                .or_else(|| package::manifest_above(path));
            match Source::read(path) {
                Ok(source) => groups
                    .entry(manifest)
                    .or_default()
                    .push((source, Vec::new())),
                Err(error) => errors.push(error),
            }
        }
        if !errors.is_empty() {
            return Err(errors);
        }
        for (manifest, modules) in groups {
            let package: Option<Package> = match manifest.as_deref().map(package::of_manifest) {
                Some(Err(error)) if common.manifest_path.is_some() => return Err(error.into()),
                // A file can be read whatever the state of the package around it.
                answer => answer.and_then(Result::ok).flatten(),
            };
            let looks_outside = |(source, _): &Module| {
                source.text.contains("crate::") || source.text.contains("super::")
            };
            let neighbours: Tree = match &package {
                Some(package) if modules.iter().any(looks_outside) => Tree::of(package),
                _ => Tree::default(),
            };
            self.add(modules, &neighbours.modules, package.as_ref(), common);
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
        let found: Vec<Found> = loop {
            let known: usize = exports.size();
            let all = modules.iter().chain(neighbours);
            let found: Vec<Found> = all
                .map(|(source, module)| find::find(source, module, &mut exports))
                .collect();
            if exports.size() == known {
                break found;
            }
        };
        let edition: Edition = common.edition.unwrap_or(match package {
            Some(package) if package.edition < cargo_metadata::Edition::E2024 => Edition::E2021,
            _ => Edition::E2024,
        });
        let configuration: Configuration = Configuration::new(common, package);
        self.files.extend(
            modules
                .into_iter()
                .zip(found)
                .map(|((source, _), found)| File {
                    source,
                    found,
                    edition,
                    configuration: configuration.clone(),
                }),
        );
    }

    fn all(&self) -> impl Iterator<Item = (&File, &Coroutine)> {
        self.files
            .iter()
            .flat_map(|file| file.found.coroutines.iter().map(move |it| (file, it)))
    }

    /// Those of the name that was asked for.
    pub fn coroutines(&self) -> impl Iterator<Item = (&File, &Coroutine)> {
        let is_meant = |path: &str, name: &str| {
            path.strip_suffix(name.trim_start_matches("r#"))
                .is_some_and(|rest| rest.is_empty() || rest.ends_with("::"))
        };
        self.all().filter(move |(_, it)| {
            self.name
                .as_ref()
                .is_none_or(|name| is_meant(&it.name, name))
        })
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
