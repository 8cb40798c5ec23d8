use std::collections::HashMap;
use std::sync::{Arc, Mutex};

#[coro::coroutine(yield = u32, machine)]
fn loop_over_a_reference() {
    let numbers = vec![1, 2, 3];
    for n in &numbers {
        yield_!(*n);
    }
}

#[coro::coroutine(yield = usize, machine)]
fn owner_used_again(numbers: Vec<usize>) {
    for (index, n) in numbers.iter().enumerate() {
        yield_!(index * n);
    }
    yield_!(numbers.len());
}

#[coro::coroutine(yield = usize, machine)]
fn words_of_each_line(lines: Vec<String>) {
    for line in lines {
        for word in line.split(' ') {
            yield_!(word.len());
        }
    }
}

#[coro::coroutine(yield = u32, machine)]
fn inside_a_loop(ages: HashMap<String, u32>) {
    loop {
        for age in ages.values() {
            yield_!(*age);
        }
    }
}

#[coro::coroutine(yield = usize, machine)]
fn named_borrow(text: String) {
    let trimmed = text.trim();
    yield_!(0);
    yield_!(trimmed.len());
}

#[coro::coroutine(yield = u32, machine)]
fn guard_of_an_owned_lock(shared: Arc<Mutex<u32>>) {
    let _guard = shared.lock().unwrap();
    yield_!(1);
}

#[coro::coroutine(clone, yield = char)]
fn where_pinned_is_no_option(text: String) {
    for letter in text.bytes() {
        yield_!(char::from(letter));
    }
}

struct Basket {
    items: Vec<u32>,
}

impl Basket {
    fn tidy(&mut self) {}

    #[coro::coroutine(yield = u32, machine)]
    fn reborrow_of_self(&mut self) {
        for item in &mut self.items {
            yield_!(*item);
        }
        self.tidy();
    }
}

struct Node {
    value: u32,
    next: Option<Box<Node>>,
}

#[coro::coroutine(yield = &'a mut u32, machine)]
fn field_is_yielded<'a>(mut node: &'a mut Node) {
    loop {
        yield_!(&mut node.value);
        match &mut node.next {
            Some(next) => node = next,
            None => return,
        }
    }
}

#[coro::coroutine(yield = &str, machine)]
fn local_is_yielded(prefix: &str) {
    let mut text = String::from(prefix);
    loop {
        text.push('a');
        yield_!(text.as_str());
    }
}

#[coro::coroutine(yield = &mut u8, machine)]
fn both_fields_of_a_binding(pairs: &mut [(u8, u8)]) {
    for pair in pairs {
        yield_!(&mut pair.0);
        yield_!(&mut pair.1);
    }
}

fn main() {
    let text = String::new();
    let _ = coro::generator!(machine, move || for word in text.split(' ') {
        yield word.len()
    });
    for _ in loop_over_a_reference() {}
}
