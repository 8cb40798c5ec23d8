//! Lists the files under a directory with their sizes, skipping hidden entries.

use std::path::{Path, PathBuf};
use std::{env, fs, io, process};

#[coro::coroutine(yield = io::Result<(PathBuf, u64)>)]
fn files(root: impl AsRef<Path>) {
    let mut pending = vec![root.as_ref().to_path_buf()];
    while let Some(dir) = pending.pop() {
        let listing = match fs::read_dir(&dir) {
            Ok(listing) => listing,
            Err(error) => {
                yield_!(Err(error));
                continue;
            }
        };
        for entry in listing.flatten() {
            if entry.file_name().to_string_lossy().starts_with('.') {
                continue;
            }
            match entry.metadata() {
                Ok(meta) if meta.is_dir() => pending.push(entry.path()),
                Ok(meta) => yield_!(Ok((entry.path(), meta.len()))),
                Err(error) => yield_!(Err(error)),
            }
        }
    }
}

#[test]
fn works() -> io::Result<()> {
    let root = env::temp_dir().join(format!("directory-walk-{}", process::id()));
    for dir in ["src/bin", "empty", ".cache"] {
        fs::create_dir_all(root.join(dir))?;
    }
    fs::write(root.join("notes.txt"), "hello")?;
    fs::write(root.join("src/lib.rs"), "")?;
    fs::write(root.join("src/bin/tool.rs"), "fn main() {}")?;
    fs::write(root.join(".cache/blob"), "stale")?;

    let found = files(&root).collect::<io::Result<Vec<_>>>();
    fs::remove_dir_all(&root)?;
    let mut found = found?;
    found.sort();
    let expected = [("notes.txt", 5), ("src/bin/tool.rs", 12), ("src/lib.rs", 0)];
    assert_eq!(found, expected.map(|(name, size)| (root.join(name), size)));

    let errors: Vec<_> = files(&root).map(|file| file.unwrap_err().kind()).collect();
    assert_eq!(errors, [io::ErrorKind::NotFound]);
    Ok(())
}
