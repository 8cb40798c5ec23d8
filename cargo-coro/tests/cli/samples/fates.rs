#[coro::coroutine(yield = usize)]
fn fates(page: Page, lock: &Mutex<()>, name: String, spare: String) -> usize {
    let _guard = lock.lock();
    let words = vec!["a", "b"];
    let count = words.len();
    drop(spare);
    if count > 1 {
        drop(name);
    }
    for key in page.keys {
        yield_!(key + count);
    }
    page.next + yield_from!(other())
}
