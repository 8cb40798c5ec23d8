//! Tells the crate whether its compiler, which also compiles its output, is older than Rust 1.95.

use std::env;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(old_lints)");
    if minor_version().is_some_and(|minor| minor < 95) {
        println!("cargo::rustc-cfg=old_lints");
    }
}

fn minor_version() -> Option<u32> {
    let output = Command::new(env::var_os("RUSTC")?)
        .arg("--version")
        .output();
    let version = String::from_utf8(output.ok()?.stdout).ok()?;
    version.split('.').nth(1)?.parse().ok()
}
