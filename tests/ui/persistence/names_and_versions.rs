#[coro::coroutine(yield = u8, serde)]
fn twice() {
    yield_!('waiting 1);
    assert_eq!(yield_!('waiting 2), ());
}

#[coro::coroutine(yield = u8, pinned)]
fn twice_in_another_kind() {
    yield_!('waiting 1);
    yield_from!('waiting twice());
}

#[coro::coroutine(yield = u8)]
fn comma() {
    yield_!('waiting, 1);
}

#[coro::coroutine(serde(version = "1.2"))]
fn text() {}

#[coro::coroutine(serde(revision = 1))]
fn misspelt() {}

#[coro::coroutine(serde(version = 4294967296))]
fn too_large() {}

#[coro::coroutine(serde, version = 1)]
fn outside() {}

fn main() {}
