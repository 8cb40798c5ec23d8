//! Puts the pages of `docs/` on rustdoc. They are written to be read in the repository, so their
//! links have to change.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// The source of one empty module for each page, which has the page as its documentation.
pub(crate) fn modules() -> io::Result<String> {
    let docs = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join("docs");
    let mut source = String::new();
    for entry in fs::read_dir(&docs)? {
        let file = entry?.path();
        if let Some(module) = file.file_name().and_then(|it| module_of(it.to_str()?)) {
            let page = for_rustdoc(&fs::read_to_string(&file)?, &docs)?;
            // The constant tells cargo to run rustdoc again when the page changes.
            let _ = write!(
                source,
                "#[doc = {page:?}] pub mod r#{module} {{ const _: &str = include_str!({file:?}); }}"
            );
        }
    }
    Ok(source)
}

fn module_of(file: &str) -> Option<String> {
    let page = file.strip_suffix(".md").filter(|it| !it.contains('/'))?;
    Some(page.replace('-', "_"))
}

fn for_rustdoc(page: &str, docs: &Path) -> io::Result<String> {
    let mut output = String::new();
    for (index, part) in page.split("```").enumerate() {
        if index % 2 == 1 {
            output.extend(["```", part, "```"]);
            continue;
        }
        let mut rest = part;
        while let Some((before, after)) = rest.split_once("](")
            && let Some((target, after)) = after.split_once(')')
        {
            output += &with_link(before, target, docs)?;
            rest = after;
        }
        output += rest;
    }
    Ok(output)
}

/// `before` runs to the end of the link's text.
fn with_link(before: &str, target: &str, docs: &Path) -> io::Result<String> {
    let (file, section) = target.split_at(target.find('#').unwrap_or(target.len()));
    Ok(
        if let Some(module) = module_of(file).filter(|_| docs.join(file).exists()) {
            format!("{before}](crate::manual::{module}{section})")
        } else if file.ends_with(".svg") {
            let bytes = fs::read(docs.join(file))?;
            let encoded: String = bytes.iter().map(|it| format!("%{it:02x}")).collect();
            format!("{before}](data:image/svg+xml,{encoded})")
        } else if let (Some(path), Some((before, text))) =
            (file.strip_prefix("../"), before.rsplit_once('['))
        {
            // rustdoc has no page for another file of the repository.
            match text.contains(path) {
                true => format!("{before}{text}"),
                false => format!("{before}{text} (`{path}`)"),
            }
        } else {
            format!("{before}]({target})")
        },
    )
}
