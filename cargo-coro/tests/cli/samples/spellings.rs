//! The spellings that are not plain Rust, and the options that change a signature.

use coro as runtime;
use futures::{executor::block_on, stream};

mod facade {
    pub use coro::*;
}

#[facade::coroutine(yield = u8, crate = facade)]
fn re_exported(limit: &u8) {
    for n in 0..*limit {
        yield_!(n);
    }
}

#[coro::coroutine(lend = &str)]
fn numerals() {
    for n in 0..2 {
        yield_!(&n.to_string());
    }
}

#[coro::coroutine(yield = usize, len = (1 << depth) - 1)]
fn ruler(depth: u8, mark: &'static [u8]) {
    if depth > 0 {
        yield_from!(ruler(depth - 1, &[1, 2]));
        yield_from!([mark.len()]);
        yield_from!(ruler(depth - 1, mark));
    }
}

struct Inner(u8);

impl Inner {
    #[coro::coroutine(yield = u8)]
    fn items(&self) {
        yield_!(self.0);
    }
}

struct Outer(Inner);

impl Outer {
    /// Only types tell that this is not recursive.
    #[coro::coroutine(yield = u8)]
    fn items(&self) {
        yield_from!(self.0.items());
    }
}

fn main() {
    println!("{:?}", Outer(Inner(5)).items().collect::<Vec<_>>());
    println!("{} {:?}", ruler(3, &[]).len(), ruler(3, &[]).collect::<Vec<_>>());
    let doubled = coro::generator!(async || for await n in stream::iter([1, 2]) {
        yield n * 2
    });
    let renamed = runtime::generator!(crate = runtime, || yield 7);
    println!("{:?}", re_exported(&2).chain(renamed).collect::<Vec<_>>());
    println!("{:?}", block_on(futures::StreamExt::collect::<Vec<_>>(doubled)));
    let mut numerals = std::pin::pin!(numerals());
    while let Some(numeral) = numerals.as_mut().next() {
        println!("{numeral}");
    }
}
