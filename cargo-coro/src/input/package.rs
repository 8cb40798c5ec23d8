//! Asks cargo about a package.

use crate::cli::Common;
use crate::diagnostic::Diagnostic;
use cargo_metadata::{Metadata, MetadataCommand, Package};
use std::path::{Path, PathBuf};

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
