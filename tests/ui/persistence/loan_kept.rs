#[coro::coroutine]
fn first(#[resume] count: &mut i32) {
    yield_!();
    *count += 1;
}

#[coro::coroutine]
fn in_a_loop(#[resume] mut count: &mut i32) {
    count = yield_!();
    loop {
        *count += 1;
        yield_!();
    }
}

#[coro::coroutine]
fn after_delegating(#[resume] count: &mut i32) {
    yield_from!(in_a_loop(), count);
    *count += 1;
}

#[coro::coroutine]
fn in_a_tuple(#[resume] (step, count): (i32, &mut i32)) {
    yield_!();
    *count += step;
}

#[coro::coroutine]
fn annotated(#[resume] _: &mut i32) {
    let count: &mut i32 = yield_!();
    yield_!();
    *count += 1;
}

fn main() {}
