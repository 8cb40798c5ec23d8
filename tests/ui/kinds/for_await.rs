use coro::generator;
use futures::stream::iter;

fn main() {
    let _ = generator!(|| for await n in iter([1]) { yield n });
    let _ = generator!(async || for await n iter([1]) { yield n });
    let _ = generator!(async || for await n in 0..3_u8 { yield n });
}
