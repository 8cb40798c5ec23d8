//! The vocabulary of the generated bodies. A `site` numbers a call in the source.

use crate::world::{self, Event};
use coro::{Coroutine, CoroutineState};
use serde::{Deserialize, Serialize};
use std::marker::PhantomData;

/// A value that logs its drop.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct D {
    id: i32,
    is_loose: bool,
}

impl Drop for D {
    fn drop(&mut self) {
        world::log(match self.is_loose {
            true => Event::Released(self.id),
            false => Event::Dropped(self.id),
        });
    }
}

impl D {
    pub(crate) fn new(site: i32) -> Self {
        Self {
            id: site * 1000 + world::serial(),
            is_loose: false,
        }
    }

    /// Logs its identity, and gives a small number.
    pub fn get(&self) -> i32 {
        see(self.id) % 4
    }

    /// As `get`, with an argument that is evaluated while `self` is borrowed.
    pub fn with(&self, other: i32) -> i32 {
        self.get() + see(other)
    }

    /// Changes the identity that it logs.
    pub fn bump(&mut self, by: i32) {
        self.id += 100_000 * (by & 3);
    }

    /// [`maybe`] as a method, whose result does not borrow `self`.
    pub fn offer(&self, site: i32) -> Option<D> {
        self.get();
        maybe(site)
    }
}

/// Marks a value that goes where `machine`, `clone` and `serde` may release it early: into a
/// temporary, an iterator, a closure or a struct with no destructor. Other kinds ignore the mark.
pub fn loose(mut value: D) -> D {
    value.is_loose = true;
    value
}

/// [`loose`], inside an `Option`.
pub fn loose_option(value: Option<D>) -> Option<D> {
    value.map(loose)
}

/// An effect that makes a value.
pub fn d(site: i32) -> D {
    world::effect(site);
    D::new(site)
}

/// An effect that gives the next choice, a number below 4.
pub fn e(site: i32) -> i32 {
    world::effect(site);
    world::choose()
}

/// An effect that is true half of the time.
pub fn flip(site: i32) -> bool {
    e(site) < 2
}

/// An effect that makes a value three times in four.
pub fn maybe(site: i32) -> Option<D> {
    (e(site) != 0).then(|| D::new(site))
}

/// An effect that fails once in four.
pub fn attempt<T>(site: i32, value: T) -> Result<T, D> {
    match e(site) {
        0 => Err(D::new(site)),
        _ => Ok(value),
    }
}

/// Logs a number.
pub fn see(value: i32) -> i32 {
    world::log(Event::Saw(value));
    value
}

/// Logs a string, and gives its length.
pub fn text(value: &str) -> i32 {
    world::log(Event::Text(value.to_owned()));
    value.len() as i32
}

/// Logs each number.
pub fn sum(values: &[i32]) -> i32 {
    values.iter().copied().map(see).fold(0, i32::wrapping_add)
}

/// [`D::get`] as a function, which evidently only borrows.
pub fn peek(value: &D) -> i32 {
    value.get()
}

/// [`peek`], inside an `Option`.
pub fn peek_option(value: &Option<D>) -> i32 {
    value.as_ref().map_or(-1, D::get)
}

/// Logs a value and drops it.
pub fn take(value: impl Value) -> i32 {
    value.report()
}

/// [`take`], of two operands.
pub fn both(one: impl Value, other: impl Value) -> i32 {
    one.report() - other.report()
}

/// Out of bounds for an array of three, once in eight.
pub fn index(value: i32) -> usize {
    [0, 1, 2, 0, 1, 2, 0, 3][value as usize % 8]
}

/// Calls a closure at once.
pub fn call(closure: impl FnOnce() -> i32) -> i32 {
    closure()
}

/// A `&mut` to something outside the coroutine.
pub fn leaked() -> &'static mut Vec<i32> {
    Box::leak(Box::default())
}

/// What can be yielded, returned or consumed.
pub trait Value {
    /// Logs the value and drops it.
    fn report(self) -> i32;
}

macro_rules! values {
    ($($ty:ty: $it:pat => $report:expr;)*) => {$(
        impl Value for $ty {
            fn report(self) -> i32 {
                let $it = self;
                $report
            }
        }
    )*};
}

values! {
    (): () => 1;
    i32: it => see(it);
    bool: it => see(it.into());
    D: it => it.get();
    Option<D>: it => peek_option(&it);
    String: it => text(&it);
    [i32; 3]: it => sum(&it);
    Vec<i32>: it => sum(&it);
    Result<i32, D>: it => it.map_or_else(take, see);
}

/// What can be a resume's input.
pub trait Input: Value {
    /// The next input.
    fn make() -> Self;
}

impl Input for () {
    fn make() {}
}

impl Input for i32 {
    fn make() -> Self {
        world::choose()
    }
}

impl Input for D {
    fn make() -> Self {
        Self::new(0)
    }
}

/// An iterator, and a coroutine, of up to three new values.
#[derive(Clone, Serialize, Deserialize)]
pub struct Source<T> {
    left: i32,
    guard: D,
    item: PhantomData<T>,
}

/// An effect that makes a [`Source`].
pub fn source<T>(site: i32) -> Source<T> {
    Source {
        left: e(site),
        guard: D::new(site),
        item: PhantomData,
    }
}

/// A source that may be released early.
pub fn items<T>(site: i32) -> Source<T> {
    let mut items: Source<T> = source(site);
    items.guard.is_loose = true;
    items
}

impl<T: Input> Iterator for Source<T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        world::effect(self.guard.id);
        self.left -= 1;
        (self.left >= 0).then(T::make)
    }
}

impl<T: Input, R: Input> Coroutine<R> for Source<T> {
    type Yield = T;
    type Return = i32;

    fn resume(&mut self, input: R) -> CoroutineState<T, i32> {
        let seen: i32 = input.report();
        self.next()
            .map_or(CoroutineState::Complete(seen), CoroutineState::Yielded)
    }
}
