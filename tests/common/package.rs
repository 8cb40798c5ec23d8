//! Packages for the programs that need build settings of their own.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// cargo's `subcommand`, in a package of `tests/{area}/programs/{name}.rs`. `manifest` is given the
/// root of coro and the path of that program.
pub fn cargo(
    subcommand: &str,
    area: &str,
    name: &str,
    manifest: impl FnOnce(&Path, &Path) -> String,
) -> Command {
    let root: &Path = Path::new(env!("CARGO_MANIFEST_DIR"));
    let scratch: PathBuf = Path::new(env!("CARGO_TARGET_TMPDIR")).join(area);
    let package: PathBuf = scratch.join(name);
    let program: PathBuf = root.join(format!("tests/{area}/programs/{name}.rs"));
    let manifest: String = manifest(root, &program) + "\n[workspace]\n";
    fs::create_dir_all(&package).unwrap();
    fs::write(package.join("Cargo.toml"), manifest).unwrap();
    fs::copy(root.join("Cargo.lock"), package.join("Cargo.lock")).unwrap();
    let mut command: Command = Command::new(env!("CARGO"));
    command
        .args([subcommand, "--quiet", "--offline", "--target-dir"])
        .arg(scratch.join("target"))
        .current_dir(package);
    command
}
