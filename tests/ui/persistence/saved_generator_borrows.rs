fn main() {
    let limit = 3;
    let _ = coro::generator!(serde, || for n in 0..limit {
        yield n
    });
}
