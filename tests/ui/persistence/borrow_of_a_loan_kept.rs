#[coro::coroutine]
fn part(#[resume] line: &str) {
    let word = line.trim();
    yield_!();
    println!("{word}");
}

#[coro::coroutine(yield = u8)]
fn looped(#[resume] bytes: &[u8]) {
    for byte in bytes {
        yield_!(*byte);
    }
}

#[coro::coroutine]
fn shared_in_a_tuple(#[resume] (_, line): (i32, &str)) {
    yield_!();
    println!("{line}");
}

fn main() {
    let _ = (part(), looped(), shared_in_a_tuple());
}
