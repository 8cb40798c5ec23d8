fn main() {
    let _ = coro::generator!({ yield 1 });
    let _ = coro::generator!(for n in 0..2 { yield n });
    let _ = coro::generator!(static || yield 1);
    let _ = coro::generator!(pinned || yield 1);
    let _ = coro::generator!(|| yield 1, pinned);
    let _ = coro::generator!(|a, b| yield a + b);
    let _ = coro::generator!(boxed, async |input| yield input);
    let _ = coro::generator!(|| { let text = String::new(); text. });
    coro::generator!(pined, || yield 1).into_iter().count();
}
