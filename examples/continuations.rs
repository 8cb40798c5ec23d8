//! One-shot continuations and subcontinuations: sections 5.2 and 5.3 of *Revisiting Coroutines*.

use coro::continuation::{self, Continuation, Control};
use coro::subcontinuation::{Controller, Subcontinuation, spawn};

/// Leaves the whole recursion at the first zero, with no multiplication done.
fn product(control: &Control<'_, u32>, exit: Continuation<u32, u32>, factors: &[u32]) -> u32 {
    match factors {
        [] => 1,
        [0, ..] => control.throw(exit, 0),
        [factor, rest @ ..] => factor * product(control, exit, rest),
    }
}

/// A list whose tail is the rest of the computation that makes it.
enum Stream {
    End,
    Item(u32, Subcontinuation<(), Stream>),
}

fn emit(controller: &Controller<Stream>, item: u32) {
    controller
        .capture(move |rest| Stream::Item(item, rest))
        .expect("it is called inside the subcomputation");
}

fn main() {
    for factors in [[2, 3, 4], [2, 0, 4]] {
        let answer: u32 = continuation::run(move |control| {
            control.call1cc(move |control, exit| product(control, exit, &factors))
        });
        println!("product of {factors:?}: {answer}");
    }

    let mut stream: Stream = spawn(|outer| {
        emit(&outer, 1);
        // The outer controller captures this inner subcomputation along with its own.
        let inner_outer: Controller<Stream> = outer.clone();
        let sum: u32 = spawn(move |inner| {
            emit(&inner_outer, 2);
            10 + inner
                .capture(|rest| 2 * rest.resume(5))
                .expect("it is back in place")
        });
        emit(&outer, sum);
        Stream::End
    });
    while let Stream::Item(item, rest) = stream {
        println!("item {item}");
        stream = rest.resume(());
    }
}
