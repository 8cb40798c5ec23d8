//! Asks cargo about a package, and follows its `mod` declarations to its files.

use super::source::Source;
use crate::cli::Common;
use crate::diagnostic::Diagnostic;
use cargo_metadata::{Metadata, MetadataCommand, Package};
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use syn::ext::IdentExt;
use syn::{Attribute, Expr, ExprLit, Item, Lit};

/// The manifest of the package that `path` is in.
pub fn manifest_above(path: &Path) -> Option<PathBuf> {
    let path: PathBuf = path.canonicalize().ok()?;
    path.ancestors()
        .map(|it| it.join("Cargo.toml"))
        .find(|it| it.is_file())
}

fn metadata(manifest: &Path) -> Result<Metadata, Diagnostic> {
    let answer = MetadataCommand::new()
        .manifest_path(manifest)
        .no_deps()
        .exec();
    answer.map_err(|cause| match cause {
        cargo_metadata::Error::CargoMetadata { stderr } => {
            Diagnostic::new(stderr.trim().trim_start_matches("error: "))
        }
        other => Diagnostic::new(format!(
            "cannot ask cargo about {}: {other}",
            manifest.display()
        )),
    })
}

fn has_manifest(package: &Package, manifest: &Path) -> bool {
    package.manifest_path.canonicalize().ok() == manifest.canonicalize().ok()
}

/// `None` for a workspace that is not itself a package.
pub fn of_manifest(manifest: &Path) -> Result<Option<Package>, Diagnostic> {
    Ok(metadata(manifest)?
        .packages
        .into_iter()
        .find(|it| has_manifest(it, manifest)))
}

/// The one that is asked for, or else the current one, or else all of the workspace.
pub fn selected(common: &Common) -> Result<Vec<Package>, Diagnostic> {
    let manifest: Option<PathBuf> = common
        .manifest_path
        .clone()
        .or_else(|| manifest_above(Path::new(".")));
    let manifest: PathBuf = manifest.ok_or_else(|| {
        Diagnostic::new("no Cargo.toml in this directory or any above it")
            .help("name a source file, or run this in a package")
    })?;
    let all: Vec<Package> = metadata(&manifest)?.packages;
    let found: Option<&Package> = all.iter().find(|it| match &common.package {
        Some(name) => it.name.as_str() == name,
        None => has_manifest(it, &manifest),
    });
    match (found, &common.package) {
        (Some(package), _) => Ok(vec![package.clone()]),
        (None, None) => Ok(all),
        (None, Some(name)) => {
            let known: Vec<&str> = all.iter().map(|it| it.name.as_str()).collect();
            let error: Diagnostic = Diagnostic::new(format!("no package is named `{name}`"));
            Err(error.help(&format!("the workspace has: {}", known.join(", "))))
        }
    }
}

/// A file, and the path of its module.
pub type Module = (Source, Vec<String>);

/// The files of all of a package's targets.
#[derive(Default)]
pub struct Tree {
    pub modules: Vec<Module>,
    pub errors: Vec<Diagnostic>,
    seen: HashSet<PathBuf>,
}

/// A file that is yet to be read.
struct Declared {
    file: PathBuf,
    /// Where the files of its own modules are.
    directory: PathBuf,
    module: Vec<String>,
}

impl Declared {
    /// A crate's root, a `mod.rs`, or a file named by `#[path]`.
    fn beside_its_modules(file: PathBuf, module: Vec<String>) -> Self {
        let directory: PathBuf = file.parent().map(Path::to_owned).unwrap_or_default();
        Self {
            file,
            directory,
            module,
        }
    }
}

impl Tree {
    pub fn of(package: &Package) -> Self {
        let here: PathBuf = std::env::current_dir().unwrap_or_default();
        let roots = package.targets.iter().map(|target| {
            let file: &Path = target.src_path.as_std_path();
            Declared::beside_its_modules(
                file.strip_prefix(&here).unwrap_or(file).to_owned(),
                Vec::new(),
            )
        });
        let mut pending: Vec<Declared> = roots.rev().collect();
        let mut tree: Self = Self::default();
        while let Some(Declared {
            file,
            directory,
            module,
        }) = pending.pop()
        {
            // A module that is configured out need not have a file.
            if !file.canonicalize().is_ok_and(|it| tree.seen.insert(it)) {
                continue;
            }
            match Source::read(&file) {
                Ok(source) => {
                    let beside: &Path = file.parent().unwrap_or(&directory);
                    pending.extend(
                        declared(&source.syntax.items, beside, &directory, &module)
                            .into_iter()
                            .rev(),
                    );
                    tree.modules.push((source, module));
                }
                Err(error) => tree.errors.push(error),
            }
        }
        tree
    }
}

/// The files that `items` declare. A `#[path]` is relative to `base`, and a name to `directory`.
fn declared(items: &[Item], base: &Path, directory: &Path, parent: &[String]) -> Vec<Declared> {
    let mut found: Vec<Declared> = Vec::new();
    for item in items {
        let Item::Mod(item) = item else { continue };
        let name: String = item.ident.unraw().to_string();
        let module: Vec<String> = [parent, std::slice::from_ref(&name)].concat();
        let written: Option<PathBuf> = item
            .attrs
            .iter()
            .find_map(written_path)
            .map(|it| base.join(it));
        let (inner, named): (PathBuf, PathBuf) =
            (directory.join(&name), directory.join(format!("{name}.rs")));
        match (&item.content, written) {
            (Some((_, items)), written) => {
                let inner: PathBuf = written.unwrap_or(inner);
                found.extend(declared(items, &inner, &inner, &module));
            }
            (None, Some(file)) => found.push(Declared::beside_its_modules(file, module)),
            (None, None) => found.push(Declared {
                file: if named.is_file() {
                    named
                } else {
                    inner.join("mod.rs")
                },
                directory: inner,
                module,
            }),
        }
    }
    found
}

fn written_path(attribute: &Attribute) -> Option<String> {
    let pair = attribute
        .meta
        .require_name_value()
        .ok()
        .filter(|it| it.path.is_ident("path"))?;
    match &pair.value {
        Expr::Lit(ExprLit {
            lit: Lit::Str(path),
            ..
        }) => Some(path.value()),
        _ => None,
    }
}
