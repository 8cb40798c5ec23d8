//! A destructor in a field runs when the struct's scope ends, though the struct has no `Drop` of its own.

use crate::support::{Noisy, expect, log, run};

struct Workspace {
    folder: Noisy,
}

impl Workspace {
    fn path(&self) -> &'static str {
        self.folder.0
    }

    fn finish(self) -> &'static str {
        self.folder.0
    }
}

#[coro::coroutine(yield = &'static str)]
fn borrowed() {
    let workspace = Workspace { folder: Noisy("a") };
    let path = workspace.path();
    yield_!(path);
    log("end");
}

#[coro::coroutine(yield = &'static str)]
fn consumed() {
    let workspace = Workspace { folder: Noisy("b") };
    let path = workspace.finish();
    yield_!(path);
    log("end");
}

#[test]
fn works() {
    run(borrowed());
    expect(r#"Y("a") end ~a Done(())"#);
    run(consumed());
    expect(r#"~b Y("b") end Done(())"#);
}
