//! Dropping a coroutine that is suspended in nested calls drops every frame, innermost first, and
//! runs nothing else.

use crate::support::{Noisy, expect, feed, log};
use coro::Yielder;

fn descend(yielder: &Yielder<usize, ()>, names: &[&'static str]) {
    if let [name, rest @ ..] = names {
        let _frame = Noisy(name);
        yielder.suspend(rest.len());
        descend(yielder, rest);
        log("back");
    }
}

#[coro::coroutine(yield = usize)]
fn dive(_arg: Noisy) {
    let _top = Noisy("top");
    descend(yielder!(), &["a", "b", "c"]);
    log("end");
}

#[test]
fn drop_deep_in_calls() {
    for (resumes, events) in [
        (0, "drop ~arg"),
        (1, "Y(2) drop ~a ~top ~arg"),
        (3, "Y(2) Y(1) Y(0) drop ~c ~b ~a ~top ~arg"),
        (
            4,
            "Y(2) Y(1) Y(0) back ~c back ~b back ~a end ~top ~arg Done(()) drop",
        ),
    ] {
        let mut co = dive(Noisy("arg"));
        feed(&mut co, vec![(); resumes]);
        log("drop");
        drop(co);
        expect(events);
    }
}
