#[coro::coroutine(yield = u32)]
fn wrong_result() -> u32 {
    yield_!(1);
    "done"
}

#[coro::coroutine(yield = u32)]
fn stray_semicolon() -> u32 {
    yield_!(1);
    2;
}

#[coro::coroutine(yield = u32)]
fn undeclared_result() {
    yield_!(1);
    return 5;
}

#[coro::coroutine(yield = u32)]
fn missing_ok(text: &str) -> Result<u32, std::num::ParseIntError> {
    let n = text.parse::<u32>()?;
    yield_!(n);
    n
}

#[coro::coroutine(yield = u32)]
fn wrong_item() {
    for _ in 0..3 {
        yield_!("one");
    }
}

#[coro::coroutine(yield = u32)]
fn missing_item() {
    yield_!();
}

#[coro::coroutine(yield = u32)]
fn undeclared_input() {
    let n: u32 = yield_!(1);
    yield_!(n);
}

#[coro::coroutine(yield = u32)]
fn not_an_iterator(counts: [u32; 2]) {
    for n in counts[0] {
        yield_!(n);
    }
}

#[coro::coroutine(yield = u32)]
fn missing_else(ready: bool) {
    let n: u32 = if ready {
        yield_!(1);
        2
    };
    yield_!(n);
}

#[coro::coroutine(yield = u32)]
fn in_code_that_is_written_twice(count: u32) {
    let mut n = 0;
    while n < count {
        if n > 1 {
            yield_!(n);
        }
        let step: u32 = "1";
        n += step;
    }
}

#[coro::coroutine(yield = u32)]
fn unknown_name(count: u32) {
    yield_!(cuont);
}

#[coro::coroutine(yield = u32)]
fn question_mark_with_no_place(text: &str) {
    yield_!(text.parse::<u32>()?);
}

fn main() {
    for _ in wrong_item() {}
    for _ in undeclared_input() {}
    let _ = wrong_result().status();
}
