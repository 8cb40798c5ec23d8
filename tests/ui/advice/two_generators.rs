fn b(x: bool) -> impl Iterator<Item = u32> {
    if x {
        coro::generator!(|| yield 1)
    } else {
        coro::generator!(|| yield 2)
    }
}
fn c(x: bool, v: Vec<u32>) -> impl Iterator<Item = u32> {
    if x {
        return coro::generator!(move || for n in &v {
            yield *n
        });
    }
    coro::generator!(move || for n in &v {
        yield *n + 1
    })
}
fn main() {}
