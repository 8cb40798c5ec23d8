struct Page {
    keys: Vec<u32>,
    next: String,
}

#[coro::coroutine(yield = u32, machine)]
fn through_a_pointer(mut page: Box<Page>) {
    for key in page.keys {
        yield_!(key);
    }
    page.next.clear();
}

#[coro::coroutine(yield = usize, machine)]
fn filled_again_after_the_yield(mut page: Page) -> Page {
    let keys = page.keys;
    yield_!(keys.len());
    page.keys = Vec::new();
    page
}

#[coro::coroutine(yield = String, serde)]
fn saved(pair: (Option<String>, String)) {
    if let Some(first) = pair.0 {
        yield_!(first);
    }
    yield_!(pair.1.to_uppercase());
}

#[coro::coroutine(yield = usize, machine)]
fn the_old_value_or_a_new_one(mut page: Page, other: Option<Page>) {
    let keys = page.keys;
    yield_!(keys.len());
    if let Some(other) = other {
        page = other;
    }
    println!("{}", page.next);
}

fn main() {}
