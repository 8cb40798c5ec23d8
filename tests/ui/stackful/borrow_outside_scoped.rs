// A coroutine that borrows could be leaked while suspended, so only `scoped` resumes it.
fn main() {
    let data = vec![1, 2];
    let mut co = coro::Stackful::new(|yielder, ()| yielder.suspend(data.len()));
    co.next();
    std::mem::forget(co);
}
