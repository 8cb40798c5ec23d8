fn main() {
    let items = futures::stream::iter([Some(1)]);
    let _ = coro::generator!(async || for await Some(n) in items { yield n });
}
