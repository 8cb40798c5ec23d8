#[coro::coroutine]
fn unnamed(_: String) {
    let _guard = &make();
    yield_!();
}
