#[coro::coroutine]
fn declared_first() {
    let n;
    n = 1;
    yield_!();
    n = 2;
    println!("{n}");
}

#[coro::coroutine]
fn in_a_loop() {
    let name;
    loop {
        name = String::new();
        drop(name);
        yield_!();
    }
}

fn main() {}
