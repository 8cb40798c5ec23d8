struct Page {
    keys: Vec<u32>,
    next: String,
}

#[coro::coroutine(yield = u32)]
fn through_a_pointer(mut page: Box<Page>) {
    for key in page.keys {
        yield_!(key);
    }
    page.next.clear();
}

#[coro::coroutine(yield = usize)]
fn another_field_is_borrowed(page: Page) {
    let keys = page.keys;
    yield_!(keys.len());
    println!("{}", page.next);
}

fn main() {}
