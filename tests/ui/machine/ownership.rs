#[coro::coroutine(yield = u32)]
fn counter_lacks_mut() {
    let n = 0;
    loop {
        yield_!(n);
        n += 1;
    }
}

#[coro::coroutine(yield = usize)]
fn vector_lacks_mut() {
    let seen = Vec::new();
    loop {
        seen.push(1);
        yield_!(seen.len());
    }
}

#[coro::coroutine(yield = String)]
fn moved_in_a_loop(name: String) {
    loop {
        yield_!(name);
    }
}

#[coro::coroutine(yield = String)]
fn yielded_twice(name: String) {
    yield_!(name);
    yield_!(name);
}

enum Light {
    Red,
    Green,
}

#[coro::coroutine(yield = u32)]
fn missing_arm(light: Light) {
    match light {
        Light::Red => yield_!(1),
    }
}

fn main() {}
