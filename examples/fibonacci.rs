//! The first ten Fibonacci numbers.

#[coro::coroutine(yield = u64)]
fn fibonacci() {
    let mut a = 0;
    let mut b = 1;
    loop {
        yield_!(a);
        (a, b) = (b, a + b);
    }
}

fn main() {
    let numbers: Vec<String> = fibonacci().take(10).map(|n| n.to_string()).collect();
    println!("{}", numbers.join(" "));
}
