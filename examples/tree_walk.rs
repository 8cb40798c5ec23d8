//! Walks a directory tree by recursion, and sums its sizes on the way back up.

use coro::{Coroutine, CoroutineState};

enum Entry {
    File(&'static str, u64),
    Directory(&'static str, Vec<Entry>),
}

impl Entry {
    /// Yields each file's path, and completes with the total size.
    #[coro::coroutine(yield = String)]
    fn files(&self, parent: String) -> u64 {
        match self {
            Entry::File(name, size) => {
                yield_!(format!("{parent}{name}"));
                *size
            }
            Entry::Directory(name, entries) => {
                let mut total = 0;
                for entry in entries {
                    total += yield_from!(entry.files(format!("{parent}{name}/")));
                }
                total
            }
        }
    }
}

fn main() {
    let sources: Vec<Entry> = vec![Entry::File("lib.rs", 700), Entry::File("main.rs", 200)];
    let root: Entry = Entry::Directory(
        "app",
        vec![
            Entry::File("Cargo.toml", 100),
            Entry::Directory("src", sources),
        ],
    );
    let mut walk = root.files(String::new());
    loop {
        match walk.resume(()) {
            CoroutineState::Yielded(path) => println!("{path}"),
            CoroutineState::Complete(total) => break println!("{total} bytes"),
        }
    }
}
