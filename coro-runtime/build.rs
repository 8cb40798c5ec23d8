//! Tells the crate whether its compiler has `core::hint::cold_path`.

use std::env;
use std::process::Command;

/// The minor version of the first Rust that has it.
const COLD_PATH: u32 = 95;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(has_cold_path)");
    // Older compilers do not know this value, and would warn of it.
    println!("cargo::rustc-check-cfg=cfg(target_abi, values(\"elfv2\"))");
    if stable_minor_version().is_some_and(|minor| minor >= COLD_PATH) {
        println!("cargo::rustc-cfg=has_cold_path");
    }
}

/// The latest release of which the compiler is sure to have every stable feature.
fn stable_minor_version() -> Option<u32> {
    let output = Command::new(env::var_os("RUSTC")?)
        .arg("--version")
        .output();
    let version = String::from_utf8(output.ok()?.stdout).ok()?;
    let minor: u32 = version.split('.').nth(1)?.parse().ok()?;
    let is_early = version.contains("-nightly") || version.contains("-dev");
    minor.checked_sub(is_early.into())
}
