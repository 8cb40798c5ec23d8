//! Coroutines whose code depends on their types.
#![allow(deprecated)]

struct Noisy(&'static str);

impl Drop for Noisy {
    fn drop(&mut self) {
        println!("drop {}", self.0);
    }
}

type Borrowed<'a> = &'a str;

#[coro::coroutine(yield = usize)]
fn owner(text: String) {
    for word in text.split(' ') {
        yield_!(word.len());
    }
}

#[coro::coroutine(yield = usize)]
fn borrower(text: Borrowed<'_>) {
    for word in text.split(' ') {
        yield_!(word.len());
    }
}

#[coro::coroutine(yield = usize)]
fn keeper(noisy: Noisy, plain: Vec<u8>) {
    println!("{} {:?}", &noisy.0, &plain);
    let later;
    yield_!(1);
    later = 2;
    yield_!(later);
}

#[coro::coroutine(yield = usize)]
fn outer(text: Borrowed<'_>) {
    for word in text.split(' ') {
        let owned = word.to_owned();
        let inner = coro::generator!(move || for part in owned.split('-') {
            yield part.len()
        });
        yield_!(inner.sum());
    }
}

#[cfg(test)]
#[coro::coroutine(yield = usize)]
fn in_tests(line: String) {
    for word in line.split(' ') {
        yield_!(word.len());
    }
}

fn main() {
    let all = owner("a bc".into()).chain(borrower("def g"));
    let all = all.chain(keeper(Noisy("kept"), vec![1])).chain(outer("h-i j"));
    for item in all {
        println!("{item}");
    }
}
