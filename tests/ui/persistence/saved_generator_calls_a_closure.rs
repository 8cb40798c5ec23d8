struct Token;

fn main() {
    let token = Token;
    // This has no size, but a load must not be able to make another `Token`.
    let spend = move || {
        let _held = &token;
    };
    let _ = coro::generator!(serde, move || {
        yield 1;
        spend();
    });
}
