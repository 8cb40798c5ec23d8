#[coro::coroutine]
fn plain() {}

fn main() {
    let _ = coro::load_with(plain, || Err(()));
}
